package measure

import (
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/measure/ledger"
	"github.com/sample-greedy-gossip/sgg/internal/measure/stop"
	"github.com/sample-greedy-gossip/sgg/internal/measure/truth"
)

// Outcome is all that a run measured.
type Outcome struct {
	Stopped stop.Reason
	Cause   stop.Cause
	Counts  ledger.Counts
	// Components counts the pieces of the network before any fault.
	Components int
	// Trace ends with the final state.
	Trace  []Point
	Faults []ledger.Record
	Values []float64
	Down   []bool
	// Whole covers all live nodes, and Pieces each group of them that can reach each other.
	Whole        Means
	Pieces       []Means
	Disagreement float64
	// LargestError is the furthest that a live node lies from its mean.
	LargestError float64

	// The engine fills in the rest.

	// Transmissions and Received are counts for each node.
	Transmissions, Received []int64
	// Timed is how many ticks and timers the real clock fired, and Overdue how many of them late.
	Timed, Overdue int64
	// StoodStill is the wall time for which the real clock waited for the nodes or their supervisor.
	StoodStill time.Duration
}

// Means are those of some nodes' values, at the start and at the end.
type Means struct {
	Nodes       int
	True, Final float64
}

// Outcome sums up the run, after a decision that it is Done.
func (m *Monitor) Outcome() (*Outcome, error) {
	tracker, t := m.run.Tracker, m.run.Truth
	last := m.point(tracker.ExactError())
	m.trace.end(last)
	outcome := &Outcome{
		Stopped: m.rules.Reason, Cause: m.rules.Cause, Counts: *m.run.Counts, Components: t.Components, Trace: m.trace.points, Faults: m.faults.first,
		Values: tracker.Values, Down: t.Down, Pieces: m.meansOf(t.Piece, len(t.Means)),
		Disagreement: tracker.Disagreement(), LargestError: tracker.LargestError(),
	}
	outcome.Whole = outcome.Pieces[0]
	if len(outcome.Pieces) > 1 {
		joined := make([]int32, len(t.Piece))
		for node, piece := range t.Piece {
			joined[node] = min(piece, 0)
		}
		outcome.Whole = m.meansOf(joined, 1)[0]
	}
	return outcome, m.show(m.hooks.Snapshot, &last)
}

func (m *Monitor) meansOf(piece []int32, pieces int) []Means {
	initial, final := truth.MeansOf(m.run.Truth.Readings, piece, pieces), truth.MeansOf(m.run.Tracker.Values, piece, pieces)
	means := make([]Means, pieces)
	for p := range means {
		means[p] = Means{initial[p].Nodes, initial[p].Rounded, final[p].Rounded}
	}
	return means
}
