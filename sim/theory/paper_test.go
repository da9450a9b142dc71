package theory_test

// This file follows the statements of the paper in their order.

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
	"github.com/sample-greedy-gossip/sgg/sim/theory"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func draw(spec network.Spec, seed uint64) *network.Instance {
	return must(must(network.Load(spec, nil)).Draw(seed))
}

// smallNetworks have degrees at which all subsets can be listed. The spike makes equal gaps.
func smallNetworks() (all []*network.Instance) {
	for _, topology := range []string{"rgg", "grid", "ring", "path", "star", "complete", "erdos-renyi", "small-world", "scale-free"} {
		for seed, field := range []string{"random", "spike"} {
			all = append(all, draw(network.Spec{Topology: topology, Nodes: 12, Field: field}, uint64(seed)))
		}
	}
	return all
}

func square(x float64) float64 { return x * x }

func squaredError(values []float64) float64 {
	return stat.PopVariance(values, nil) * float64(len(values))
}

func squaredGaps(in *network.Instance, node int) (gaps []float64) {
	for _, neighbour := range in.Graph.Neighbours(node) {
		gaps = append(gaps, square(in.Values[node]-in.Values[neighbour]))
	}
	return gaps
}

// overNodes is the sum of f over the nodes' squared gaps, over 2N.
func overNodes(in *network.Instance, f func(gaps []float64) float64) (sum float64) {
	for node := range in.Values {
		sum += f(squaredGaps(in, node))
	}
	return sum / float64(2*len(in.Values))
}

func sample(t *testing.T, config sim.Config, runs int, of func(*sim.Result) float64) (mean, stderr float64) {
	plan, samples := must(sim.Prepare(config)), make([]float64, runs)
	for seed := range samples {
		samples[seed] = of(must(plan.Trial(t.Context(), uint64(seed), sim.EngineAuto)))
	}
	mean, deviation := stat.MeanStdDev(samples, nil)
	return mean, stat.StdErr(deviation, float64(runs))
}

func squaredRelativeError(r *sim.Result) float64 { return r.RelativeError * r.RelativeError }

func TestAlgorithm1AveragesWithTheFurthestNeighbourAtPOne(t *testing.T) {
	in := draw(network.Spec{Nodes: 30}, 1)
	values, exchanges := slices.Clone(in.Values), 0
	must(sim.Run(t.Context(), sim.Config{Instance: in, P: new(1.0), Iterations: 200, Observers: []sim.Observer{{Event: func(e *sim.Event) error {
		furthest := slices.Max(squaredGaps(&network.Instance{Graph: in.Graph, Values: values}, e.Node))
		if gap := square(values[e.Node] - values[e.Partner]); math.Abs(gap-furthest) > 1e-9*furthest {
			return fmt.Errorf("iteration %d took the squared gap %g, not %g", e.Iteration, gap, furthest)
		}
		mean := (values[e.Node] + values[e.Partner]) / 2
		values[e.Node], values[e.Partner], exchanges = mean, mean, exchanges+1
		return nil
	}}}}))
	if exchanges != 200 {
		t.Errorf("%d exchanges", exchanges)
	}
}

func TestRemark1TheEndsOfPAreRandomisedAndGreedyGossip(t *testing.T) {
	for algorithm, p := range map[string]float64{"randomised": 0, "greedy": 1} {
		named := must(sim.Run(t.Context(), sim.Config{Algorithm: algorithm, Iterations: 300}))
		if sampled := must(sim.Run(t.Context(), sim.Config{P: &p, Iterations: 300})); !slices.Equal(named.Nodes, sampled.Nodes) {
			t.Errorf("p = %g is not %s gossip", p, algorithm)
		}
	}
}

func TestRemark1AShareOfPOfTheNeighboursAnswers(t *testing.T) {
	for _, p := range []float64{0.2, 0.5} {
		share, stderr := sample(t, sim.Config{P: &p, Iterations: 200}, 30, func(r *sim.Result) float64 {
			return float64(r.Messages.ByKind["offer"].Packets) / float64(r.Messages.ByKind["probe"].Packets)
		})
		if math.Abs(share-p) > 4*stderr {
			t.Errorf("at p = %g, %g ± %g answer", p, share, stderr)
		}
	}
}

