package engine

import (
	"slices"
	"sync/atomic"

	"github.com/sample-greedy-gossip/sgg/actors/protocol"
	"github.com/sample-greedy-gossip/sgg/internal/measure/ledger"
)

// This file is what a node does when its links or its reading change.

// nodeMotion is one node's state in a network that moves.
type nodeMotion struct {
	// neighbours are its present ones, in ascending order.
	neighbours []int32
	// degree is their number for other nodes to read. It changes as the events are queued, so on every thread alike.
	degree atomic.Int32
	// dormant is set while it has no tick queued. A Poisson clock has no memory, so a lone node need not tick.
	dormant bool
}

// toggleLink begins or ends the link to another node. Two such events at one instant can come in either order.
func (n *node) toggleLink(other int32) {
	shard, motion := n.shard, &n.shard.motion[n.index]
	shard.linksChanged[n.index] = shard.now
	at, wasLinked := slices.BinarySearch(motion.neighbours, other)
	if n.index < other && shard.Detail >= ledger.Exchanges {
		record := ledger.Record{What: ledger.LinkUp, Node: n.index, Peer: other}
		if wasLinked {
			record.What = ledger.LinkDown
		}
		shard.note(n.index, &record)
	}
	if wasLinked {
		motion.neighbours = slices.Delete(motion.neighbours, at, at+1)
		n.exchanger.Parted(int(other))
	} else {
		motion.neighbours = slices.Insert(motion.neighbours, at, other)
		n.meet(other)
	}
}

// stillHears reports whether the link on which a packet was sent is up as it arrives. It must be, if none of the node's links changed meanwhile.
func (n *node) stillHears(sender int) bool {
	shard := n.shard
	return shard.now-shard.linksChanged[n.index] > shard.longestFlight || n.isNeighbour(sender)
}

func (n *node) meet(other int32) {
	shard, motion := n.shard, &n.shard.motion[n.index]
	if motion.dormant {
		motion.dormant = false
		last := shard.now
		if clocks := &shard.scenario.Clocks; clocks.Rounds {
			last = (last - 1).Truncate(clocks.Period(int(n.index)))
		}
		n.scheduleTick(last)
	}
	if n.down == 0 {
		n.exchanger.Met(n, int(other))
	}
}

// changeReading adds the difference to the node's value, even if it is down, so that the values keep the readings' sum.
func (n *node) changeReading(number uint32) {
	shard, reading := n.shard, &n.shard.scenario.Readings[number]
	shard.Note(ledger.Record{At: shard.now, What: ledger.Reading, By: n.index, Node: n.index, NodeValue: reading.Value, Delta: reading.Change})
	if follower, ok := n.protocol.(protocol.ReadingFollower); ok {
		follower.ReadingChanged(n, reading.Change)
	} else {
		n.SetValue(n.value + reading.Change)
	}
}
