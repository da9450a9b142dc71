package protocol

import (
	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/messages"
)

// broadcast is Aysal, Yildiz, Sarwate and Scaglione, "Broadcast Gossip Algorithms for
// Consensus" (IEEE Trans. Signal Processing, 2009). Hearers move toward the sender and the
// sender stays, so the sum is kept only in expectation.
type broadcast struct{ Base }

func (broadcast) Tick(node Node) {
	node.Broadcast(&messages.Announcement{Value: node.Value()})
	node.Complete(Iteration{Node: node.Index(), Partner: NoPartner, Choice: Everyone, NodeValue: node.Value()})
}

func (broadcast) Receive(node Node, _ int, message proto.Message) {
	if heard, ok := message.(*messages.Announcement); ok {
		node.SetValue(node.Value() + (1-node.Settings().Mixing)*(heard.Value-node.Value()))
	}
}
