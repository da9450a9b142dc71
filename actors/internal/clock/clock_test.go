package clock

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/keyed"
)

// chatterer answers each tick with packets and timers that depend on all it has seen, and so on their order.
type chatterer struct {
	index, nodes int32
	least        time.Duration
	queue        Queue
	state        keyed.Key
	sent         uint32
	seen         []Event
}

func (c *chatterer) InvokeUserMessage(message any) {
	event := *message.(*Event)
	c.seen, c.state = append(c.seen, event), c.state.At(uint64(event.At)+uint64(event.From))
	if event.From != Tick {
		return
	}
	// Times on a coarse grid make many ties.
	delay := func(n uint64, steps int) time.Duration {
		return c.least / 2 * time.Duration(c.state.At(n).Below(steps))
	}
	c.queue.Push(event.At+1+delay(0, 200), c.index, Label{From: Tick}, nil)
	c.queue.Push(event.At+delay(1, 3), c.index, Label{From: Timer}, nil)
	for n := range uint64(c.state.Below(12)) {
		c.sent++
		to := int32(c.state.At(100+n).Below(int(c.nodes))) * int32(n%3) / 2 // node 0 is a hub
		c.queue.Push(event.At+c.least+delay(2+n, []int{4, 300}[n%2]), to, Label{From: Source(c.index), Number: c.sent}, nil)
	}
}

func chatter(t *testing.T, nodes int, least time.Duration, newClock func([]Mailbox) Virtual) [][]Event {
	t.Helper()
	mailboxes, end := make([]Mailbox, nodes), 300*least
	virtual := newClock(mailboxes)
	defer virtual.Close()
	for shard := range virtual.Shards() {
		first, last, queue := virtual.Shard(shard)
		for node := first; node < last; node++ {
			mailboxes[node] = &chatterer{index: int32(node), nodes: int32(nodes), least: least, queue: queue, state: keyed.Key(node)}
			queue.Push(1, int32(node), Label{From: Tick}, nil)
		}
	}
	for now := time.Duration(0); now <= end; {
		var failure *Panic
		if now, failure = virtual.Step(0, new(false)); failure != nil {
			t.Fatal(failure)
		}
	}
	var seen [][]Event
	for _, mailbox := range mailboxes {
		seen = append(seen, slices.DeleteFunc(mailbox.(*chatterer).seen, func(e Event) bool { return e.At >= end }))
	}
	return seen
}

func TestLookaheadDeliversWhatSerialDoes(t *testing.T) {
	for _, nodes := range []int{1, 9, 600} {
		for _, least := range []time.Duration{2, 999_983, 100 * time.Hour} {
			want := chatter(t, nodes, least, func(m []Mailbox) Virtual { return NewSerial(m, false, time.Millisecond, nil, neverBreakOff) })
			for _, threads := range []int{1, 2, 7} {
				t.Run(fmt.Sprint(nodes, least, threads), func(t *testing.T) {
					got := chatter(t, nodes, least, func(m []Mailbox) Virtual {
						return NewLookahead(m, least, threads, func(_, _ *Event, _ int32) {}, neverBreakOff)
					})
					for node := range want {
						if len(got[node]) == 0 || !slices.Equal(got[node], want[node]) {
							t.Fatalf("node %d got %d events, and %d from the serial clock, or in another order", node, len(got[node]), len(want[node]))
						}
					}
				})
			}
		}
	}
}

type mailboxFunc func(*Event)

func (f mailboxFunc) InvokeUserMessage(event any) { f(event.(*Event)) }

func TestTicksThatShareAnInstant(t *testing.T) {
	for together, want := range map[bool]string{
		false: "tick0 packet1 timer0 | tick1 packet0 timer1 | ",
		true:  "tick0 tick1 packet1 packet0 timer0 timer1 | ",
	} {
		var serial *Serial
		got := ""
		node := mailboxFunc(func(event *Event) {
			got += fmt.Sprint(map[Source]string{0: "packet", 1: "packet", Timer: "timer", Tick: "tick"}[event.From], event.To, " ")
			if event.From == Tick {
				serial.Push(event.At, event.To, Label{From: Timer}, nil)
				serial.Push(event.At, 1-event.To, Label{From: Source(event.To)}, nil)
			}
		})
		serial = NewSerial([]Mailbox{node, node}, together, time.Millisecond, nil, neverBreakOff)
		serial.Push(5, 1, Label{From: Tick}, nil)
		serial.Push(5, 0, Label{From: Tick}, nil)
		for serial.Horizon() != never {
			serial.Step(0, new(false))
			got += "| "
		}
		if got != want {
			t.Errorf("together %v: %s", together, got)
		}
	}
}

func neverBreakOff(int, int) bool { return false }
