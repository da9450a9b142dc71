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
	if _, linked := slices.BinarySearch(n.Neighbours(), int32(to)); !linked {
		panic(fmt.Sprintf("it sent to node %d, which is not its neighbour", to))
	}
	n.transmit(message, note, int32(to))
}

func (n *node) Broadcast(message proto.Message) {
	n.exchanger.Broadcasting(n)
	n.transmit(message, 0, n.Neighbours()...)
}

func (n *node) Offer(to int, probe uint32) {
	offer := n.lane.newOffer()
	offer.Id, offer.Value = probe, n.value
	n.transmit(offer, reusableMark, int32(to))
}

// transmit makes one transmission, which is a packet to each receiver.
func (n *node) transmit(message proto.Message, note uint32, receivers ...int32) {
	lane, links := n.lane, &n.lane.scenario.Links
	lane.Transmit(message, len(receivers))
	n.transmissions++
	packet := clock.Event{From: clock.Source(n.index), Number: uint32(n.transmissions), Note: note, Message: message}
	draws := lane.scenario.Transmission(int(n.index), packet.Number)
	for _, packet.To = range receivers {
		draw := draws.At(uint64(packet.To))
		if lane.plainLinks {
			packet.At = lane.now + links.Default.Latency(draw)
			lane.begin(packet)
		} else {
			lane.risk(packet, draw)
		}
	}
}

// risk sends a packet over a link that may lose or repeat it.
func (l *lane) risk(packet clock.Event, draw keyed.Key) {
	links, faults, from := &l.scenario.Links, &l.scenario.Faults, int32(packet.From)
	link := links.Between(from, packet.To)
	packet.At = l.now + link.Latency(draw)
	if link.Loses(draw) || faults.Cuts(from, packet.To, l.now, packet.At) {
		if l.Lost++; l.detail == measure.Packets {
			l.notePacket(&packet, true)
		}
		return
	}
	l.begin(packet)
	if again, repeats := links.Repeats(draw); repeats {
		packet.At, packet.Note = l.now+link.Latency(again), packet.Note|duplicateMark
		if !faults.Cuts(from, packet.To, l.now, packet.At) {
			l.Duplicated++
			l.begin(packet)
		}
	}
}
