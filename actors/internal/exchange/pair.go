package exchange

import "github.com/sample-greedy-gossip/sgg/messages"

// Begin sends an exchange to one partner. It returns false if repair holds it back.
func (e *Exchanger) Begin(node Node, partner int, pick Pick) bool {
	if settings := node.Settings(); settings.Unreliable {
		if e.repair != nil && !e.repair.open(node, partner, e.id+1, pick) {
			return false
		}
		e.id++
		node.SetAlarm(settings.ReplyTimeout, partner, e.id)
	}
	e.awaited = int32(partner) + 1
	node.SendPicked(partner, &messages.Exchange{Id: e.id, Value: node.Value()}, pick)
	return true
}

// answer is the partner's side: it takes half the gap, and says so.
func (e *Exchanger) answer(node Node, initiator int, id uint32, theirs float64, pick Pick) {
	own := node.Value()
	delta := (theirs - own) / 2
	// Two nodes that await each other would both move half way, twice, and so swap values.
	declined := int(e.awaited)-1 == initiator && node.Index() > initiator
	if declined {
		delta = 0
	}
	reply, isNew := &messages.Reply{Id: id}, true
	if e.repair == nil {
		reply.Delta = delta
	} else {
		l := e.repair.use(node, initiator)
		isNew = l.isNew(id)
		if isNew {
			delta = l.take(id, delta)
		}
		reply.Id, reply.Total = l.applied, l.taken
	}
	if isNew {
		node.SetValue(own + delta)
		node.Averaged(initiator, pick, theirs, own, delta, declined)
	}
	if node.Scenario().Algorithm.Overheard {
		reply.Addressee, reply.Value = uint32(initiator)+1, node.Value()
		node.Broadcast(reply)
	} else {
		node.Send(initiator, reply)
	}
}

// finish is the initiator's side: it gives up what the partner took.
func (e *Exchanger) finish(node Node, partner int, reply *messages.Reply) {
	if reply.Id == e.id {
		e.awaited = 0
	}
	if e.repair != nil {
		e.repair.settle(node, partner, reply.Id, reply.Total)
	} else {
		node.SetValue(node.Value() - reply.Delta)
	}
}
