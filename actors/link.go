package actors

import (
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/internal/keyed"
	"github.com/sample-greedy-gossip/sgg/internal/measure"
)

// This file is the link layer. Every message is counted here and nowhere else.

// The top bits of a packet's note.
const (
	duplicateMark = 1 << 31 // its second copy
	reusableMark  = 1 << 30 // an offer that the emulator made, and may send again
	marks         = duplicateMark | reusableMark
)

func (n *node) Send(to int, message proto.Message) { n.SendNoted(to, message, 0) }

func (n *node) SendNoted(to int, message proto.Message, note uint32) {
	if to != n.lane.sender || to < 0 {
		n.checkNeighbour(to)
	}
	label, draws := n.transmit(message, note, 1)
	n.lane.carry(int32(to), label, message, draws)
}

func (n *node) checkNeighbour(other int) {
	if _, linked := slices.BinarySearch(n.Neighbours(), int32(other)); !linked {
		panic(fmt.Sprintf("it sent to node %d, which is not its neighbour", other))
	}
}

func (n *node) Broadcast(message proto.Message) {
	n.exchanger.Broadcasting(n)
	neighbours := n.Neighbours()
	label, draws := n.transmit(message, 0, len(neighbours))
	for _, neighbour := range neighbours {
		n.lane.carry(neighbour, label, message, draws)
	}
}

func (n *node) Offer(to int, probe uint32) {
	offer := n.lane.newOffer()
	offer.Id, offer.Value = probe, n.value
	n.SendNoted(to, offer, reusableMark)
}

// transmit counts one transmission, and returns the label and the draws of its packets.
func (n *node) transmit(message proto.Message, note uint32, packets int) (clock.Label, keyed.Key) {
	n.lane.Transmit(message, packets)
	n.transmissions++
	number := uint32(n.transmissions)
	return clock.Label{From: clock.Source(n.index), Number: number, Note: note}, n.lane.scenario.Transmission(int(n.index), number)
}

// carry takes one packet over its link, which may lose or repeat it.
func (l *lane) carry(to int32, label clock.Label, message proto.Message, draws keyed.Key) {
	links, draw := &l.scenario.Links, draws.At(uint64(to))
	if l.plainLinks {
		l.begin(l.now+links.Default.Latency(draw), to, label, message)
		return
	}
	faults, from := &l.scenario.Faults, int32(label.From)
	link := links.Between(from, to)
	arrives := l.now + link.Latency(draw)
	if link.Loses(draw) || faults.Cuts(from, to, l.now, arrives) {
		l.lose(to, label, message)
		return
	}
	l.begin(arrives, to, label, message)
	if again, repeats := links.Repeats(draw); repeats {
		if arrives = l.now + link.Latency(again); !faults.Cuts(from, to, l.now, arrives) {
			l.Duplicated++
			label.Note |= duplicateMark
			l.begin(arrives, to, label, message)
		}
	}
}

func (l *lane) lose(to int32, label clock.Label, message proto.Message) {
	if l.Lost++; l.detail == measure.Packets {
		l.notePacket(&clock.Event{To: to, Label: label, Message: message}, true)
	}
}
