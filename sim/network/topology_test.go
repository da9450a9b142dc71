package network_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/sample-greedy-gossip/sgg/sim/network"
)

func TestSmallTopologies(t *testing.T) {
	for _, test := range []struct {
		spec network.Spec
		want string
	}{
		{network.Spec{Topology: "torus", Nodes: 4}, "0-1 0-2 1-3 2-3"},
		{network.Spec{Topology: "torus", Nodes: 6}, "0-1 0-2 0-3 1-2 1-4 2-5 3-4 3-5 4-5"},
		{network.Spec{Topology: "torus", Nodes: 3}, "0-1 0-2 1-2"},
		{network.Spec{Topology: "ring", Nodes: 2}, "0-1"},
		{network.Spec{Topology: "ring", Nodes: 4}, "0-1 0-3 1-2 2-3"},
		{network.Spec{Topology: "grid", Nodes: 2}, "0-1"},
		{network.Spec{Topology: "grid", Nodes: 7}, "0-1 0-3 1-2 1-4 2-5 3-4 3-6 4-5"},
		{network.Spec{Topology: "grid", Nodes: 5, Width: 2}, "0-1 0-2 1-3 2-3 2-4"},
		{network.Spec{Topology: "path", Nodes: 3}, "0-1 1-2"},
		{network.Spec{Topology: "star", Nodes: 4}, "0-1 0-2 0-3"},
		{network.Spec{Topology: "complete", Nodes: 3}, "0-1 0-2 1-2"},
		{network.Spec{Topology: "erdos-renyi", Nodes: 3, LinkProbability: 1}, "0-1 0-2 1-2"},
		{network.Spec{Topology: "small-world", Nodes: 3, Degree: 2, Rewire: new(1.0)}, "0-1 0-2 1-2"},
		{network.Spec{Topology: "small-world", Nodes: 4, Degree: 2, Rewire: new(0.0)}, "0-1 0-3 1-2 2-3"},
		{network.Spec{Topology: "small-world", Nodes: 2}, "0-1"},
		{network.Spec{Topology: "small-world", Nodes: 3}, "0-1 0-2 1-2"},
		{network.Spec{Topology: "scale-free", Nodes: 2}, "0-1"},
		{network.Spec{Topology: "rgg", Nodes: 2}, "0-1"},
	} {
		if got := sketch(draw(t, load(t, test.spec, nil), 1).Graph); got != test.want {
			t.Errorf("%+v: got %q, want %q", test.spec, got, test.want)
		}
	}
}

func TestEveryTopologyIsSimpleAndSeeded(t *testing.T) {
	for topology, random := range map[string]bool{
		"rgg": true, "erdos-renyi": true, "small-world": true, "scale-free": true,
		"grid": false, "torus": false, "ring": false, "path": false, "star": false, "complete": false,
	} {
		for _, nodes := range []int{1, 2, 3, 4, 5, 60} {
			source := load(t, network.Spec{Topology: topology, Nodes: nodes}, nil)
			in := draw(t, source, 1)
			if err := in.Check(); err != nil || in.Graph.Nodes() != nodes {
				t.Fatalf("%s of %d: %d nodes, %v", topology, nodes, in.Graph.Nodes(), err)
			}
			wantSimple(t, in.Graph)
			if again := draw(t, source, 1); sketch(again.Graph) != sketch(in.Graph) || !slices.Equal(again.Values, in.Values) {
				t.Errorf("%s: one seed gave two networks", topology)
			}
			if differs := sketch(draw(t, source, 2).Graph) != sketch(in.Graph); nodes == 60 && differs != random {
				t.Errorf("%s: another seed differs: %v", topology, differs)
			}
		}
	}
}

func wantSimple(t *testing.T, g *network.Graph) {
	t.Helper()
	for node := range g.Nodes() {
		neighbours := g.Neighbours(node)
		for i, other := range neighbours {
			_, mutual := slices.BinarySearch(g.Neighbours(int(other)), int32(node))
			if int(other) == node || !mutual || i > 0 && neighbours[i-1] >= other {
				t.Fatalf("node %d has the neighbours %v", node, neighbours)
			}
		}
	}
}

