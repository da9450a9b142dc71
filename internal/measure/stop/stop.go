// Package stop decides when a run is over, and why. It imports scenario, ledger, truth and accuracy.
package stop

import (
	"context"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/measure/accuracy"
	"github.com/sample-greedy-gossip/sgg/internal/measure/ledger"
	"github.com/sample-greedy-gossip/sgg/internal/measure/truth"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// Reason says why a run ended.
type Reason string

// The reasons to stop.
const (
	Target        Reason = "target"
	Iterations    Reason = "iterations"
	Duration      Reason = "duration"
	Transmissions Reason = "transmissions"
	Stalled       Reason = "stalled"
	Interrupted   Reason = "interrupted"
)

// State is a run as the rules see it. Its owner keeps it up to date.
type State struct {
	Scenario *scenario.Scenario
	Truth    *truth.Truth
	Tracker  *accuracy.Tracker

	Now           time.Duration
	Counts        *ledger.Counts
	RelativeError float64
	// FaultToCome is set while a scripted fault has yet to happen.
	FaultToCome bool
}

// Decision tells an engine how to go on.
type Decision struct {
	// Halted has nodes ignore their ticks, so that the exchanges in flight can finish.
	Halted bool
	Done   bool
	// Due is when the next review is wanted, even if no ledger is dirty.
	Due time.Duration
}

// Rules are the conditions under which one run stops.
type Rules struct {
	// Reason is empty until the run is halted. Cause explains a stall.
	Reason Reason
	Cause  Cause

	run   *State
	stall stallWatch
	// drainEnd is when a halted run stops waiting for what is in flight.
	drainEnd time.Duration
}

// NewRules returns those for a run that is about to begin.
func NewRules(run *State) *Rules { return &Rules{run: run, stall: newStallWatch(run)} }

// FaultHappened must follow every fault, since the signs of a stall before it no longer count.
func (r *Rules) FaultHappened() { r.stall.restart(r.run.Now, r.run.Counts.Completed()) }

// Decide halts the ticks when there is a reason to stop. It ends the run once the exchanges in
// flight have finished, if the reason still holds.
func (r *Rules) Decide(ctx context.Context) Decision {
	run := r.run
	if r.Reason == "" {
		r.Reason = r.reasonToStop(ctx)
		if r.Reason == "" {
			return Decision{Due: r.due()}
		}
		r.drainEnd = run.Now + r.drainTime()
	}
	if run.Counts.InFlight > 0 && run.Now < r.drainEnd {
		return Decision{Halted: true}
	}
	if r.Reason == Target && !r.meetsTarget() {
		r.Reason, run.RelativeError = "", run.Tracker.ExactError()
		return r.Decide(ctx)
	}
	return Decision{Halted: true, Done: true}
}

func (r *Rules) reasonToStop(ctx context.Context) Reason {
	run, limits := r.run, &r.run.Scenario.Limits
	switch {
	case limits.Target > 0 && r.meetsTarget():
		return Target
	case limits.Iterations > 0 && run.Counts.Completed() >= limits.Iterations:
		return Iterations
	case limits.Transmissions > 0 && run.Counts.Total().Transmissions >= limits.Transmissions:
		return Transmissions
	case run.Now >= limits.Deadline():
		return Duration
	case ctx.Err() != nil:
		return Interrupted
	case run.Truth.Alive == 0 && !run.FaultToCome && !run.Scenario.Faults.Churns():
		r.Cause = AllDown
		return Stalled
	case run.Now >= r.stall.next:
		return r.lookForStall()
	}
	return ""
}

func (r *Rules) meetsTarget() bool {
	run, target := r.run, r.run.Scenario.Limits.Target
	return run.RelativeError <= target*(1+1e-6) && run.Truth.Alive > 0 && !run.FaultToCome && run.Tracker.ExactError() <= target
}

func (r *Rules) lookForStall() Reason {
	run, s := r.run, r.run.Scenario
	r.stall.next = run.Now + max(r.stall.interval, run.Now/8)
	switch alive := run.Truth.Alive; {
	case alive > 0 && r.stall.diverged():
		r.Cause = Diverged
	case run.FaultToCome || alive == 0 || s.Faults.Churns():
		return ""
	case s.Limits.Target > 0:
		r.Cause = r.stall.look()
	case s.Limits.Duration == 0 && len(run.Truth.Means) == alive:
		if run.RelativeError == 0 {
			return Target // each node is alone, and has its mean
		}
		r.Cause = r.stall.lookAtLoneNodes()
	}
	if r.Cause != "" {
		return Stalled
	}
	return ""
}

func (r *Rules) due() time.Duration {
	limits := &r.run.Scenario.Limits
	if limits.Transmissions > 0 {
		return 0 // sending does not wake the supervisor, so check this limit at every step
	}
	return min(r.stall.next, limits.Deadline())
}

// drainTime bounds the wait for exchanges in flight. It allows for a route through every node that is turned away again and again.
func (r *Rules) drainTime() time.Duration {
	s := r.run.Scenario
	route := float64(s.Settings.Window+s.Settings.RoundTrip) * float64(16*(s.Nodes()+1))
	return time.Duration(min(route, float64(scenario.EndOfTime/2))) + s.Limits.Grace
}
