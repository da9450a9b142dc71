package network_test

import (
	"testing"

	"github.com/sample-greedy-gossip/sgg/sim/network"
)

func TestStatsOfAPathAndALoneNode(t *testing.T) {
	graph, err := network.New([]string{"a", "b", "c", "lone"}, [][2]int{{0, 1}, {1, 2}})
	if err != nil {
		t.Fatal(err)
	}
	want := network.Stats{Nodes: 4, Edges: 2, Components: 2, LargestComponent: 3, Isolated: 1}
	want.Degree.Mean, want.Degree.Max = 1, 2
	if got := graph.Stats(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
