package measure

// Outcome is all that a run measured.
type Outcome struct {
	Stopped Stop
	Cause   Cause
	Counts  Counts
	// Components counts the pieces of the network before any fault.
	Components int
	// Trace ends with the final state.
	Trace  []Point
	Faults []Record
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
}

// Means are those of some nodes' values, at the start and at the end.
type Means struct {
	Nodes       int
	True, Final float64
}

// Outcome sums up the run, after orders that were Done.
func (r *Referee) Outcome() (*Outcome, error) {
	t := r.tracker
	last := r.point(t.exactError())
	r.trace.end(last)
	outcome := &Outcome{
		Stopped: r.stopping, Cause: r.cause, Counts: *r.counts, Components: r.components, Trace: r.trace.points, Faults: r.faults,
		Values: t.values, Down: r.down, Pieces: t.meansOf(t.piece, len(t.means)),
		Disagreement: t.disagreement(), LargestError: t.largestDeviation(t.values),
	}
	outcome.Whole = outcome.Pieces[0]
	if len(outcome.Pieces) > 1 {
		joined := make([]int32, len(t.piece))
		for node, piece := range t.piece {
			joined[node] = min(piece, 0)
		}
		outcome.Whole = t.meansOf(joined, 1)[0]
	}
	return outcome, r.show(r.watch.Snapshot, &last)
}

func (t *tracker) meansOf(piece []int32, pieces int) []Means {
	initial, final := pieceMeans(t.initial, piece, pieces), pieceMeans(t.values, piece, pieces)
	means := make([]Means, pieces)
	for p := range means {
		means[p] = Means{initial[p].nodes, initial[p].rounded, final[p].rounded}
	}
	return means
}
