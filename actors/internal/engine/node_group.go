package engine

import (
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/actors/internal/exchange"
	"github.com/sample-greedy-gossip/sgg/actors/protocol"
	"github.com/sample-greedy-gossip/sgg/internal/measure/ledger"
)

// This file is the node as protocol.GroupNode, which documents the methods.

func (n *node) Awaits() bool                     { return n.exchanger.Busy() }
func (n *node) Join(leader int, probe uint32)    { n.exchanger.Join(n, leader, probe) }
func (n *node) IsNew(member int, id uint32) bool { return n.exchanger.IsNew(member, id) }
func (n *node) Reaches(other int) bool           { return n.Linked(other) && !n.exchanger.Suspects(other) }

func (n *node) AnswerAlone(member protocol.Member) {
	n.exchanger.Answer(n, member.Node, member.ID, member.Value, exchange.NewPick(protocol.Late, 0))
}

func (n *node) Share(members []protocol.Member) {
	before := n.value
	gained := n.exchanger.Share(n, members)
	record := ledger.Record{Node: n.index, Peer: protocol.NoPartner, Choice: protocol.Group, Offers: int32(len(members)), NodeValue: before, Delta: -gained}
	if n.shard.Detail >= ledger.Exchanges {
		record.Members = new(slices.Clone(members))
	}
	n.complete(&record)
}

func (n *node) AnswerProbe(to int, probe uint32, message proto.Message) {
	n.answerProbe(to, probe, message, 0)
}
