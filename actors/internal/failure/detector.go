// Package failure detects dead neighbours by their silence, and says when a node must send a
// heartbeat so as not to be taken for dead itself. It is a pure state machine, and imports nothing of the project.
package failure

import (
	"slices"
	"time"
)

// Detector is one node's view of the neighbours that it watches. The zero value watches none.
type Detector struct {
	// watched is in ascending order of neighbour.
	watched       []watched
	lastBroadcast time.Duration
	// broadcastSinceTick is set if the node has broadcast since the end of its last tick.
	broadcastSinceTick bool
}

type watched struct {
	neighbour int32
	suspected bool
	heard     time.Duration
}

func (d *Detector) search(neighbour int) (int, bool) {
	return slices.BinarySearchFunc(d.watched, int32(neighbour), func(w watched, n int32) int { return int(w.neighbour - n) })
}

// Watch begins to watch a neighbour, as if it had just been heard.
func (d *Detector) Watch(neighbour int, now time.Duration) {
	if at, found := d.search(neighbour); !found {
		d.watched = slices.Insert(d.watched, at, watched{neighbour: int32(neighbour), heard: now})
	}
}

// Suspects reports whether the neighbour is held for dead.
func (d *Detector) Suspects(neighbour int) bool {
	at, found := d.search(neighbour)
	return found && d.watched[at].suspected
}

// Hear notes a sign of life, and reports whether it ends a suspicion.
func (d *Detector) Hear(neighbour int, now time.Duration) (restored bool) {
	at, found := d.search(neighbour)
	if !found {
		return false
	}
	w := &d.watched[at]
	restored = w.suspected
	w.heard, w.suspected = now, false
	return restored
}

// SuspectSilent suspects the neighbours that have been silent for longer than the timeout.
// It returns those that were not suspected before, in ascending order.
func (d *Detector) SuspectSilent(now, timeout time.Duration) (suspects []int) {
	for i := range d.watched {
		if w := &d.watched[i]; !w.suspected && now-w.heard > timeout {
			w.suspected = true
			suspects = append(suspects, int(w.neighbour))
		}
	}
	return suspects
}

// Recover tells a node that it was down, so that it does not blame its neighbours for the silence.
func (d *Detector) Recover(now time.Duration) {
	for i := range d.watched {
		d.watched[i].heard = now
	}
}

// Broadcast must follow every broadcast of the node, because any serves as a heartbeat.
func (d *Detector) Broadcast(now time.Duration) { d.lastBroadcast, d.broadcastSinceTick = now, true }

// EndTick reports whether the node must send a heartbeat now. It must if it has broadcast nothing
// since its last tick, nor for as long as an iteration takes.
func (d *Detector) EndTick(now, iteration time.Duration) (heartbeat bool) {
	heartbeat = !d.broadcastSinceTick && now-d.lastBroadcast > iteration
	d.broadcastSinceTick = false
	if heartbeat {
		d.lastBroadcast = now
	}
	return heartbeat
}