func TestTheorem1AnExchangeTakesHalfItsSquaredGapFromTheSquaredError(t *testing.T) {
	in := draw(network.Spec{Nodes: 30}, 2)
	want := squaredError(in.Values)
	result := must(sim.Run(t.Context(), sim.Config{Instance: in, Iterations: 60, Observers: []sim.Observer{{Event: func(e *sim.Event) error {
		want -= square(e.NodeValue-e.PartnerValue) / 2
		return nil
	}}}}))
	if got := squaredRelativeError(result) * squaredError(in.Values); math.Abs(got-want) > 1e-9*want {
		t.Errorf("the squared error is %g, want %g", got, want)
	}
}

func TestTheorem1EveryNodeConvergesToTheMean(t *testing.T) {
	for i, in := range smallNetworks() {
		result := must(must(sim.Prepare(sim.Config{Instance: in, P: new(float64(i%5) / 4), Iterations: 30_000})).Trial(t.Context(), 1, sim.EngineAuto))
		for _, node := range result.Nodes {
			if mean := stat.Mean(in.Values, nil); math.Abs(node.Value-mean) > 1e-12 {
				t.Fatalf("network %d: a node ends at %g, not %g", i, node.Value, mean)
			}
		}
	}
}

func TestTheorem2TheFastFIsTheSumOverAllSubsets(t *testing.T) {
	for i, in := range smallNetworks() {
		for _, p := range []float64{0, 0.01, 0.3, 0.5, 0.9, 1} {
			want := overNodes(in, func(gaps []float64) float64 {
				f := math.Pow(1-p, float64(len(gaps))) * stat.Mean(gaps, nil)
				for subset := uint(1); subset < 1<<len(gaps); subset++ {
					largest, size := 0.0, bits.OnesCount(subset)
					for member, gap := range gaps {
						largest = max(largest, gap*float64(subset>>member&1))
					}
					f += math.Pow(p, float64(size)) * math.Pow(1-p, float64(len(gaps)-size)) * largest
				}
				return f
			})
			if got := theory.ExpectedDrop(in.Graph, in.Values, p); math.Abs(got-want) > 1e-12*want {
				t.Errorf("network %d, p = %g: %g, want %g", i, p, got, want)
			}
		}
	}
}

func TestTheorem2RunsDropByTheExpectedDrop(t *testing.T) {
	in := draw(network.Spec{Nodes: 20, Density: 1}, 3)
	for _, p := range []float64{0, 0.3, 1} {
		left, stderr := sample(t, sim.Config{Instance: in, P: &p, Iterations: 1}, 5000, squaredRelativeError)
		if want := theory.ExpectedDrop(in.Graph, in.Values, p) / squaredError(in.Values); math.Abs(1-left-want) > 4*stderr {
			t.Errorf("p = %g: %g ± %g, want %g", p, 1-left, stderr, want)
		}
	}
}

func TestTheorem2TheDropGrowsWithP(t *testing.T) {
	for i, in := range smallNetworks() {
		for step := range 20 {
			p := float64(step) / 20
			if theory.ExpectedDrop(in.Graph, in.Values, p+0.05) < theory.ExpectedDrop(in.Graph, in.Values, p)*(1-1e-14) {
				t.Errorf("network %d: the drop falls after p = %g", i, p)
			}
		}
	}
}

func TestLemma1TheDropLiesBetweenThoseOfRandomisedAndGreedyGossip(t *testing.T) {
	for i, in := range smallNetworks() {
		least, most := overNodes(in, func(gaps []float64) float64 { return stat.Mean(gaps, nil) }), overNodes(in, floats.Max)
		if drop := theory.ExpectedDrop(in.Graph, in.Values, 0.4); drop < least*(1-1e-14) || drop > most*(1+1e-14) {
			t.Errorf("network %d: %g is not from %g to %g", i, drop, least, most)
		}
	}
}

