package truth

// Mean is that of some nodes. It holds more digits than a float64 can, since readings near 1e9 may differ only in the last few.
type Mean struct {
	Rounded   float64
	remainder float64
	Nodes     int
}

// Deviation is a value less the mean.
func (m *Mean) Deviation(value float64) float64 { return (value - m.Rounded) - m.remainder }

func (m *Mean) move(by float64) { m.Rounded, m.remainder = twoSum(m.Rounded, m.remainder+by) }

// MeanOf returns the mean of the values of all nodes that are in a piece.
func MeanOf(values []float64, piece []int32) Mean {
	joined := make([]int32, len(piece))
	for node := range piece {
		joined[node] = min(piece[node], 0)
	}
	return MeansOf(values, joined, 1)[0]
}

// MeansOf returns the mean of the values in each piece.
func MeansOf(values []float64, piece []int32, pieces int) []Mean {
	means := make([]Mean, pieces)
	for node, value := range values {
		if p := piece[node]; p != Nowhere {
			means[p].Nodes++
			if means[p].Nodes == 1 {
				means[p].Rounded = value
			}
		}
	}
	// Each pass averages the deviations from the estimate before it, which keeps equal values
	// exact. The sum is compensated (Neumaier), so that large values cannot swallow small ones.
	sums := make([]struct{ high, low float64 }, pieces)
	for range 2 {
		clear(sums)
		for node, value := range values {
			if p := piece[node]; p != Nowhere {
				term, termError := twoSum(value, -means[p].Rounded)
				high, sumError := twoSum(sums[p].high, term)
				sums[p].high, sums[p].low = high, sums[p].low+sumError+termError
			}
		}
		for p := range means {
			means[p].Rounded, means[p].remainder = twoSum(means[p].Rounded, (sums[p].high+sums[p].low)/float64(means[p].Nodes))
		}
	}
	return means
}

// twoSum returns a + b and what its rounding lost (Knuth).
func twoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	bPart := sum - a
	return sum, (a - (sum - bPart)) + (b - bPart)
}
