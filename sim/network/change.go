package network

import (
	"math"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/topology"
)

// Motion is the links of a network over time, and its positions if it has any.
type Motion = topology.Motion

// MotionStats describe a Motion over a span of time.
type MotionStats = topology.Stats

// Reading is a node's new reading, which holds until its next.
type Reading struct {
	At    time.Duration
	Node  int
	Value float64
}

// checkChange refuses readings that are out of order or not finite, and data that has no end.
func (in *Instance) checkChange() error {
	var last time.Duration
	for _, reading := range in.Readings {
		switch {
		case reading.Node < 0 || reading.Node >= in.Graph.Nodes():
			return input.Errorf("a reading names the node %d, which does not exist; use indices from 0 to %d", reading.Node, in.Graph.Nodes()-1)
		case reading.At <= 0 || reading.At < last:
			return input.Errorf("the reading at %v is out of order; sort the readings by time, and give those at time 0 as Values", reading.At)
		case math.IsNaN(reading.Value) || math.IsInf(reading.Value, 0):
			return input.Errorf("node %q has the reading %v; give it a finite one", in.Graph.Name(reading.Node), reading.Value)
		}
		last = reading.At
	}
	if recorded := in.Readings != nil || in.Motion != nil && !in.Motion.Generated(); in.End < last || recorded && in.End <= 0 {
		return input.Errorf("the data end at %v; set End to a time above 0, and no earlier than the last reading", in.End)
	}
	return nil
}
