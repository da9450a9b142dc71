package engine

import (
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/actors/internal/exchange"
	"github.com/sample-greedy-gossip/sgg/actors/internal/link"
	"github.com/sample-greedy-gossip/sgg/actors/protocol"
	"github.com/sample-greedy-gossip/sgg/internal/measure/ledger"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// node is the actor for one node of the network, on either clock. It turns events into steps of
// its protocol. What most deliveries touch comes first, to share a cache line.
type node struct {
	shard    *shard
	protocol protocol.Protocol
	value    float64
	index    int32
	// down has a bit for each thing that keeps the node off.
	down          uint8
	transmissions int64
	received      int64
	exchanger     exchange.Exchanger

	ticks uint32
	// draws counts the node's own random numbers since its last tick.
	draws  uint32
	rounds int64
	// held are the timers that ran out while the node was down.
	held []clock.Event
	_    [8]byte // makes a node two whole cache lines
}

// Receive handles one event.
func (n *node) Receive(ctx actor.Context) {
	message := ctx.Message()
	if event, ok := message.(*clock.Event); ok {
		n.shard.now = event.At
		n.handle(event)
	} else if event, ok := message.(*posted); ok {
		n.receiveConcurrently(event)
	}
}

func (n *node) handle(event *clock.Event) {
	if !event.From.IsPacket() {
		n.handleOwn(event)
		return
	}
	shard := n.shard
	shard.InFlight--
	if n.down != 0 {
		shard.links.Lose(shard.now, n.index, event, ledger.ReceiverDown)
		return
	}
	if shard.motion != nil && !n.stillHears(int(event.From)) {
		shard.links.Lose(shard.now, n.index, event, ledger.OutOfRange)
		return
	}
	if shard.Detail == ledger.Packets {
		shard.links.Arrive(shard.now, event)
	}
	shard.Events++
	n.received++
	if event.Note&link.Duplicate != 0 && shard.scenario.Algorithm.DropsRepeats {
		return
	}
	shard.sender = int(event.From)
	if n.exchanger.Wants(int(event.From), event.Message) {
		n.exchanger.Receive(n, int(event.From), event.Message, exchange.Pick(event.Note&^link.AllMarks))
	}
	n.protocol.Receive(n, int(event.From), event.Message)
	shard.sender = -1
	if event.Note&link.Reusable != 0 {
		shard.links.Reuse(event.Message)
	}
}

// handleOwn handles the events that come from no other node.
func (n *node) handleOwn(event *clock.Event) {
	switch event.From {
	case clock.Tick:
		n.tick(event.At)
	case clock.Script, clock.Churn:
		n.crashOrRecover(event)
	case clock.Link:
		n.toggleLink(int32(event.Number))
	case clock.Reading:
		n.changeReading(event.Number)
	case clock.Wake:
	case clock.Deferred:
		n.sendDeferred(event)
	default:
		if event.From == clock.Timer && event.Note == blockingTimer {
			n.shard.InFlight--
		}
		n.timeout(event)
	}
}

// tick keeps the clock going even when the node ignores it, so that one seed means one set of
// tick times whatever else differs.
func (n *node) tick(due time.Duration) {
	shard := n.shard
	n.ticks, n.draws = n.ticks+1, 0
	if shard.motion != nil && len(n.Neighbours()) == 0 {
		shard.motion[n.index].dormant = true
		return
	}
	if !shard.ticksEnded {
		n.scheduleTick(due)
	}
	if shard.halted || n.down != 0 || due > shard.scenario.Limits.Deadline() {
		return
	}
	shard.Events++
	switch {
	case len(n.Neighbours()) == 0:
		return
	case n.exchanger.Busy() || n.protocol.Busy():
		shard.SkippedTicks++
	default:
		n.protocol.Tick(n)
	}
	n.exchanger.Ticked(n)
}

func (n *node) scheduleTick(last time.Duration) {
	next := min(last, scenario.EndOfTime) + n.shard.scenario.UntilTick(int(n.index), n.ticks)
	n.shard.queue.Push(next, n.index, clock.Label{From: clock.Tick}, nil)
}

func (n *node) timeout(timer *clock.Event) {
	if n.down != 0 {
		n.held = append(n.held, *timer)
		return
	}
	n.shard.Events++
	if timer.From == clock.Alarm {
		n.exchanger.Alarm(n, int(timer.Note), timer.Number)
	} else {
		n.protocol.Timeout(n, timer.Number)
	}
}
