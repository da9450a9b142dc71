package theory

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sample-greedy-gossip/sgg/internal/keyed"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

const (
	// settled is how little the estimate may move, relative to itself, while the steps grow by a quarter.
	settled = 1e-9
	// rounding is the precision of an eigenvalue, relative to the largest.
	rounding = 0x1p-50
)

// SpectralGap is one minus the second eigenvalue of randomised gossip's mean update matrix W. It is 0
// for a network in pieces. The only error is that of the context.
//
// I - W is the Laplacian whose link s-t weighs (1/degree(s) + 1/degree(t)) / 2N, so the gap is found
// as its least eigenvalue away from the constant vector, and no digit is lost in subtracting from 1.
// The method is that of Lanczos without reorthogonalisation, whose extreme eigenvalues are right all
// the same (Paige, 1980). A step visits each link once, and memory is three vectors. Gonum has no
// sparse method, and a dense one needs N^3 steps.
func SpectralGap(ctx context.Context, graph *network.Graph) (float64, error) {
	if _, pieces := graph.Components(); pieces > 1 {
		return 0, nil
	}
	nodes := graph.Nodes()
	if nodes <= 2 {
		return 1, nil // one exchange is enough
	}
	previous, current, next, share := make([]float64, nodes), make([]float64, nodes), make([]float64, nodes), make([]float64, nodes)
	for node := range current {
		current[node] = keyed.New(0, keyed.Theory).At(uint64(node)).Normal()
		share[node] = 1 / float64(len(graph.Neighbours(node))) / float64(2*nodes)
	}
	floats.Scale(1/centre(current), current)

	var t tridiagonal
	length, estimate := 0.0, math.Inf(1)
	for steps, check := 1, 16; ctx.Err() == nil; steps++ {
		for node, value := range current {
			sum := -length * previous[node]
			for _, neighbour := range graph.Neighbours(node) {
				sum += (share[node] + share[neighbour]) * (value - current[neighbour])
			}
			next[node] = sum
		}
		t.extend(floats.Dot(next, current), length)
		floats.AddScaled(next, -t.diagonal[steps-1], current)
		length = centre(next)
		if exhausted := length <= 64*rounding*t.norm; exhausted || steps == check {
			earlier := estimate
			estimate = t.leastEigenvalue()
			if exhausted || earlier-estimate <= settled*estimate+rounding*t.norm {
				return estimate, nil
			}
			check += max(check/4, 16)
		}
		floats.Scale(1/length, next)
		previous, current, next = current, next, previous
	}
	return 0, context.Cause(ctx)
}

// centre takes out the mean, which rounding would otherwise bring back, and returns the length that is left.
func centre(vector []float64) float64 {
	floats.AddConst(-floats.Sum(vector)/float64(len(vector)), vector)
	return math.Sqrt(floats.Dot(vector, vector))
}

// tridiagonal is a symmetric matrix. Row i has beside[i] to the left of diagonal[i].
type tridiagonal struct {
	diagonal, beside []float64
	// norm is about the size of the largest eigenvalue.
	norm float64
}

func (t *tridiagonal) extend(diagonal, beside float64) {
	t.diagonal, t.beside = append(t.diagonal, diagonal), append(t.beside, beside)
	t.norm = max(t.norm, diagonal+beside)
}

// leastEigenvalue bisects for the largest shift that leaves the matrix positive definite.
func (t *tridiagonal) leastEigenvalue() float64 {
	low, high := 0.0, t.diagonal[0]
	for range 90 {
		shift, pivot := (low+high)/2, 1.0
		for i := 0; i < len(t.diagonal) && pivot > 0; i++ {
			pivot = t.diagonal[i] - shift - t.beside[i]*t.beside[i]/pivot
		}
		if pivot > 0 {
			low = shift
		} else {
			high = shift
		}
	}
	return high
}
