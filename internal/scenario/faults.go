package scenario

import "time"

// Faults are what befalls nodes, and cuts between them.
type Faults struct {
	// Switches are the scripted crashes and recoveries.
	Switches   []Switch
	Partitions []Partition
	// MeanUp and MeanDown are those of random churn, or zero.
	MeanUp, MeanDown time.Duration
}

// Switch turns a node off or on.
type Switch struct {
	At   time.Duration
	Node int32
	Down bool
}

// Partition cuts some nodes off from the rest.
type Partition struct {
	// Until is EndOfTime for one that never heals.
	From, Until time.Duration
	Inside      []bool
}

// Cuts reports whether a partition lies between two nodes at any moment from sent to arrives.
func (f *Faults) Cuts(a, b int32, sent, arrives time.Duration) bool {
	for i := range f.Partitions {
		if p := &f.Partitions[i]; p.From <= arrives && sent < p.Until && p.Inside[a] != p.Inside[b] {
			return true
		}
	}
	return false
}

// Churns reports whether nodes fail at random.
func (f *Faults) Churns() bool { return f.MeanUp > 0 }