// The paper has equality in Theorem 2 and Lemma 1 only when all nodes agree.
func TestLemma1IsAlsoAnEqualityWhereEachNodeHasEqualGaps(t *testing.T) {
	ring, values := draw(network.Spec{Topology: "ring", Nodes: 4}, 1).Graph, []float64{0, 1, 0, 1}
	if randomised, greedy := theory.ExpectedDrop(ring, values, 0), theory.ExpectedDrop(ring, values, 1); randomised != 0.5 || greedy != 0.5 {
		t.Errorf("the drops are %g and %g, want 0.5", randomised, greedy)
	}
}

func TestTheorem3RandomisedGossipDropsByAtLeastTheSpectralGap(t *testing.T) {
	for i, in := range smallNetworks() {
		gap := must(theory.SpectralGap(t.Context(), in.Graph))
		if share := theory.ExpectedDrop(in.Graph, in.Values, 0) / squaredError(in.Values); share < gap*(1-1e-9) {
			t.Errorf("network %d: the drop %g is below the gap %g", i, share, gap)
		}
	}
}

func TestTheorem3OnTheCompleteGraphTheMeanSquaredErrorIsAPowerOfLambda2(t *testing.T) {
	const nodes = 10
	in := draw(network.Spec{Topology: "complete", Nodes: nodes}, 4)
	for _, k := range []int64{1, 5, 20, 40} {
		got, stderr := sample(t, sim.Config{Instance: in, Algorithm: "randomised", Iterations: k}, 5000, squaredRelativeError)
		if want := math.Pow(1-1.0/(nodes-1), float64(k)); math.Abs(got-want) > 4*stderr || stderr > want/30 {
			t.Errorf("after %d iterations: %g ± %g, want %g", k, got, stderr, want)
		}
	}
}

func analyse(t *testing.T, spec network.Spec, p float64) *theory.Result {
	return must(theory.Analysis{Config: sim.Config{Spec: spec, P: &p}, Epsilon: 0.05, Runs: 40}.Run(t.Context()))
}

func TestTheorems3And4TheBoundsHoldAndAreInOrder(t *testing.T) {
	for _, topology := range []string{"rgg", "grid", "ring", "complete", "scale-free"} {
		r := analyse(t, network.Spec{Topology: topology, Nodes: 20}, 0.5)
		bounds, measured := r.Bounds, r.Measured
		if !(bounds.Greedy < bounds.SGG && bounds.SGG < bounds.Randomised) {
			t.Errorf("%s: the bounds are %+v", topology, bounds)
		}
		if float64(*measured.Randomised) > bounds.Randomised || float64(*measured.SGG) > bounds.SGG || float64(*measured.Greedy) > bounds.Greedy {
			t.Errorf("%s: %d, %d and %d iterations pass the bounds %+v", topology, *measured.Randomised, *measured.SGG, *measured.Greedy, bounds)
		}
		if want := 3 * math.Log(1/0.05) / math.Log(1/(r.Lambda2-r.MinBeta)); math.Abs(bounds.SGG-want) > 1e-9*want {
			t.Errorf("%s: SGG's bound is %g, want %g", topology, bounds.SGG, want)
		}
	}
}

func TestRemark5TheBoundsMeetAtTheEndsOfP(t *testing.T) {
	if r := analyse(t, network.Spec{Nodes: 20}, 0); r.Bounds.SGG != r.Bounds.Randomised || r.MinXi <= 0 {
		t.Errorf("p = 0: %+v", r.Bounds)
	}
	if r := analyse(t, network.Spec{Nodes: 20}, 1); r.Bounds.SGG != r.Bounds.Greedy || r.MinBeta <= 0 {
		t.Errorf("p = 1: %+v", r.Bounds)
	}
}

func TestRemark7ThereIsNoGainWhereEachNodeHasOneNeighbour(t *testing.T) {
	if r := analyse(t, network.Spec{Topology: "path", Nodes: 2}, 0.5); r.MinBeta != 0 || r.MinXi != 0 || *r.Measured.SGG != 1 || r.Bounds.SGG != 1 {
		t.Errorf("%+v", r)
	}
}
