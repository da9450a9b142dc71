package actors

import (
	"time"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/actors/protocol"
	"github.com/sample-greedy-gossip/sgg/internal/keyed"
	"github.com/sample-greedy-gossip/sgg/internal/measure"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// This file is the node as its protocol and its exchanges see it: protocol.Node and pairwise.Node
// document the methods. Sending is in link.go.

func (n *node) Index() int                        { return int(n.index) }
func (n *node) Neighbours() []int32               { return n.lane.scenario.Neighbours(int(n.index)) }
func (n *node) Degree(other int) int              { return len(n.lane.scenario.Neighbours(other)) }
func (n *node) Position(other int) protocol.Point { return n.lane.scenario.Positions[other] }
func (n *node) Settings() *protocol.Settings      { return &n.lane.scenario.Settings }
func (n *node) Scenario() *scenario.Scenario      { return n.lane.scenario }
func (n *node) Now() time.Duration                { return n.lane.now }
func (n *node) Ticks() uint32                     { return n.ticks }
func (n *node) Value() float64                    { return n.value }
func (n *node) Random() float64                   { return n.draw().Float() }
func (n *node) CountLate()                        { n.lane.LateOffers++ }

func (n *node) Stopping() bool {
	return n.lane.halted || n.lane.now > n.lane.scenario.Limits.Deadline()
}

func (n *node) SetValue(value float64) {
	n.value = value
	n.lane.Set(n.index, value)
}

func (n *node) draw() keyed.Key {
	n.draws++
	return n.lane.scenario.Turn(int(n.index), n.ticks).Own(n.draws - 1)
}

// maxRedraws ends the search for a trusted neighbour where there is hardly any.
const maxRedraws = 32

func (n *node) RandomNeighbour() (neighbour int) {
	neighbours := n.Neighbours()
	for range maxRedraws {
		if neighbour = int(neighbours[n.draw().Below(len(neighbours))]); !n.exchanger.Suspects(neighbour) {
			break
		}
	}
	return neighbour
}

func (n *node) Sample(initiator int, probe uint32, neighbour int) float64 {
	return n.lane.scenario.Turn(initiator, probe).Sample(neighbour)
}

// lastResort is the note of a timer so long that it can only be for giving up on a lost message.
// A run that is stopping waits for neither these nor alarms, or idle time would count in its result.
const lastResort = 1

func (n *node) After(delay time.Duration, id uint32) {
	at, label := n.lane.now+max(delay, 0), clock.Label{From: clock.Timer, Number: id}
	if s := n.Settings(); s.Unreliable && delay > s.Window+s.RoundTrip {
		label.Note = lastResort
		n.lane.queue.Push(at, n.index, label, nil)
	} else {
		n.lane.begin(at, n.index, label, nil)
	}
}

func (n *node) SetAlarm(delay time.Duration, partner int, id uint32) {
	n.lane.queue.Push(n.lane.now+delay, n.index, clock.Label{From: clock.Alarm, Number: id, Note: uint32(partner)}, nil)
}

// An exchange's note holds the number of offers above the choice.
const choiceBits = 3

func (n *node) Average(partner int, choice protocol.Choice, offers int) {
	if !n.exchanger.Begin(n, partner, uint32(offers)<<choiceBits|uint32(choice)) {
		n.lane.SkippedTicks++
	}
}

func (n *node) Averaged(initiator int, note uint32, theirs, own, delta float64, declined bool) {
	n.complete(&measure.Record{
		Node: int32(initiator), Peer: n.index, Choice: protocol.Choice(note % (1 << choiceBits)), Offers: int32(note >> choiceBits),
		NodeValue: theirs, PartnerValue: own, Delta: delta, Declined: declined,
	})
}

func (n *node) Complete(iteration protocol.Iteration) {
	n.complete(&measure.Record{
		Node: int32(iteration.Node), Peer: int32(iteration.Partner), Choice: iteration.Choice,
		NodeValue: iteration.NodeValue, PartnerValue: iteration.PartnerValue, Delta: iteration.Delta,
	})
}

func (n *node) complete(record *measure.Record) {
	lane := n.lane
	if lane.News = true; lane.scenario.Algorithm.CountsRounds {
		n.rounds++
		lane.Rounds, record.Iteration = max(lane.Rounds, n.rounds), n.rounds
	} else {
		lane.Iterations++
	}
	record.What = measure.Exchange
	lane.note(n.index, record)
}

func (n *node) Retried(partner int) {
	n.lane.Retries++
	n.lane.note(n.index, &measure.Record{What: measure.Retry, Node: n.index, Peer: int32(partner)})
}

func (n *node) Judged(neighbour int, suspected bool, gain float64) {
	record := measure.Record{What: measure.Restore, Node: n.index, Peer: int32(neighbour), Delta: gain}
	if suspected {
		record.What = measure.Suspect
		n.lane.Suspicions++
	}
	n.lane.note(n.index, &record)
}
