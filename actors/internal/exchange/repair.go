package exchange

import (
	"slices"

	"github.com/sample-greedy-gossip/sgg/actors/internal/failure"
	"github.com/sample-greedy-gossip/sgg/messages"
)

// repair keeps the sum where messages can be lost. It retries each exchange until it is answered,
// and keeps running totals on every link that has been used.
type repair struct {
	// links are in ascending order of neighbour.
	links []link
	// unanswered counts the exchanges that are being retried.
	unanswered int
	detector   failure.Detector
}

type link struct {
	totals
	neighbour int32
	// open is the id of this node's unanswered exchange on the link, or 0.
	open    uint32
	pick    Pick
	retries uint8
	// parked is set when retries have stopped because the neighbour is suspected.
	parked bool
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
		r.links = slices.Insert(r.links, at, link{neighbour: int32(neighbour)})
		r.detector.Watch(neighbour, node.ListeningTime())
	}
	return &r.links[at]
}

// open opens an exchange, unless the partner is suspected or the last one with it is still open.
func (r *repair) open(node Node, partner int, id uint32, pick Pick) bool {
	l := r.use(node, partner)
	if l.open != 0 || r.detector.Suspects(partner) {
		return false
	}
	l.open, l.pick, l.retries = id, pick, 0
	r.unanswered++
	return true
}

// retry repeats an exchange that is still open, and sets the alarm for the next time.
func (r *repair) retry(node Node, partner int, id uint32) {
	l := r.find(partner)
	if l.open != id {
		return
	}
	l.parked = r.detector.Suspects(partner)
	if l.parked {
		return
	}
	pause := node.Scenario().Clocks.Period(node.Index()) >> (backOffSteps - l.retries)
	node.SetAlarm(node.Settings().RoundTrip+pause, partner, id)
	if node.Stopping() {
		return
	}
	l.retries = min(l.retries+1, backOffSteps)
	node.Retried(partner)
	node.SendPicked(partner, &messages.Retry{Id: id, Value: node.Value()}, l.pick)
}

// settle applies the total that answers the open exchange. Any other is a repeat.
func (r *repair) settle(node Node, partner int, id uint32, total float64) {
	if l := r.find(partner); l != nil && l.open != 0 && id == l.open {
		node.SetValue(node.Value() - l.give(total))
		l.open = 0
		r.unanswered--
	}
}
