package engine

import (
	"fmt"

	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/actors/internal/exchange"
	"github.com/sample-greedy-gossip/sgg/actors/internal/link"
	"github.com/sample-greedy-gossip/sgg/actors/protocol"
	"github.com/sample-greedy-gossip/sgg/messages"
)

// This file hands a node's messages to the link layer.

func (n *node) Send(to int, message proto.Message) { n.unicast(to, message, 0) }

func (n *node) SendPicked(to int, message proto.Message, pick exchange.Pick) {
	n.unicast(to, message, uint32(pick))
}

func (n *node) Offer(to int, probe uint32) {
	offer := n.shard.links.NewOffer()
	offer.Id, offer.Value = probe, n.value
	n.answerProbe(to, probe, offer, link.Reusable)
}

// answerProbe sends the message after this node's share of the spread.
func (n *node) answerProbe(to int, probe uint32, message proto.Message, note uint32) {
	shard := n.shard
	spread := shard.scenario.Settings.Spread
	if spread == 0 {
		n.unicast(to, message, note)
		return
	}
	shard.InFlight++
	delay := shard.scenario.Turn(to, probe).Delay(int(n.index), spread)
	shard.queue.Push(shard.now+delay, n.index, clock.Label{From: clock.Deferred, Number: uint32(to), Note: note}, message)
}

func (n *node) sendDeferred(event *clock.Event) {
	n.shard.InFlight--
	if n.down == 0 {
		n.shard.Events++
		n.unicast(int(event.Number), event.Message, event.Note)
	}
}

func (n *node) Broadcast(message proto.Message) {
	n.exchanger.Broadcasting(n)
	n.shard.links.Broadcast(n.shard.now, n.Neighbours(), n.nextTransmission(0), message)
}

var heartbeat = &messages.Heartbeat{}

func (n *node) SendHeartbeat() {
	if !n.Settings().InitiatorSamples {
		n.shard.links.Broadcast(n.shard.now, n.Neighbours(), n.nextTransmission(0), heartbeat)
		return
	}
	// These links cannot broadcast.
	for _, to := range n.Neighbours() {
		n.shard.links.Unicast(n.shard.now, to, n.nextTransmission(0), heartbeat)
	}
}

func (n *node) unicast(to int, message proto.Message, note uint32) {
	shard := n.shard
	if (to != shard.sender || to < 0) && !n.isNeighbour(to) {
		n.sendOutOfRange(to, message, note)
		return
	}
	shard.links.Unicast(shard.now, int32(to), n.nextTransmission(note), message)
}

// sendOutOfRange is a mistake of the protocol, unless nodes move.
func (n *node) sendOutOfRange(to int, message proto.Message, note uint32) {
	shard := n.shard
	if shard.motion == nil || to == int(n.index) || to < protocol.NoPartner || to >= len(shard.motion) {
		panic(fmt.Sprintf("it sent to node %d, which is not its neighbour", to))
	}
	if to != protocol.NoPartner {
		shard.links.UnicastOutOfRange(shard.now, int32(to), n.nextTransmission(note), message)
	}
}

func (n *node) nextTransmission(note uint32) clock.Label {
	n.transmissions++
	return clock.Label{From: clock.Source(n.index), Number: uint32(n.transmissions), Note: note}
}
