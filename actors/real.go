package actors

import (
	"cmp"
	"context"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/sample-greedy-gossip/sgg/internal/measure"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

const (
	// reportInterval is the wall time between reports to the supervisor.
	reportInterval = time.Millisecond
	// interruptGrace is the wall time that exchanges get to finish after an interrupt.
	interruptGrace = time.Second
)

// RunReal runs the scenario on the real clock. It asks speed, about once a millisecond, for the
// emulated seconds to a real one; 0 pauses.
func RunReal(ctx context.Context, s *scenario.Scenario, watch measure.Watch, speed func() float64) (*measure.Outcome, error) {
	system := systems.Get().(*actor.ActorSystem)
	defer systems.Put(system)
	h, referee := newHost(s, system, watch.Detail), measure.NewReferee(s, watch)
	parent := supervise(system, h.population, referee)
	err := parent.ask(&start{h.spawnNodes}).err
	if err == nil {
		err = keepTime(ctx, h, &h.ledger, parent, speed, reportInterval)
	}
	h.close()
	if err = cmp.Or(parent.dismiss(), err); err != nil {
		return nil, err
	}
	outcome, err := referee.Outcome()
	h.addLoads(outcome)
	outcome.Timed, outcome.Overdue = h.punctuality()
	return outcome, err
}

// supervision is a supervisor on Proto.Actor's dispatcher, as the real clock talks to it.
type supervision struct {
	root     *actor.RootContext
	pid      *actor.PID
	verdicts chan verdict
}

func supervise(system *actor.ActorSystem, nodes *population, referee *measure.Referee) supervision {
	verdicts := make(chan verdict, 1)
	return supervision{system.Root, system.Root.Spawn(actor.PropsFromProducer(func() actor.Actor {
		return &supervisor{population: nodes, referee: referee, answer: func(answer verdict) { verdicts <- answer }}
	})), verdicts}
}

func (s supervision) ask(request any) verdict {
	s.root.Send(s.pid, request)
	return <-s.verdicts
}

// dismiss stops the nodes and the supervisor, and returns the first thing that went wrong.
func (s supervision) dismiss() error {
	defer s.root.Stop(s.pid)
	return s.ask(&dismiss{}).err
}

// troupe is all the nodes of a run on the real clock, in this process or on workers.
type troupe interface {
	begin(speed float64)
	// gather fills the troupe's ledger with what the nodes have noted, and returns the time.
	gather() (time.Duration, error)
	// obey takes effect before the next gather.
	obey(halted bool, speed float64)
}

// keepTime reports to the supervisor and carries out its orders, until the run is over or has failed.
func keepTime(ctx context.Context, nodes troupe, ledger *measure.Ledger, parent supervision, speed func() float64, interval time.Duration) (err error) {
	news := &report{ctx: ctx, ledgers: []*measure.Ledger{ledger}}
	orders := parent.ask(news)
	if orders.Done || orders.err != nil {
		return orders.err
	}
	nodes.begin(speed())
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	var interrupted time.Time
	for {
		<-ticker.C
		if news.now, err = nodes.gather(); err != nil {
			return err
		}
		wasHalted := orders.Halted
		if orders = parent.ask(news); orders.err != nil {
			return orders.err
		}
		if ctx.Err() != nil && interrupted.IsZero() {
			interrupted = time.Now()
		}
		// Nodes run on while the supervisor thinks, so only a report made after the halt is final.
		if orders.Done && wasHalted || !interrupted.IsZero() && orders.Halted && time.Since(interrupted) > interruptGrace {
			return nil
		}
		nodes.obey(orders.Halted, speed())
	}
}
