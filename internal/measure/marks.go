package measure

import (
	"slices"

	"github.com/sample-greedy-gossip/sgg/internal/measure/ledger"
	"github.com/sample-greedy-gossip/sgg/internal/measure/stop"
)

// errorMarks keep the error at the moments that a result reports beside its end.
type errorMarks struct {
	// atDeadline holds the values at the limit on time, once that has passed.
	atDeadline []float64
	// atLimit is the error when a limit halted the run. It is nil if the run was over at that moment.
	atLimit *float64
	// afterSuspicion is the highest error to which taking totals back has raised it.
	afterSuspicion float64

	// previous and suspicions are the error and the count at the last review.
	previous   float64
	suspicions int64
}

// keepDeadlineValues is for reviews at or after the deadline. It must see the ledgers before their
// changes are applied, since some of those may be later than the deadline.
func (e *errorMarks) keepDeadlineValues(run *stop.State, ledgers []*ledger.Ledger) {
	deadline := run.Scenario.Limits.Deadline()
	if e.atDeadline != nil {
		return
	}
	e.atDeadline = slices.Clone(run.Tracker.Values)
	for _, l := range ledgers {
		for _, change := range l.Changes {
			if change.At <= deadline {
				e.atDeadline[change.Node] = change.Value
			}
		}
	}
}

func (e *errorMarks) followSuspicions(run *stop.State) {
	if run.Counts.Suspicions > e.suspicions && run.RelativeError > e.previous {
		e.afterSuspicion = max(e.afterSuspicion, run.RelativeError)
	}
	e.previous, e.suspicions = run.RelativeError, run.Counts.Suspicions
}

// markLimit must follow each decision that has a reason to stop.
func (e *errorMarks) markLimit(run *stop.State, reason stop.Reason, done bool) {
	switch {
	case e.atLimit != nil:
	case reason == stop.Duration || reason == stop.EndOfData:
		e.atLimit = new(run.Tracker.ErrorOf(e.atDeadline))
	case !done && (reason == stop.Iterations || reason == stop.Transmissions):
		e.atLimit = new(run.Tracker.ErrorOf(run.Tracker.Values))
	}
}
