package actors

import (
	"time"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/internal/measure"
)

// The bits of node.down. A node is up when neither the script nor churn keeps it off.
const (
	downByScript = 1 << iota
	downByChurn
)

// switchPower crashes the node, or brings it back with its old state. An event's number is its
// place in the script, or that of the spell of churn that it ends.
func (n *node) switchPower(event *clock.Event) {
	lane, wasDown := n.lane, n.down != 0
	if event.From == clock.Churn {
		n.down ^= downByChurn
		n.scheduleChurn(event.At, event.Number+1)
	} else {
		lane.Switches, lane.News = lane.Switches+1, true
		if n.down &^= downByScript; lane.scenario.Faults.Switches[event.Number].Down {
			n.down |= downByScript
		}
	}
	switch isDown := n.down != 0; {
	case isDown && !wasDown:
		lane.Note(measure.Record{At: lane.now, What: measure.Crash, By: n.index, Node: n.index})
	case wasDown && !isDown:
		lane.Note(measure.Record{At: lane.now, What: measure.Recover, By: n.index, Node: n.index})
		n.exchanger.Recovered(n)
		held := n.held
		n.held = nil
		for i := range held {
			n.timeout(&held[i])
		}
	}
}

func (n *node) scheduleChurn(from time.Duration, spell uint32) {
	s := n.lane.scenario
	if end := from + s.UntilChurn(int(n.index), spell); end < s.Limits.Deadline() {
		n.lane.queue.Push(end, n.index, clock.Label{From: clock.Churn, Number: spell}, nil)
	}
}
