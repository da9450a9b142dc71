package actors

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/sample-greedy-gossip/sgg/actors/internal/control"
	"github.com/sample-greedy-gossip/sgg/actors/internal/remote"
	"github.com/sample-greedy-gossip/sgg/internal/measure"
)

// share is a worker's part in a split run. It decides nothing: it reports to the coordinator's
// supervisor, and carries out its orders.
type share struct {
	*host
	border *border
	own    []int32
	// reported are the loads of its own nodes, as the coordinator knows them.
	reported [][2]int64
}

var ready = &control.Message{Body: &control.Message_Ready{Ready: &control.Ready{}}}

func (w *Worker) runShare(line *remote.Line, join *control.Join) error {
	ctx, leave := context.WithCancel(line.Context())
	defer leave()
	b := &border{ctx: ctx, place: join.Place, crossings: make([]atomic.Pointer[crossing], len(join.Workers))}
	w.borders.Store(borderName(join.Run, join.Place), b)
	defer w.borders.Delete(borderName(join.Run, join.Place))
	line.Send(ready)

	if message, err := line.Receive(); message.GetMeet() == nil {
		return cmp.Or(err, errUnexpected)
	}
	met := &control.Met{}
	for place := range join.Place {
		roundTrip, err := b.greet(w.station, join, place)
		if err != nil {
			return fmt.Errorf("it cannot reach worker %s, as a split run needs: %w", join.Workers[place], err)
		}
		met.RoundTripNs = max(met.RoundTripNs, int64(roundTrip))
	}
	line.Send(&control.Message{Body: &control.Message_Met{Met: met}})

	message, err := line.Receive()
	if message.GetShare() == nil {
		return cmp.Or(err, errUnexpected)
	}
	return w.hostShare(line, b, message.GetShare())
}

func (w *Worker) hostShare(line *remote.Line, b *border, given *control.Share) error {
	var files sentFiles
	files.add(given.Files)
	s, err := w.Rebuild(given.Recipe, files.open)
	if err != nil {
		return err
	}
	if len(given.Owners) != s.Nodes() {
		return errors.New("the network came out differently here")
	}
	system := systems.Get().(*actor.ActorSystem)
	defer systems.Put(system)
	sh := &share{host: newHost(s, system, measure.Detail(given.Detail)), border: b}
	b.owners = given.Owners
	for _, lane := range sh.lanes {
		lane.queue = borderQueue{realQueue{lane}, b}
	}
	for node, owner := range b.owners {
		if owner == b.place {
			sh.own = append(sh.own, int32(node))
		}
	}
	sh.reported = make([][2]int64, len(sh.own))

	parent := supervise(system, sh.population, nil)
	defer func() {
		sh.close()
		_ = parent.dismiss() // a failure that mattered has been sent
		w.Notify(fmt.Sprintf("idle again: the run of %s is over", line.Peer()))
	}()
	if err := parent.ask(&start{sh.spawnOwn}).err; err != nil {
		return err
	}
	b.host.Store(sh.host)
	w.Notify(fmt.Sprintf("running %d of %d nodes for %s", len(sh.own), s.Nodes(), line.Peer()))
	line.Send(ready)
	return sh.answerPolls(line, parent)
}

func (sh *share) spawnOwn(parent actor.Context) error {
	for number, node := range sh.own {
		if err := sh.spawn(parent, int(node), int(node)+1, func(int) *lane { return sh.lanes[number%len(sh.lanes)] }); err != nil {
			return err
		}
	}
	return nil
}

func (sh *share) answerPolls(line *remote.Line, parent supervision) error {
	for first := true; ; first = false {
		message, err := line.Receive()
		poll := message.GetPoll()
		if poll == nil {
			return cmp.Or(err, errUnexpected)
		}
		if first {
			sh.begin(poll.Speed)
		}
		for _, place := range poll.Lost {
			sh.border.crossings[place].Load().line.Close()
		}
		sh.wall.CatchUp(time.Duration(poll.NowNs))
		sh.obey(poll.Halted, poll.Speed)
		report, err := sh.report()
		if err = cmp.Or(parent.ask(&check{}).err, err); err != nil {
			return err
		}
		line.Send(&control.Message{Body: &control.Message_Report{Report: report}})
	}
}

func (sh *share) report() (r *control.Report, err error) {
	r = &control.Report{Sent: make([]int64, len(sh.border.crossings)), Arrived: make([]int64, len(sh.border.crossings))}
	sh.betweenEvents(func() {
		r.NowNs = int64(sh.collect())
		r.Timed, r.Overdue = sh.punctuality()
		for number, index := range sh.own {
			if n := &sh.nodes[index]; sh.reported[number] != [2]int64{n.transmissions, n.received} {
				sh.reported[number] = [2]int64{n.transmissions, n.received}
				r.Loads = append(r.Loads, &control.Load{Node: index, Transmissions: n.transmissions, Received: n.received})
			}
		}
		for place := range sh.border.crossings {
			if c := sh.border.crossings[place].Load(); c != nil {
				if r.Sent[place], r.Arrived[place] = c.sent.Load(), c.arrived.Load(); c.line.Context().Err() != nil {
					r.Unheard = append(r.Unheard, int32(place))
				}
			}
		}
	})
	for _, change := range sh.ledger.Changes {
		r.ChangedNodes, r.ChangedValues = append(r.ChangedNodes, change.Node), append(r.ChangedValues, change.Value)
	}
	for i := range sh.ledger.Records {
		r.Records = append(r.Records, encodeRecord(&sh.ledger.Records[i]))
	}
	sh.ledger.Clear()
	r.Counts, err = json.Marshal(&sh.ledger.Counts)
	return r, err
}
