package measure

import (
	"context"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// Stop says why a run ended.
type Stop string

// The reasons to stop.
const (
	Target        Stop = "target"
	Iterations    Stop = "iterations"
	Duration      Stop = "duration"
	Transmissions Stop = "transmissions"
	Stalled       Stop = "stalled"
	Interrupted   Stop = "interrupted"
)

// decide halts the ticks when there is a reason to stop, and ends the run once the exchanges
// under way have finished, if the reason still holds.
func (r *Referee) decide(ctx context.Context, relativeError float64) Orders {
	if r.stopping == "" {
		if r.stopping = r.reasonToStop(ctx, relativeError); r.stopping == "" {
			return Orders{Due: r.due()}
		}
		r.drainEnd = r.now + r.drainTime()
	}
	if r.counts.Underway > 0 && r.now < r.drainEnd {
		return Orders{Halted: true}
	}
	if r.stopping == Target && !r.meetsTarget(relativeError) {
		r.stopping = ""
		return r.decide(ctx, r.tracker.exactError())
	}
	return Orders{Halted: true, Done: true}
}

func (r *Referee) reasonToStop(ctx context.Context, relativeError float64) Stop {
	limits := &r.scenario.Limits
	switch {
	case limits.Target > 0 && r.meetsTarget(relativeError):
		return Target
	case limits.Iterations > 0 && r.counts.Completed() >= limits.Iterations:
		return Iterations
	case limits.Transmissions > 0 && r.counts.Total().Transmissions >= limits.Transmissions:
		return Transmissions
	case r.now >= limits.Deadline():
		return Duration
	case ctx.Err() != nil:
		return Interrupted
	case r.alive == 0 && !r.faultToCome() && !r.scenario.Faults.Churns():
		r.cause = AllDown
		return Stalled
	case r.now >= r.stall.next:
		return r.lookForStall(relativeError)
	}
	return ""
}

func (r *Referee) meetsTarget(relativeError float64) bool {
	target := r.scenario.Limits.Target
	return relativeError <= target*(1+1e-6) && r.alive > 0 && !r.faultToCome() && r.tracker.exactError() <= target
}

func (r *Referee) faultToCome() bool {
	return len(r.cuts) > 0 || r.counts.Switches < int64(len(r.scenario.Faults.Switches))
}

func (r *Referee) lookForStall(relativeError float64) Stop {
	s := r.scenario
	r.stall.next = r.now + max(r.stall.interval, r.now/8)
	switch {
	case r.alive > 0 && r.stall.diverged(r.tracker, relativeError):
		r.cause = Diverged
	case r.faultToCome() || r.alive == 0 || s.Faults.Churns():
		return ""
	case s.Limits.Target > 0:
		r.cause = r.stall.look(s, r.tracker, r.now, r.counts)
	case s.Limits.Duration == 0 && len(r.tracker.means) == r.alive:
		if relativeError == 0 {
			return Target // each node is alone, and has its mean
		}
		r.cause = r.stall.lookAtLoners(s, r.now, r.counts)
	}
	if r.cause != "" {
		return Stalled
	}
	return ""
}

func (r *Referee) due() time.Duration {
	if r.scenario.Limits.Transmissions > 0 {
		return 0 // transmissions are no news, so look at every step
	}
	due := min(r.stall.next, r.scenario.Limits.Deadline())
	if len(r.cuts) > 0 {
		due = min(due, r.cuts[0].At)
	}
	return due
}

// drainTime bounds the wait for exchanges under way: a route through every node, turned away again and again.
func (r *Referee) drainTime() time.Duration {
	s := r.scenario
	route := float64(s.Settings.Window+s.Settings.RoundTrip) * float64(16*(s.Nodes()+1))
	return time.Duration(min(route, float64(scenario.EndOfTime/2))) + s.Limits.Grace
}
