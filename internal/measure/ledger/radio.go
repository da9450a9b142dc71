package ledger

import "time"

// RadioCounts are the frames of a shared radio.
type RadioCounts struct {
	// DataFrames and AckFrames went into the air, repeats included.
	DataFrames, AckFrames int64
	// Collisions counts a frame once for each node that it was meant for, and that missed it because of another frame.
	Collisions int64
	// AccessFailures and QueueDrops never went into the air.
	AccessFailures, QueueDrops int64
	// ChannelBusy is that of all nodes together. A frame counts in full as it starts.
	ChannelBusy time.Duration
}

func (c *RadioCounts) add(other *RadioCounts) {
	c.DataFrames += other.DataFrames
	c.AckFrames += other.AckFrames
	c.Collisions += other.Collisions
	c.AccessFailures += other.AccessFailures
	c.QueueDrops += other.QueueDrops
	c.ChannelBusy += other.ChannelBusy
}

// RadioUse is how one node's radio spent its time.
type RadioUse struct {
	On, Sending time.Duration
	// Receiving is the airtime of the frames that were meant for the node, and reached it.
	Receiving time.Duration
	// ChannelBusy is how long some neighbour was sending.
	ChannelBusy time.Duration
}
