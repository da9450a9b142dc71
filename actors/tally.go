package actors

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/sample-greedy-gossip/sgg/actors/internal/control"
	"github.com/sample-greedy-gossip/sgg/actors/internal/remote"
	"github.com/sample-greedy-gossip/sgg/internal/measure"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// tally polls the workers of a split run, and makes one ledger of their reports.
type tally struct {
	scenario *scenario.Scenario
	notify   func(string)
	owners   []int32
	members  []member
	poll     control.Poll

	ledger measure.Ledger
	// The supervisor has seen all up to the horizon. Records beyond it are held, because a
	// worker that reported earlier may yet have older ones.
	horizon time.Duration
	held    []measure.Record
	// switches is the count of the round before, all of whose records are within the horizon.
	switches int64
	// unheard are the pairs of workers that the round before found cut off from each other.
	unheard [][2]int32

	down                    []bool
	transmissions, received []int64
}

// member is one worker, as it last reported.
type member struct {
	line   *remote.Line
	last   *control.Report
	counts measure.Counts
	lost   bool
}

func newTally(s *scenario.Scenario, sp *Split, owners []int32) *tally {
	t := &tally{
		scenario: s, notify: sp.notify, owners: owners,
		down: make([]bool, s.Nodes()), transmissions: make([]int64, s.Nodes()), received: make([]int64, s.Nodes()),
	}
	none := make([]int64, len(sp.lines))
	for _, line := range sp.lines {
		t.members = append(t.members, member{line: line, last: &control.Report{Sent: none, Arrived: none}})
	}
	return t
}

func (t *tally) begin(speed float64)             { t.poll.Speed = speed }
func (t *tally) obey(halted bool, speed float64) { t.poll.Halted, t.poll.Speed = halted, speed }

// gather waits for every worker, so a frozen one holds up the supervisor, though not the other
// workers' nodes, until it is given up.
func (t *tally) gather() (time.Duration, error) {
	for _, m := range t.members {
		if !m.lost {
			m.line.Send(&control.Message{Body: &control.Message_Poll{Poll: &t.poll}})
		}
	}
	for place := range t.members {
		m := &t.members[place]
		if m.lost {
			continue
		}
		message, err := await(m.line)
		if _, failed := errors.AsType[failure](err); err != nil && !failed {
			t.giveUp(int32(place), err)
		} else if err = cmp.Or(err, t.take(m, message.GetReport())); err != nil {
			return 0, fmt.Errorf("worker %s: %w", m.line.Peer(), err)
		}
	}
	t.giveUpCutOff()
	if len(t.poll.Lost) == len(t.members) {
		return 0, errors.New("every worker was lost, and the nodes with them; start the workers again, and repeat the run")
	}
	t.sumCounts()
	t.releaseRecords()
	return t.horizon, nil
}

func (t *tally) take(m *member, report *control.Report) error {
	if len(report.GetSent()) != len(t.members) {
		return errUnexpected
	}
	m.last, t.poll.NowNs = report, max(t.poll.NowNs, report.NowNs)
	for i, node := range report.ChangedNodes {
		t.ledger.Set(node, report.ChangedValues[i])
	}
	for _, load := range report.Loads {
		t.transmissions[load.Node], t.received[load.Node] = load.Transmissions, load.Received
	}
	for _, encoded := range report.Records {
		record, err := decodeRecord(encoded)
		if err != nil {
			return err
		}
		if record.What == measure.Crash || record.What == measure.Recover {
			t.down[record.Node] = record.What == measure.Crash
		}
		t.held = append(t.held, record)
	}
	return json.Unmarshal(report.Counts, &m.counts)
}

// giveUp crashes a worker's nodes for good, as of its last report.
func (t *tally) giveUp(place int32, why error) {
	m := &t.members[place]
	m.line.Close()
	m.lost, t.poll.Lost = true, append(t.poll.Lost, place)
	for node, owner := range t.owners {
		if owner == place && !t.down[node] {
			t.held = append(t.held, measure.Record{At: time.Duration(m.last.NowNs), What: measure.Crash, Node: int32(node)})
		}
	}
	// Nothing of it will finish, and the run must not wait for the faults scripted for it.
	m.counts.Underway, m.counts.Switches = 0, 0
	for _, change := range t.scenario.Faults.Switches {
		if t.owners[change.Node] == place {
			m.counts.Switches++
		}
	}
	t.notify(fmt.Sprintf("worker %s is lost, and its nodes count as crashed: %v", m.line.Peer(), why))
}

// giveUpCutOff gives up the worker that most others cannot hear, until all hear each other: the
// supervisor would otherwise wait for a mean across links that carry nothing. It acts a round
// late, so that a worker that has died is never taken for a broken link.
func (t *tally) giveUpCutOff() {
	for {
		cuts := make([]int, len(t.members))
		for _, pair := range t.unheard {
			if listener, silent := pair[0], pair[1]; !t.members[listener].lost && !t.members[silent].lost {
				cuts[listener] += 2
				cuts[silent] += 3 // of two, the one that fell silent goes
			}
		}
		if slices.Max(cuts) == 0 {
			break
		}
		t.giveUp(int32(slices.Index(cuts, slices.Max(cuts))), errors.New("it was cut off from another worker"))
	}
	t.unheard = t.unheard[:0]
	for listener, m := range t.members {
		for _, silent := range m.last.Unheard {
			t.unheard = append(t.unheard, [2]int32{int32(listener), silent})
		}
	}
}

// sumCounts adds up reports made at different moments. A plain sum could then show nothing under
// way while a packet is. But lines keep their order, so if each has delivered just what was sent
// on it, the reports are one consistent state (Mattern's channel counting, 1987).
func (t *tally) sumCounts() {
	sum := measure.Counts{}
	for from := range t.members {
		sender := &t.members[from]
		sum.Add(&sender.counts)
		for to := range t.members {
			receiver := &t.members[to]
			if crossing := sender.last.Sent[to] - receiver.last.Arrived[from]; sender.lost || receiver.lost {
				sum.Lost += max(crossing, 0)
			} else {
				sum.Underway += max(crossing, -crossing)
			}
		}
	}
	if t.ledger.Counts = sum; !t.poll.Halted {
		t.ledger.Switches = t.switches
	}
	t.switches = sum.Switches
}

// releaseRecords moves the horizon to the earliest report. Each poll brings every clock up to the
// latest one, so no record is held for longer than a round. A round that may be the last holds none.
func (t *tally) releaseRecords() {
	before := t.horizon
	t.horizon = time.Duration(t.poll.NowNs)
	for _, m := range t.members {
		if !m.lost && !t.poll.Halted {
			t.horizon = max(before, min(t.horizon, time.Duration(m.last.NowNs)))
		}
	}
	stillHeld := t.held[:0]
	for _, record := range t.held {
		if record.At = max(record.At, before); record.At <= t.horizon {
			t.ledger.Note(record)
		} else {
			stillHeld = append(stillHeld, record)
		}
	}
	t.held = stillHeld
}

// complete fills in the engine's part of the outcome.
func (t *tally) complete(outcome *measure.Outcome) (parts []Part) {
	outcome.Transmissions, outcome.Received = t.transmissions, t.received
	for _, m := range t.members {
		outcome.Timed, outcome.Overdue = outcome.Timed+m.last.Timed, outcome.Overdue+m.last.Overdue
		parts = append(parts, Part{Address: m.line.Peer(), Lost: m.lost})
	}
	for _, owner := range t.owners {
		parts[owner].Nodes++
	}
	return parts
}
