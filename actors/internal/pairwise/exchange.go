// Package pairwise is the exchange that all pairwise protocols share: two nodes average by moving
// a delta, which keeps the sum however exchanges overlap. Where messages can be lost it adds
// repair. Like a protocol it is a pure state machine. It imports messages, protocol and scenario.
package pairwise

import (
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/actors/protocol"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
	"github.com/sample-greedy-gossip/sgg/messages"
)

// Node is what an exchange needs of the node that it runs in.
type Node interface {
	protocol.Node
	Scenario() *scenario.Scenario
	Now() time.Duration
	// Stopping reports whether the run only waits for the packets in flight. It may yet go on.
	Stopping() bool
	// SendNoted is Send, with a note that the emulator carries beside the message for the log.
	SendNoted(to int, message proto.Message, note uint32)
	// SetAlarm calls Exchanger.Alarm after the delay.
	SetAlarm(delay time.Duration, partner int, id uint32)

	// Averaged reports an iteration, at the partner.
	Averaged(initiator int, note uint32, theirs, own, delta float64, declined bool)
	// Retried reports a repeated exchange.
	Retried(partner int)
	// Judged reports that a neighbour is now suspected or trusted again, and what the node gained by it.
	Judged(neighbour int, suspected bool, gain float64)
}

// Exchanger is one node's part in its exchanges. The zero value is ready, without repair.
type Exchanger struct {
	repair *repair
	// awaited is the partner plus one, while the node waits for a reply.
	awaited int32
	// id numbers the node's exchanges, where they can be lost.
	id uint32
}

// Busy reports whether the node waits for a reply. Acting on a value that a partner is already
// averaging overshoots, and diverges if it happens often.
func (e *Exchanger) Busy() bool { return e.awaited != 0 || e.repair != nil && e.repair.saturated() }

// Begin sends an exchange. It returns false if repair holds it back.
func (e *Exchanger) Begin(node Node, partner int, note uint32) bool {
	if settings := node.Settings(); settings.Unreliable {
		if e.repair != nil && !e.repair.begin(node, partner, e.id+1, note) {
			return false
		}
		e.id++
		node.SetAlarm(settings.RoundTrip, partner, e.id)
	}
	e.awaited = int32(partner) + 1
	node.SendNoted(partner, &messages.Exchange{Id: e.id, Value: node.Value()}, note)
	return true
}

// Alarm ends the wait for a reply, after one round trip.
func (e *Exchanger) Alarm(node Node, partner int, id uint32) {
	if id == e.id {
		e.awaited = 0
	}
	if e.repair != nil {
		e.repair.retry(node, partner, id)
	}
}

// Wants reports whether Receive must see the packet. Under repair every packet is a sign of life.
func (e *Exchanger) Wants(message proto.Message) bool {
	switch message.(type) {
	case *messages.Exchange, *messages.Reply:
		return true
	}
	return e.repair != nil
}

// Receive handles a packet.
func (e *Exchanger) Receive(node Node, from int, message proto.Message, note uint32) {
	if e.repair != nil {
		e.repair.hear(node, from)
	}
	switch message := message.(type) {
	case *messages.Exchange:
		e.answer(node, from, message.Id, message.Value, note)
	case *messages.Retry:
		e.answer(node, from, message.Id, message.Value, note)
	case *messages.Reply:
		if message.Addressee == 0 || int(message.Addressee)-1 == node.Index() {
			e.finish(node, from, message)
		}
	}
}

func (e *Exchanger) answer(node Node, initiator int, id uint32, theirs float64, note uint32) {
	own := node.Value()
	delta := (theirs - own) / 2
	// Two nodes that await each other would both move half way, twice, and so swap values.
	declined := int(e.awaited)-1 == initiator && node.Index() > initiator
	if declined {
		delta = 0
	}
	reply, fresh := &messages.Reply{Id: id}, true
	if e.repair != nil {
		delta, fresh = e.repair.take(node, initiator, delta, reply)
	} else {
		reply.Delta = delta
	}
	if fresh {
		node.SetValue(own + delta)
		node.Averaged(initiator, note, theirs, own, delta, declined)
	}
	if node.Scenario().Algorithm.Overheard {
		reply.Addressee, reply.Value = uint32(initiator)+1, node.Value()
		node.Broadcast(reply)
	} else {
		node.Send(initiator, reply)
	}
}

func (e *Exchanger) finish(node Node, partner int, reply *messages.Reply) {
	if reply.Id == e.id {
		e.awaited = 0
	}
	if e.repair != nil {
		e.repair.settle(node, partner, reply)
	} else {
		node.SetValue(node.Value() - reply.Delta)
	}
}