func TestRGGLinksExactlyTheNodesInRange(t *testing.T) {
	for _, nodes := range []int{200, 2500} { // in the order drawn, and cell by cell
		g := draw(t, load(t, network.Spec{Nodes: nodes}, nil), 3).Graph
		radius, at := math.Sqrt(2*math.Log(float64(nodes))/float64(nodes)), g.Positions()
		for node := range nodes {
			var want []int32
			for other := range nodes {
				if other != node && math.Hypot(at[node][0]-at[other][0], at[node][1]-at[other][1]) < radius {
					want = append(want, int32(other))
				}
			}
			if !slices.Equal(g.Neighbours(node), want) {
				t.Fatalf("node %d of %d has %v, want %v", node, nodes, g.Neighbours(node), want)
			}
		}
	}
}

// wantMean checks a mean over seeds to four standard errors.
func wantMean(t *testing.T, spec network.Spec, want float64, measure func(*network.Instance) float64) {
	t.Helper()
	source, samples := load(t, spec, nil), make([]float64, 300)
	for seed := range samples {
		samples[seed] = measure(draw(t, source, uint64(seed)))
	}
	mean, deviation := stat.MeanStdDev(samples, nil)
	if !near(mean, want, 4*stat.StdErr(deviation, float64(len(samples)))) {
		t.Errorf("%+v: the mean is %v, want %v", spec, mean, want)
	}
}

func TestRandomTopologiesMatchTheirTheory(t *testing.T) {
	edges := func(in *network.Instance) float64 { return float64(in.Graph.Edges()) }
	r := math.Sqrt(2 * math.Log(200) / 200)
	wantMean(t, network.Spec{}, 19900*(math.Pi*r*r-8*r*r*r/3+r*r*r*r/2), edges)
	wantMean(t, network.Spec{Topology: "erdos-renyi", LinkProbability: 0.01, Components: "each"}, 199, edges)
	wantMean(t, network.Spec{Topology: "small-world", Nodes: 12, Degree: 8, Rewire: new(0.9)}, 48, edges)
	wantMean(t, network.Spec{Topology: "scale-free", Attach: 3}, 3*197, edges)
	// Three in four draws are connected at this density.
	wantMean(t, network.Spec{Density: 0.6}, 1/0.75-1, func(in *network.Instance) float64 { return float64(in.Redraws) })
	// A tenth of the links move, of which few land near.
	wantMean(t, network.Spec{Topology: "small-world", Nodes: 1000}, 200, func(in *network.Instance) (far float64) {
		for node := range 1000 {
			for _, other := range in.Graph.Neighbours(node) {
				if step := int(other) - node; step > 2 && step < 998 {
					far++
				}
			}
		}
		return far
	})
	// Preferential attachment leaves two thirds of a tree's nodes as leaves; uniform would leave half.
	wantMean(t, network.Spec{Topology: "scale-free", Nodes: 1000, Attach: 1}, 2000.0/3, func(in *network.Instance) (leaves float64) {
		for node := range 1000 {
			if len(in.Graph.Neighbours(node)) == 1 {
				leaves++
			}
		}
		return leaves
	})
}

func TestRedrawsAreBounded(t *testing.T) {
	wantRefusal(t, network.Spec{Nodes: 20, Density: 0.01}, nil, "all 10000 draws", "raise --density")
}

func TestFields(t *testing.T) {
	values := func(field, positions string) []float64 {
		return inspect(t, network.Spec{Positions: "p", Range: 1, Field: field}, files{"p": "x,y\n" + positions}).Values
	}
	// At the highest bump's centre: 25 + 18 exp(-10.4) + 7 exp(-8.19) + 8 exp(-41.5).
	if got := values("bumps", "0.5,0.75\n"); !near(got[0], 25.00248, 1e-5) {
		t.Errorf("bumps gave %v", got)
	}
	if got := fmt.Sprint(values("linear", "0.25,0.5\n1,0.5\n"), values("linear", "10,-5\n30,5\n20,5\n")); got != "[0.375 0.75] [0 1 0.75]" {
		t.Errorf("linear gave %v", got)
	}
	wantMean(t, network.Spec{Field: "spike"}, 99.5, func(in *network.Instance) float64 {
		if mean := stat.Mean(in.Values, nil); mean != 1.0/200 {
			t.Fatalf("a spike has the mean %v", mean)
		}
		return float64(slices.Index(in.Values, 1))
	})
	wantMean(t, network.Spec{Field: "random"}, 0, func(in *network.Instance) float64 { return stat.Mean(in.Values, nil) })
	wantMean(t, network.Spec{Field: "random"}, 1, func(in *network.Instance) float64 { return stat.Variance(in.Values, nil) })
}
