package stop

import (
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// This file bounds what may be in flight, and for how long a halted run waits for it.

// MaxInFlight is the most packets and timers that a run may have in flight. More would only fill the memory.
func MaxInFlight(s *scenario.Scenario) int64 { return 1<<22 + 8*int64(len(s.Adjacent)) }

// MaxAnswers is more packets than one iteration at every node can have in flight at once.
func MaxAnswers(s *scenario.Scenario) int64 {
	// Each iteration may be answered by a broadcast, and end with another.
	return min(1<<16+2*int64(s.Nodes())*int64(s.MaxDegree()), MaxInFlight(s))
}

// drainTime bounds the wait for exchanges in flight. It allows for a route through every node that is turned away again and again.
func drainTime(s *scenario.Scenario) time.Duration {
	route := float64(s.Settings.Window+s.Settings.RoundTrip) * float64(16*(s.Nodes()+1))
	return time.Duration(min(route, float64(scenario.EndOfTime/2))) + s.Limits.Grace
}
