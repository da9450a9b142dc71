package actors

import (
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/internal/measure"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// host runs nodes concurrently on Proto.Actor's dispatcher, against the wall clock.
type host struct {
	*population
	wall   wallClock
	system *actor.ActorSystem
	lanes  []*lane
	// ledger is what gather last collected.
	ledger measure.Ledger
	halted bool
}

// wallClock is what the lanes of a host share.
type wallClock struct {
	*clock.Real
	// post puts an event in its receiver's mailbox.
	post func(clock.Event)
}

// realLanes is enough that two nodes seldom wait for one ledger, and few enough to gather often.
const realLanes = 64

func newHost(s *scenario.Scenario, system *actor.ActorSystem, detail measure.Detail) *host {
	h := &host{population: newPopulation(s), system: system}
	h.wall.post = func(event clock.Event) { system.Root.Send(h.pids[event.To], &event) }
	h.wall.Real = clock.NewReal(h.wall.post)
	for range min(realLanes, s.Nodes()) {
		lane := newLane(s, nil, detail)
		lane.wall, lane.queue = &h.wall, realQueue{lane}
		h.lanes = append(h.lanes, lane)
	}
	return h
}

func (h *host) spawnNodes(parent actor.Context) error {
	return h.spawn(parent, 0, len(h.nodes), func(node int) *lane { return h.lanes[node%len(h.lanes)] })
}

// begin sets the nodes' clocks going.
func (h *host) begin(speed float64) {
	h.betweenEvents(h.windUp)
	h.wall.SetSpeed(speed)
}

// betweenEvents acts while no node runs, so that it sees one consistent moment.
func (h *host) betweenEvents(act func()) {
	for _, lane := range h.lanes {
		lane.mutex.Lock()
	}
	act()
	for _, lane := range h.lanes {
		lane.mutex.Unlock()
	}
}

func (h *host) gather() (now time.Duration, _ error) {
	h.betweenEvents(func() { now = h.collect() })
	return now, nil
}

// collect moves what the nodes have noted into the host's ledger, and returns the time. Call it between events.
func (h *host) collect() time.Duration {
	h.ledger.Counts = measure.Counts{}
	for _, lane := range h.lanes {
		h.ledger.Add(&lane.Counts)
		h.ledger.Changes = append(h.ledger.Changes, lane.Changes...)
		h.ledger.Records = append(h.ledger.Records, lane.Records...)
		lane.Clear()
	}
	return h.wall.Now()
}

// punctuality counts the ticks so far, and those that were late. Call it between events.
func (h *host) punctuality() (timed, overdue int64) {
	for _, lane := range h.lanes {
		timed, overdue = timed+lane.timed, overdue+lane.overdue
	}
	return timed, overdue
}

func (h *host) obey(halted bool, speed float64) {
	if halted != h.halted {
		h.halted = halted
		h.betweenEvents(func() {
			for _, lane := range h.lanes {
				lane.halted = halted
			}
		})
	}
	h.wall.SetSpeed(speed)
}

// close has every node ignore whatever it still gets, and stops the clock.
func (h *host) close() {
	h.betweenEvents(func() {
		for _, lane := range h.lanes {
			lane.closed = true
		}
	})
	h.wall.Close()
}

// realQueue hands a packet with no latency straight to its receiver, and all else to the clock.
type realQueue struct{ lane *lane }

func (q realQueue) Push(at time.Duration, to int32, label clock.Label, message proto.Message) {
	event := clock.Event{At: at, To: to, Label: label, Message: message}
	if event.From.IsPacket() && event.At <= q.lane.now {
		q.lane.wall.post(event)
	} else {
		q.lane.wall.Push(event)
	}
}

const (
	// overdueOnWall is the lateness that a watcher would notice, however slowly the nodes tick.
	overdueOnWall = 50 * time.Millisecond
	// maxBacklog is how many records a lane holds for a slow log before its nodes miss their ticks.
	maxBacklog = 1 << 12
)

// receiveConcurrently handles an event at the wall's time, which may be later than its own.
func (n *node) receiveConcurrently(event *clock.Event) {
	lane := n.lane
	lane.mutex.Lock()
	defer lane.mutex.Unlock()
	if lane.closed {
		return
	}
	lane.now = max(lane.now, lane.wall.Now())
	if event.From == clock.Tick {
		lane.timed++
		tolerance := lane.scenario.Clocks.Period(int(n.index)) / 2
		if speed := lane.wall.Speed(); speed > 0 {
			tolerance = time.Duration(min(float64(tolerance), float64(overdueOnWall)*speed))
		}
		backlogged := len(lane.Records) > maxBacklog
		if backlogged || lane.now-event.At > tolerance {
			lane.overdue++
		}
		if backlogged {
			n.ticks++
			n.scheduleTick(event.At)
			return
		}
	}
	n.handle(event)
}
