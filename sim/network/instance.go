package network

import (
	"math"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/input"
)

// Instance is a network with a value at each node. A Source draws one; to use a Graph and
// values of your own, fill one in and Check it.
type Instance struct {
	Graph  *Graph
	Values []float64 // by node index

	// Motion is nil if the links never change. Otherwise Graph has the positions at time 0, and the pairs
	// that are ever linked; for generated motion, which has no end, it has those linked at time 0.
	Motion *Motion
	// Readings is nil if the values never change. Otherwise it has the changes after time 0, in order of time.
	// The instances of one Source share them: do not write to them.
	Readings []Reading
	// End is when the recorded motion and readings end, or 0 if there are none.
	End time.Duration

	// Notes tell the user what was folded away, left out or assumed. Names in them are quoted.
	Notes []string
	// Warnings tell the user of values that may make the numbers mislead.
	Warnings []string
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
	return in.checkChange()
}
