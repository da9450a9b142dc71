package theory_test

import (
	"math"
	"reflect"
	"testing"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
	"github.com/sample-greedy-gossip/sgg/sim/theory"
)

func TestTheMeasuredTimeLeavesAShareEpsilonOfFreshRunsOutside(t *testing.T) {
	const epsilon, runs = 0.2, 2000
	in := draw(network.Spec{Nodes: 30}, 1)
	r := must(theory.Analysis{Config: sim.Config{Instance: in}, Epsilon: epsilon, Runs: runs}.Run(t.Context()))
	outside, stderr := sample(t, sim.Config{Instance: in, P: new(0.0), Iterations: *r.Measured.Randomised}, runs, func(r *sim.Result) float64 {
		return max(0, math.Copysign(1, r.RelativeError-epsilon))
	})
	if math.Abs(outside-epsilon) > 4*math.Sqrt2*stderr {
		t.Errorf("%g ± %g of the runs are outside", outside, stderr)
	}
}

func TestAfterOneIterationBetaAndXiAreExact(t *testing.T) {
	in := draw(network.Spec{Nodes: 30}, 1)
	r := must(theory.Analysis{Config: sim.Config{Instance: in, Iterations: 1}}.Run(t.Context()))
	drop := func(p float64) float64 { return theory.ExpectedDrop(in.Graph, in.Values, p) / squaredError(in.Values) }
	if math.Abs(r.MinBeta-(drop(0.5)-drop(0))) > 1e-12 || math.Abs(r.MinXi-(drop(1)-drop(0.5))) > 1e-12 || math.Abs(r.Drop.SGG-drop(0.5)) > 1e-12 || r.Measured.SGG != nil {
		t.Errorf("%+v", r)
	}
}

func TestAnAnalysisDependsNeitherOnThreadsNorOnTheScaleOfTheValues(t *testing.T) {
	in := draw(network.Spec{Nodes: 20}, 1)
	analyse := func(threads int, scale float64) *theory.Result {
		scaled := &network.Instance{Graph: in.Graph}
		for _, value := range in.Values {
			scaled.Values = append(scaled.Values, value*scale)
		}
		r := must(theory.Analysis{Config: sim.Config{Instance: scaled}, Runs: 10, Threads: threads}.Run(t.Context()))
		r.Config.Instance = nil
		return r
	}
	if want, got := analyse(1, 1), analyse(3, 0x1p700); !reflect.DeepEqual(got, want) {
		t.Errorf("%+v, want %+v", got, want)
	}
	if level := analyse(1, 0); level.MinBeta != 0 || *level.Measured.Greedy != 0 || level.Bounds.SGG != level.Bounds.Randomised {
		t.Errorf("with equal values: %+v", level)
	}
}
