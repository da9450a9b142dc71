// Package actors runs a scenario on Proto.Actor: one actor for each node under one supervisor, on
// a virtual or a real clock. It is the only package that knows Proto.Actor, and does not import
// sim. Its arguments are internal types: programs use package sim.
package actors

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"time"
	"unsafe"

	"github.com/asynkron/protoactor-go/actor"
	"golang.org/x/sync/errgroup"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/actors/internal/prefetch"
	"github.com/sample-greedy-gossip/sgg/internal/measure"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// RunVirtual runs the scenario on the virtual clock. The number of threads does not change the
// outcome; 0 takes the fastest.
func RunVirtual(ctx context.Context, s *scenario.Scenario, watch measure.Watch, threads int) (*measure.Outcome, error) {
	v := &virtualRun{population: newPopulation(s), mailboxes: make([]clock.Mailbox, s.Nodes()), referee: measure.NewReferee(s, watch)}
	if v.clock = clock.NewSerial(v.mailboxes, s.Clocks.Rounds); s.Links.LeastLatency > 0 {
		var warm clock.Warmer
		if s.Nodes() > nodesInCache {
			warm = v.warm
		}
		v.clock = clock.NewFramed(v.mailboxes, s.Links.LeastLatency, cmp.Or(threads, fastestThreads(s)), warm)
	}
	defer v.clock.Close()
	for number := range v.clock.Lanes() {
		_, _, queue := v.clock.Lane(number)
		v.lanes = append(v.lanes, newLane(s, queue, watch.Detail))
	}
	return v.run(ctx)
}

// nodesInCache is about as many actors as stay in a core's own cache.
const nodesInCache = 4000

// warm fetches what a delivery will touch: first the event and the mailbox, and through
// those the node, the message and Proto.Actor's context.
func (v *virtualRun) warm(soon, later *clock.Event, laterReceiver int32) {
	prefetch.Lines(unsafe.Pointer(later), unsafe.Pointer(&v.mailboxes[laterReceiver]),
		unsafe.Pointer(&v.nodes[soon.To]), prefetch.Inside(&soon.Message), prefetch.Inside(&v.mailboxes[soon.To]))
}

// eventsWorthAThread is how many a frame must hold for each thread, to repay the meeting at its end.
const eventsWorthAThread = 200

func fastestThreads(s *scenario.Scenario) int {
	eventsPerIteration := 3.0
	if s.Settings.P > 0 {
		eventsPerIteration += (1 + s.Settings.P) * float64(len(s.Adjacent)) / float64(s.Nodes())
	}
	perFrame := eventsPerIteration * float64(s.Nodes()) * min(1, s.Clocks.Rate*s.Links.LeastLatency.Seconds())
	return max(1, min(runtime.GOMAXPROCS(0), int(perFrame/eventsWorthAThread)))
}

type virtualRun struct {
	*population
	clock     clock.Virtual
	mailboxes []clock.Mailbox
	lanes     []*lane
	referee   *measure.Referee
	// supervisor is its mailbox, and verdict its last answer.
	supervisor directMailbox
	verdict    verdict
}

// nodesWorthDismissing is the most for which stopping each actor is quicker than a new actor system.
const nodesWorthDismissing = 5000

func (v *virtualRun) run(ctx context.Context) (*measure.Outcome, error) {
	system := systems.Get().(*actor.ActorSystem)
	pid := system.Root.Spawn(actor.PropsFromProducer(func() actor.Actor {
		return &supervisor{population: v.population, referee: v.referee, answer: func(answer verdict) { v.verdict = answer }}
	}, actor.WithMailbox(func() actor.Mailbox { return &v.supervisor })))
	// These actors own no goroutine or timer, so a large system can be left to the garbage collector.
	if len(v.nodes) <= nodesWorthDismissing {
		defer func() {
			v.supervisor.PostUserMessage(&dismiss{})
			system.Root.Stop(pid)
			systems.Put(system)
		}()
	}

	if v.supervisor.PostUserMessage(&start{v.spawnNodes}); v.verdict.err != nil {
		return nil, v.verdict.err
	}
	v.windUp()
	news := &report{ctx: ctx}
	for _, lane := range v.lanes {
		news.ledgers = append(news.ledgers, &lane.Ledger)
	}
	for {
		if v.supervisor.PostUserMessage(news); v.verdict.err != nil {
			return nil, v.verdict.err
		}
		if v.verdict.Done {
			break
		}
		if news.now = v.advance(); v.scenario.Links.LeastLatency > 0 {
			for _, lane := range v.lanes {
				lane.SortByNode()
			}
		}
	}
	outcome, err := v.referee.Outcome()
	v.addLoads(outcome)
	return outcome, err
}

func (v *virtualRun) spawnNodes(parent actor.Context) error {
	spawnLane := func(number int) error {
		first, end, _ := v.clock.Lane(number)
		boxes, spawned := make([]directMailbox, end-first), 0
		err := v.spawn(parent, first, end, func(int) *lane { return v.lanes[number] }, actor.WithMailbox(func() actor.Mailbox {
			spawned++
			return &boxes[spawned-1]
		}))
		for i := range boxes {
			v.mailboxes[first+i] = boxes[i].invoker
		}
		return err
	}
	var others errgroup.Group
	for number := 1; number < len(v.lanes); number++ {
		others.Go(func() error { return spawnLane(number) })
	}
	return errors.Join(spawnLane(0), others.Wait())
}

// advance steps the clock until there is something to report, and returns the time.
func (v *virtualRun) advance() time.Duration {
	for _, lane := range v.lanes {
		lane.halted = v.verdict.Halted
	}
	for {
		now, failure := v.clock.Step()
		if failure != nil {
			v.mailboxes[failure.Node].(actor.MessageInvoker).EscalateFailure(failure.Reason, nil)
			return now
		}
		if now >= v.verdict.Due {
			return now
		}
		for _, lane := range v.lanes {
			if lane.News {
				return now
			}
		}
	}
}
