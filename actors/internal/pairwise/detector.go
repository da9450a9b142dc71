package pairwise

import (
	"time"

	"github.com/sample-greedy-gossip/sgg/messages"
)

// detector is the state that failure detection needs beside that of each link. A node learns of
// trouble only by silence, so it must not fall silent itself.
type detector struct {
	lastBroadcast time.Duration
	// spoke is set if the node has broadcast since the end of its last tick.
	spoke bool
}

// Broadcasting must see every broadcast, because any serves as a heartbeat.
func (e *Exchanger) Broadcasting(node Node) {
	if e.repair != nil {
		e.repair.lastBroadcast, e.repair.spoke = node.Now(), true
	}
}

// Suspects reports whether the neighbour is held for dead.
func (e *Exchanger) Suspects(neighbour int) bool {
	if e.repair == nil {
		return false
	}
	l := e.repair.find(neighbour)
	return l != nil && l.suspected
}

// Ticked must follow every tick, skipped or not. It suspects silent neighbours, and sends a
// heartbeat if the node has been silent for longer than an iteration takes.
func (e *Exchanger) Ticked(node Node) {
	r := e.repair
	if r == nil {
		return
	}
	for i := range r.links {
		if l := &r.links[i]; !l.suspected && node.Now()-l.heard > node.Scenario().Repair.FailureTimeout {
			r.judge(node, l, true)
		}
	}
	if settings := node.Settings(); !r.spoke && node.Now()-r.lastBroadcast > settings.Window+settings.RoundTrip {
		node.Broadcast(&messages.Heartbeat{})
	}
	r.spoke = false
}

// Recovered tells a node that it was down, so that it does not blame its neighbours for the silence.
func (e *Exchanger) Recovered(node Node) {
	if e.repair != nil {
		for i := range e.repair.links {
			e.repair.links[i].heard = node.Now()
		}
	}
}

func (r *repair) hear(node Node, neighbour int) {
	l := r.find(neighbour)
	if l == nil {
		return
	}
	if l.heard = node.Now(); l.suspected {
		if r.judge(node, l, false); l.parked {
			r.retry(node, neighbour, l.open)
		}
	}
}

// judge takes back all that ever crossed the link, or restores it.
func (r *repair) judge(node Node, l *link, suspected bool) {
	gain, retried := l.taken-l.given, 1
	if l.suspected = suspected; suspected {
		gain, retried = -gain, -1
	}
	if l.open != 0 {
		r.unanswered += retried
	}
	node.SetValue(node.Value() + gain)
	node.Judged(int(l.neighbour), suspected, gain)
}
