package scenario

import (
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/keyed"
)

// Link is the quality of one direction between two neighbours.
type Link struct {
	MinLatency, MaxLatency time.Duration
	Loss                   float64
}

// Latency draws one packet's time of flight.
func (l *Link) Latency(packet keyed.Key) time.Duration {
	return l.MinLatency + time.Duration(packet.Below(int(l.MaxLatency-l.MinLatency)+1))
}

// Loses draws whether the packet is lost.
func (l *Link) Loses(packet keyed.Key) bool { return l.Loss > 0 && packet.At(0).Float() < l.Loss }

// Links are the qualities of all links.
type Links struct {
	Default Link
	// Special holds the directions, as (from, to), that differ from the default.
	Special   map[[2]int32]Link
	Duplicate float64
	// WorstLoss is the highest of any link.
	WorstLoss float64
	// LeastLatency is how far ahead of each other nodes can safely run.
	LeastLatency time.Duration
}

// Between returns the quality of one direction.
func (l *Links) Between(from, to int32) Link {
	if l.Special == nil {
		return l.Default
	}
	if link, found := l.Special[[2]int32{from, to}]; found {
		return link
	}
	return l.Default
}

// Repeats draws whether the packet arrives twice, and returns the key of its second flight.
func (l *Links) Repeats(packet keyed.Key) (keyed.Key, bool) {
	return packet.At(2), packet.At(1).Float() < l.Duplicate
}
