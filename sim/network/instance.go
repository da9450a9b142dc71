package network

import (
	"math"

	"github.com/sample-greedy-gossip/sgg/internal/input"
)

// Instance is a network with a value at each node. A Source draws one; to use a Graph and
// values of your own, fill one in and Check it.
type Instance struct {
	Graph  *Graph
	Values []float64 // by node index

	// Notes tell the user what was folded away, left out or assumed. Names in them are quoted.
	Notes []string
	// Redraws counts the random graphs that were thrown away for being in pieces.
	Redraws int
}

// Check refuses an Instance without exactly one finite value for each node. It allows a graph
// in pieces.
func (in *Instance) Check() error {
	if in == nil || in.Graph == nil || in.Graph.Nodes() == 0 {
		return input.Errorf("the network has no nodes; make its graph with network.New")
	}
	if len(in.Values) != in.Graph.Nodes() {
		return input.Errorf("%d values for %d nodes; give one for each", len(in.Values), in.Graph.Nodes())
	}
	for node, value := range in.Values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return input.Errorf("node %q has the value %v; give it a finite one", in.Graph.Name(node), value)
		}
	}
	return nil
}
