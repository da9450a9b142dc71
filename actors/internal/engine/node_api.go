package engine

import (
	"slices"
	"time"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/actors/internal/exchange"
	"github.com/sample-greedy-gossip/sgg/actors/protocol"
	"github.com/sample-greedy-gossip/sgg/internal/keyed"
	"github.com/sample-greedy-gossip/sgg/internal/measure/ledger"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// This file is the node as its protocol and its exchanges see it: protocol.Node and exchange.Node
// document the methods. Sending is in send.go.

func (n *node) Index() int                        { return int(n.index) }
func (n *node) Position(other int) protocol.Point { return n.shard.scenario.Positions[other] }
func (n *node) Settings() *protocol.Settings      { return &n.shard.scenario.Settings }
func (n *node) Scenario() *scenario.Scenario      { return n.shard.scenario }
func (n *node) Now() time.Duration                { return n.shard.now }
func (n *node) Ticks() uint32                     { return n.ticks }
func (n *node) Value() float64                    { return n.value }
func (n *node) Random() float64                   { return n.draw().Float() }
func (n *node) CountLate()                        { n.shard.LateOffers++ }

func (n *node) Neighbours() []int32 {
	if motion := n.shard.motion; motion != nil {
		return motion[n.index].neighbours
	}
	return n.shard.scenario.Neighbours(int(n.index))
}

func (n *node) Degree(other int) int {
	switch motion := n.shard.motion; {
	case motion == nil:
		return len(n.shard.scenario.Neighbours(other))
	case other == int(n.index):
		return len(motion[other].neighbours)
	default:
		return int(motion[other].degree.Load())
	}
}

func (n *node) Linked(other int) bool { return n.shard.motion == nil || n.isNeighbour(other) }

func (n *node) isNeighbour(other int) bool {
	_, found := slices.BinarySearch(n.Neighbours(), int32(other))
	return found
}

func (n *node) Stopping() bool {
	return n.shard.halted || n.shard.now > n.shard.scenario.Limits.Deadline()
}

func (n *node) SetValue(value float64) {
	n.value = value
	n.shard.SetAt(n.shard.now, n.index, value)
}

func (n *node) draw() keyed.Key {
	n.draws++
	return n.shard.scenario.Turn(int(n.index), n.ticks).Own(n.draws - 1)
}

// maxRedraws ends the search for a trusted neighbour where there is hardly any.
const maxRedraws = 32

func (n *node) RandomNeighbour() (neighbour int) {
	neighbours := n.Neighbours()
	if len(neighbours) == 0 {
		return protocol.NoPartner
	}
	for range maxRedraws {
		neighbour = int(neighbours[n.draw().Below(len(neighbours))])
		if !n.exchanger.Suspects(neighbour) {
			break
		}
	}
	return neighbour
}

func (n *node) Sample(initiator int, probe uint32, neighbour int) float64 {
	return n.shard.scenario.Turn(initiator, probe).Sample(neighbour)
}

func (n *node) After(delay time.Duration, id uint32) {
	if !n.shard.links.Admits() {
		return
	}
	label := clock.Label{From: clock.Timer, Number: id, Note: blockingTimer}
	if s := n.Settings(); s.Unreliable && delay > s.Window+s.RoundTrip {
		label.Note = nonBlockingTimer
	} else {
		n.shard.InFlight++
	}
	n.shard.queue.Push(n.shard.now+max(delay, 0), n.index, label, nil)
}

func (n *node) SetAlarm(delay time.Duration, partner int, id uint32) {
	n.shard.queue.Push(n.shard.now+delay, n.index, clock.Label{From: clock.Alarm, Number: id, Note: alarmNote(partner)}, nil)
}

func (n *node) Average(partner int, choice protocol.Choice, offers int) {
	if !n.Linked(partner) || !n.exchanger.Begin(n, partner, exchange.NewPick(choice, offers)) {
		n.shard.SkippedTicks++
	}
}

func (n *node) Averaged(initiator int, pick exchange.Pick, theirs, own, delta float64, declined bool) {
	n.complete(&ledger.Record{
		Node: int32(initiator), Peer: n.index, Choice: pick.Choice(), Offers: pick.Offers(),
		NodeValue: theirs, PartnerValue: own, Delta: delta, Declined: declined,
	})
}

func (n *node) Complete(iteration protocol.Iteration) {
	n.complete(&ledger.Record{
		Node: int32(iteration.Node), Peer: int32(iteration.Partner), Choice: iteration.Choice,
		NodeValue: iteration.NodeValue, PartnerValue: iteration.PartnerValue, Delta: iteration.Delta,
	})
}

func (n *node) complete(record *ledger.Record) {
	shard := n.shard
	shard.Dirty = true
	if shard.scenario.Algorithm.CountsRounds {
		n.rounds++
		shard.Rounds, record.Iteration = max(shard.Rounds, n.rounds), n.rounds
	} else {
		shard.Iterations++
	}
	record.What = ledger.Exchange
	shard.note(n.index, record)
}

func (n *node) Retried(partner int) {
	n.shard.Retries++
	n.shard.note(n.index, &ledger.Record{What: ledger.Retry, Node: n.index, Peer: int32(partner)})
}

func (n *node) SuspicionChanged(neighbour int, suspected bool, gain float64) {
	record := ledger.Record{What: ledger.Restore, Node: n.index, Peer: int32(neighbour), Delta: gain}
	if suspected {
		record.What = ledger.Suspect
		n.shard.Suspicions++
	}
	n.shard.note(n.index, &record)
}
