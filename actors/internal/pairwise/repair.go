package pairwise

import (
	"slices"
	"time"

	"github.com/sample-greedy-gossip/sgg/messages"
)

// repair keeps the sum through lost, repeated and reordered messages, by running totals. At all times
//
//	value = initial value + the sum, over links not suspected, of taken - given.
type repair struct {
	// links are those that have been used, in ascending order of neighbour.
	links []link
	// unanswered counts the exchanges being retried.
	unanswered int
	detector
}

type link struct {
	neighbour int32
	// taken is all that this node has taken from the neighbour, up to its exchange `applied`.
	// given is the newest such total that the neighbour has reported.
	taken, given float64
	applied      uint32

	// open is the id of this node's unanswered exchange on the link, or 0.
	open, note uint32
	retries    uint8
	// parked is set when retries have stopped because the neighbour is suspected.
	parked, suspected bool
	heard             time.Duration
}

// maxUnanswered bounds how many partners can have taken from a value that the node has not yet
// lowered. Each takes half a gap, so with more than two the node can overshoot further than it began.
const maxUnanswered = 2

// backOffSteps is how often the pause between retries doubles, before it reaches one tick period.
const backOffSteps = 4

// EnableRepair turns repair on, before the first event.
func (e *Exchanger) EnableRepair() { e.repair = &repair{} }

func (r *repair) saturated() bool { return r.unanswered >= maxUnanswered }

func (r *repair) search(neighbour int) (int, bool) {
	return slices.BinarySearchFunc(r.links, int32(neighbour), func(l link, n int32) int { return int(l.neighbour - n) })
}

// find returns nil for a link that was never used.
func (r *repair) find(neighbour int) *link {
	if at, found := r.search(neighbour); found {
		return &r.links[at]
	}
	return nil
}

func (r *repair) use(node Node, neighbour int) *link {
	at, found := r.search(neighbour)
	if !found {
		r.links = slices.Insert(r.links, at, link{neighbour: int32(neighbour), heard: node.Now()})
	}
	return &r.links[at]
}

// begin opens an exchange, unless the partner is suspected or the last one with it is still open.
func (r *repair) begin(node Node, partner int, id, note uint32) bool {
	l := r.use(node, partner)
	if l.suspected || l.open != 0 {
		return false
	}
	l.open, l.note, l.retries = id, note, 0
	r.unanswered++
	return true
}

func (r *repair) retry(node Node, partner int, id uint32) {
	l := r.find(partner)
	if l.open != id {
		return
	}
	if l.parked = l.suspected; l.parked {
		return
	}
	pause := node.Scenario().Clocks.Period(node.Index()) >> (backOffSteps - l.retries)
	if node.SetAlarm(node.Settings().RoundTrip+pause, partner, id); node.Stopping() {
		return
	}
	l.retries = min(l.retries+1, backOffSteps)
	node.Retried(partner)
	node.SendNoted(partner, &messages.Retry{Id: id, Value: node.Value()}, l.note)
}

// take applies the exchange that the reply answers, unless it is a repeat, and puts the total in
// the reply. It returns the delta as the total's rounding leaves it, so that both ends move alike.
func (r *repair) take(node Node, initiator int, delta float64, reply *messages.Reply) (taken float64, fresh bool) {
	l := r.use(node, initiator)
	if fresh = reply.Id > l.applied; fresh {
		total := l.taken + delta
		taken, l.taken, l.applied = total-l.taken, total, reply.Id
	}
	reply.Id, reply.Total = l.applied, l.taken
	return taken, fresh
}

// settle applies a total, unless it is one that the node has already seen.
func (r *repair) settle(node Node, partner int, reply *messages.Reply) {
	if l := r.find(partner); l != nil && l.open != 0 && reply.Id == l.open {
		node.SetValue(node.Value() - (reply.Total - l.given))
		l.given, l.open = reply.Total, 0
		r.unanswered--
	}
}
