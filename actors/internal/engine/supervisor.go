package engine

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/internal/measure"
	"github.com/sample-greedy-gossip/sgg/internal/measure/ledger"
	"github.com/sample-greedy-gossip/sgg/internal/measure/stop"
)

// supervisor is the parent of all node actors. It starts and stops them, turns their reports into
// snapshots of the global error, decides when the run is over, and fails it if a node panics.
type supervisor struct {
	population *population
	monitor    *measure.Monitor
	// reply gives the clock the answer to each request.
	reply func(answer)
	// failure is the first thing that went wrong. Every later answer carries it.
	failure error
	// living counts the nodes that were told to stop and have not yet.
	living int
}

// The requests that a clock makes of the supervisor.
type (
	// start has it spawn the nodes, in the way that the clock needs them.
	start struct {
		spawn func(parent actor.Context) error
	}
	// report brings what the nodes have noted since the last one.
	report struct {
		ctx     context.Context
		now     time.Duration
		ledgers []*ledger.Ledger
	}
	// check asks only whether a node has failed. On a worker it is all that is asked: the
	// reports go to the coordinator's supervisor.
	check struct{}
	// dismiss has it stop the nodes, and answer when all have stopped.
	dismiss struct{}
)

type answer struct {
	stop.Decision
	err error
}

// Receive handles one request.
func (s *supervisor) Receive(ctx actor.Context) {
	switch request := ctx.Message().(type) {
	case *report:
		s.attempt(func() (stop.Decision, error) { return s.monitor.Review(request.ctx, request.now, request.ledgers) })
	case *start:
		s.attempt(func() (stop.Decision, error) { return stop.Decision{}, request.spawn(ctx) })
	case *check:
		s.reply(answer{err: s.failure})
	case *dismiss:
		spawned := slices.DeleteFunc(slices.Clone(s.population.pids), func(pid *actor.PID) bool { return pid == nil })
		s.living = len(spawned) + 1
		for _, pid := range spawned {
			ctx.Stop(pid)
		}
		s.countStopped()
	case *actor.Terminated:
		s.countStopped()
	}
}

func (s *supervisor) countStopped() {
	s.living--
	if s.living == 0 {
		s.reply(answer{err: s.failure})
	}
}

// attempt answers even if the work panics, as an observer's may: a restart would leave the clock waiting.
func (s *supervisor) attempt(work func() (stop.Decision, error)) {
	var decision stop.Decision
	defer func() {
		if reason := recover(); reason != nil {
			s.failure = fmt.Errorf("the supervisor panicked: %v", reason)
		}
		s.reply(answer{decision, s.failure})
	}()
	if s.failure == nil {
		decision, s.failure = work()
	}
}

// HandleFailure fails the run. Proto.Actor would by default restart the node, and lose its value.
func (s *supervisor) HandleFailure(_ *actor.ActorSystem, _ actor.Supervisor, child *actor.PID, _ *actor.RestartStatistics, reason, message any) {
	if s.failure == nil {
		index := slices.IndexFunc(s.population.pids, child.Equal)
		if failure, onVirtualClock := message.(*clock.Panic); onVirtualClock {
			index = int(failure.Node)
		}
		s.failure = fmt.Errorf("node %q panicked: %v", s.population.scenario.Name(index), reason)
	}
}
