package measure

import (
	"math"
	"slices"
)

// tracker keeps the relative error up to date in O(1) for each change of a value.
type tracker struct {
	initial, values []float64
	piece           []int32
	means           []mean
	// scale is a power of two that brings deviations near 1, so that their squares fit a float64.
	scale float64
	// squared is the scaled squared error, and baseline the scaled error of the initial values.
	squared, baseline float64
	// wholeBaseline is the unscaled initial error before any fault.
	wholeBaseline float64
	// peak and changes, since the last exact sum, say how many digits subtraction has cost.
	peak    float64
	changes int
}

func newTracker(initial []float64, piece []int32, pieces int) *tracker {
	t := &tracker{initial: initial, values: slices.Clone(initial)}
	t.regroup(piece, pieces)
	t.wholeBaseline = t.baseline / t.scale
	return t
}

// regroup measures against the means of new pieces.
func (t *tracker) regroup(piece []int32, pieces int) {
	t.piece, t.means = piece, pieceMeans(t.initial, piece, pieces)
	_, exponent := math.Frexp(max(t.largestDeviation(t.initial), t.largestDeviation(t.values)))
	t.scale = math.Ldexp(1, -max(exponent, -1000))
	if t.baseline = math.Sqrt(t.sumOfSquares(t.initial, t.means)); t.baseline == 0 {
		// The live nodes began alike, as when a spike has crashed, but may have moved since.
		t.baseline = t.wholeBaseline * t.scale
	}
	t.recompute()
}

func (t *tracker) set(node int32, value float64) {
	if p := t.piece[node]; p != nowhere {
		before, after := t.means[p].deviation(t.values[node])*t.scale, t.means[p].deviation(value)*t.scale
		t.squared += float64(after*after) - float64(before*before)
		if t.squared > t.peak {
			t.peak = t.squared
		}
	}
	t.values[node] = value
	t.changes++
}

// relativeError is good to about ten digits. It is 0 if there was never anything to average.
func (t *tracker) relativeError() float64 {
	if t.squared < t.peak*1e-4 || t.changes > 64*len(t.values) {
		t.recompute()
	}
	return t.relative(t.squared)
}

func (t *tracker) exactError() float64 {
	t.recompute()
	return t.relative(t.squared)
}

// disagreement is the relative error against the pieces' present means, in place of their true ones.
func (t *tracker) disagreement() float64 {
	return t.relative(t.sumOfSquares(t.values, pieceMeans(t.values, t.piece, len(t.means))))
}

func (t *tracker) relative(squared float64) float64 {
	if t.baseline == 0 {
		return 0
	}
	return math.Sqrt(squared) / t.baseline
}

func (t *tracker) recompute() {
	t.squared = t.sumOfSquares(t.values, t.means)
	t.peak, t.changes = t.squared, 0
}

func (t *tracker) sumOfSquares(values []float64, means []mean) float64 {
	sum := 0.0
	for node, value := range values {
		if p := t.piece[node]; p != nowhere {
			deviation := means[p].deviation(value) * t.scale
			sum += float64(deviation * deviation)
		}
	}
	return sum
}

func (t *tracker) largestDeviation(values []float64) float64 {
	largest := 0.0
	for node, value := range values {
		if p := t.piece[node]; p != nowhere {
			largest = max(largest, math.Abs(t.means[p].deviation(value)))
		}
	}
	return largest
}
