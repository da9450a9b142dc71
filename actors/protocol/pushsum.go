package protocol

import (
	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/messages"
)

// pushSum is Kempe, Dobra and Gehrke, "Gossip-Based Computation of Aggregate Information"
// (FOCS, 2003). A node's value is its sum over its weight; sums and weights are conserved.
type pushSum struct {
	Base
	sum, weight float64
}

// leastWeight stops a node that gives for long and never gets, such as a leaf of a large star,
// from halving its sum and weight down to zero.
const leastWeight = 0x1p-200

// leastFollowingWeight is the same where readings change. A change moves the value by itself over the weight, so that must not get small.
const leastFollowingWeight = 0.5

func (p *pushSum) ReadingChanged(node Node, change float64) {
	p.start(node)
	p.sum += change
	node.SetValue(p.sum / p.weight)
}

func (p *pushSum) Tick(node Node) {
	p.start(node)
	share := &messages.Share{}
	if p.weight > leastWeight && (p.weight > leastFollowingWeight || !node.Settings().ReadingsChange) {
		p.sum, p.weight = p.sum/2, p.weight/2
		share.Sum, share.Weight = p.sum, p.weight
	}
	node.Send(node.RandomNeighbour(), share)
}

func (p *pushSum) Receive(node Node, from int, message proto.Message) {
	share, ok := message.(*messages.Share)
	if !ok {
		return
	}
	p.start(node)
	before, theirs := node.Value(), node.Value()
	if share.Weight > 0 {
		theirs = share.Sum / share.Weight
		p.sum, p.weight = p.sum+share.Sum, p.weight+share.Weight
		node.SetValue(p.sum / p.weight)
	}
	node.Complete(Iteration{Node: from, Partner: node.Index(), Choice: Random, NodeValue: theirs, PartnerValue: before, Delta: node.Value() - before})
}

func (p *pushSum) start(node Node) {
	if p.weight == 0 {
		p.sum, p.weight = node.Value(), 1
	}
}
