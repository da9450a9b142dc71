package measure

import (
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// nowhere is the piece of a node that is down.
const nowhere = -1

// findPieces labels each live node with the piece of the network that it can reach now.
func findPieces(s *scenario.Scenario, down []bool, now time.Duration) (piece []int32, pieces int) {
	piece = make([]int32, s.Nodes())
	unlabelled := 0
	for node := range piece {
		piece[node] = nowhere
		if !down[node] {
			unlabelled++
		}
	}
	var stack []int32
	for first := range piece {
		if down[first] || piece[first] != nowhere {
			continue
		}
		piece[first], stack = int32(pieces), append(stack[:0], int32(first))
		for unlabelled--; len(stack) > 0 && unlabelled > 0; {
			node := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, next := range s.Neighbours(int(node)) {
				if piece[next] == nowhere && !down[next] && !s.Faults.Cuts(node, next, now, now) {
					piece[next], stack = int32(pieces), append(stack, next)
					unlabelled--
				}
			}
		}
		pieces++
	}
	return piece, pieces
}

// mean holds more digits than a float64 can: readings near 1e9 may differ only in the last few.
type mean struct {
	rounded, remainder float64
	nodes              int
}

func (m *mean) deviation(value float64) float64 { return (value - m.rounded) - m.remainder }

// pieceMeans returns the mean of the values in each piece.
func pieceMeans(values []float64, piece []int32, pieces int) []mean {
	means := make([]mean, pieces)
	for node, value := range values {
		if p := piece[node]; p != nowhere {
			if means[p].nodes++; means[p].nodes == 1 {
				means[p].rounded = value
			}
		}
	}
	// Each pass averages the deviations from the estimate before it, which keeps equal values
	// exact. The sum is compensated (Neumaier), so that large values cannot swallow small ones.
	sums := make([]struct{ high, low float64 }, pieces)
	for range 2 {
		clear(sums)
		for node, value := range values {
			if p := piece[node]; p != nowhere {
				term, termError := twoSum(value, -means[p].rounded)
				high, sumError := twoSum(sums[p].high, term)
				sums[p].high, sums[p].low = high, sums[p].low+sumError+termError
			}
		}
		for p := range means {
			means[p].rounded, means[p].remainder = twoSum(means[p].rounded, (sums[p].high+sums[p].low)/float64(means[p].nodes))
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
