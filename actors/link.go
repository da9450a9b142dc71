package actors

import (
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/internal/keyed"
)

// This file is the link layer. Every message is counted here and nowhere else.

// The top bits of a packet's note.
const (
	duplicateMark = 1 << 31 // its second copy
	reusableMark  = 1 << 30 // an offer that the emulator made, and may send again
	marks         = duplicateMark | reusableMark
)

func (n *node) Send(to int, message proto.Message) { n.SendNoted(to, message, 0) }

func (n *node) Offer(to int, probe uint32) {
	offer := n.lane.newOffer()
	offer.Id, offer.Value = probe, n.value
	n.SendNoted(to, offer, reusableMark)
}

func (n *node) SendNoted(to int, message proto.Message, note uint32) {
	lane := n.lane
	if to != lane.sender || to < 0 {
		n.checkNeighbour(to)
	}
	lane.Transmit(message, 1)
	label, draws := n.nextTransmission(note)
	if draw := draws.At(uint64(to)); lane.plainLinks {
		lane.begin(lane.now+lane.scenario.Links.Default.Latency(draw), int32(to), label, message)
	} else {
		lane.risk(int32(to), label, message, draw)
	}
}

func (n *node) checkNeighbour(other int) {
	if _, linked := slices.BinarySearch(n.Neighbours(), int32(other)); !linked {
		panic(fmt.Sprintf("it sent to node %d, which is not its neighbour", other))
	}
}

func (n *node) Broadcast(message proto.Message) {
	lane, neighbours := n.lane, n.Neighbours()
	n.exchanger.Broadcasting(n)
	lane.Transmit(message, len(neighbours))
	label, draws := n.nextTransmission(0)
	for _, to := range neighbours {
		if draw := draws.At(uint64(to)); lane.plainLinks {
			lane.begin(lane.now+lane.scenario.Links.Default.Latency(draw), to, label, message)
		} else {
			lane.risk(to, label, message, draw)
		}
	}
}

// nextTransmission returns the label and the root of the draws for a transmission's packets.
func (n *node) nextTransmission(note uint32) (clock.Label, keyed.Key) {
	n.transmissions++
	number := uint32(n.transmissions)
	return clock.Label{From: clock.Source(n.index), Number: number, Note: note}, n.lane.scenario.Transmission(int(n.index), number)
}

// risk takes one packet over a link that may lose or repeat it.
func (l *lane) risk(to int32, label clock.Label, message proto.Message, draw keyed.Key) {
	links, faults, from := &l.scenario.Links, &l.scenario.Faults, int32(label.From)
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
	l.Lost++
	l.notePacket(int32(label.From), &clock.Event{To: to, Label: label, Message: message}, true)
}
