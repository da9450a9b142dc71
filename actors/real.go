package actors

import (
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
	verdicts := make(chan verdict, 1)
	pid := system.Root.Spawn(actor.PropsFromProducer(func() actor.Actor {
		return &supervisor{population: h.population, referee: referee, answer: func(answer verdict) { verdicts <- answer }}
	}))
	ask := func(request any) verdict {
		system.Root.Send(pid, request)
		return <-verdicts
	}

	if ask(&start{h.spawnNodes}).err == nil {
		keepTime(ctx, h, ask, speed)
	}
	h.close()
	err := ask(&dismiss{}).err
	system.Root.Stop(pid)
	if err != nil {
		return nil, err
	}
	outcome, err := referee.Outcome()
	h.addLoads(outcome)
	for _, lane := range h.lanes {
		outcome.Timed, outcome.Overdue = outcome.Timed+lane.timed, outcome.Overdue+lane.overdue
	}
	return outcome, err
}

// keepTime reports to the supervisor and carries out its orders, until the run is over or has failed.
func keepTime(ctx context.Context, h *host, ask func(any) verdict, speed func() float64) {
	news := &report{ctx: ctx, ledgers: []*measure.Ledger{&h.ledger}}
	orders := ask(news)
	if orders.Done || orders.err != nil {
		return
	}
	h.begin(speed())
	ticker := time.NewTicker(reportInterval)
	defer ticker.Stop()
	var interrupted time.Time
	for range ticker.C {
		news.now = h.gather()
		wasHalted := orders.Halted
		if orders = ask(news); orders.err != nil {
			return
		}
		if ctx.Err() != nil && interrupted.IsZero() {
			interrupted = time.Now()
		}
		// Nodes run on while the supervisor thinks, so only a report made after the halt is final.
		if orders.Done && wasHalted || !interrupted.IsZero() && orders.Halted && time.Since(interrupted) > interruptGrace {
			return
		}
		if orders.Halted != wasHalted {
			h.halt(orders.Halted)
		}
		h.wall.SetSpeed(speed())
	}
}
