package actors

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/actors/internal/control"
	"github.com/sample-greedy-gossip/sgg/actors/internal/remote"
)

// border carries packets between one worker's nodes and those of the others in a split run.
type border struct {
	// ctx ends with the worker's part in the run.
	ctx   context.Context
	place int32
	// crossings are by place, and nil for the worker's own.
	crossings []atomic.Pointer[crossing]
	// host is nil until the nodes are there, and owners is set before it.
	host   atomic.Pointer[host]
	owners []int32
}

// crossing is the line to one other worker.
type crossing struct {
	line *remote.Line
	// sent and arrived change only while a lane is locked, so that a report sees them with its ledger.
	sent, arrived atomic.Int64

	mutex  sync.Mutex
	outbox []*control.Packet
	filled chan struct{}
}

func borderName(run string, place int32) string { return fmt.Sprint(run, "/", place) }

func (b *border) add(place int32, line *remote.Line) *crossing {
	c := &crossing{line: line, filled: make(chan struct{}, 1)}
	b.crossings[place].Store(c)
	context.AfterFunc(b.ctx, line.Close)
	go b.forward(c)
	return c
}

// greetings is how many round trips are timed.
const greetings = 5

// greet calls another worker, and returns the usual round trip to it.
func (b *border) greet(station *remote.Station, join *control.Join, place int32) (time.Duration, error) {
	address, err := remote.ParseAddress(join.Workers[place])
	if err != nil {
		return 0, err
	}
	line, err := station.Call(b.ctx, address)
	if err != nil {
		return 0, err
	}
	c := b.add(place, line)
	var trips [greetings]time.Duration
	for i := range trips {
		start := time.Now()
		line.Send(&control.Message{Body: &control.Message_Greeting{Greeting: &control.Greeting{Run: borderName(join.Run, place), Place: b.place}}})
		if _, err := await(line); err != nil {
			return 0, err
		}
		trips[i] = time.Since(start)
	}
	go func() {
		_ = surviving(func() error { return b.admit(c) }) // the coordinator learns of a closed line from the reports
		line.Close()
	}()
	slices.Sort(trips[:])
	return trips[greetings/2], nil
}

// welcome serves the line of a worker that has greeted this one.
func (b *border) welcome(line *remote.Line, greeting *control.Message) error {
	c := b.add(greeting.GetGreeting().Place, line)
	line.Send(greeting)
	return b.admit(c)
}

// admit delivers what comes over a crossing, until it ends.
func (b *border) admit(c *crossing) error {
	for {
		message, err := await(c.line)
		switch h := b.host.Load(); {
		case message.GetGreeting() != nil:
			c.line.Send(message)
		case message.GetPackets() == nil || h == nil:
			return cmp.Or(err, errUnexpected)
		default:
			// No packet may arrive before it was sent, whatever the two machines' clocks say.
			h.wall.CatchUp(time.Duration(message.GetPackets().NowNs))
			for _, packet := range message.GetPackets().Packets {
				if err := b.deliver(h, c, packet); err != nil {
					return err
				}
			}
		}
	}
}

func (b *border) deliver(h *host, c *crossing, packet *control.Packet) error {
	gossip, err := decodeGossip(packet.Message)
	if err != nil {
		return err
	}
	if _, linked := slices.BinarySearch(h.scenario.Neighbours(int(packet.To)), packet.From); !linked || b.owners[packet.To] != b.place {
		return errUnexpected
	}
	lane := h.nodes[packet.To].lane
	lane.mutex.Lock()
	defer lane.mutex.Unlock()
	if c.line.Context().Err() == nil {
		c.arrived.Add(1)
		lane.now = max(lane.now, h.wall.Now())
		lane.begin(time.Duration(packet.AtNs), packet.To, clock.Label{From: clock.Source(packet.From), Number: packet.Number, Note: packet.Note}, gossip)
	}
	return nil
}

// forward sends, as one message, whatever has gathered in the outbox since the last.
func (b *border) forward(c *crossing) {
	for {
		select {
		case <-c.filled:
		case <-c.line.Context().Done():
			return
		}
		packets := &control.Packets{}
		c.mutex.Lock()
		packets.Packets, c.outbox = c.outbox, nil
		c.mutex.Unlock()
		if packets.NowNs = int64(b.host.Load().wall.Now()); len(packets.Packets) > 0 {
			c.line.Send(&control.Message{Body: &control.Message_Packets{Packets: packets}})
		}
	}
}

// borderQueue takes the packets for other workers' nodes out of a lane.
type borderQueue struct {
	realQueue
	border *border
}

func (q borderQueue) Push(at time.Duration, to int32, label clock.Label, message proto.Message) {
	owner := q.border.owners[to]
	if owner == q.border.place {
		q.realQueue.Push(at, to, label, message)
		return
	}
	q.lane.Underway-- // from here to its arrival, it is the difference of sent and arrived
	c := q.border.crossings[owner].Load()
	if c.line.Context().Err() != nil {
		q.lane.lose(to, label, message)
		return
	}
	packet := &control.Packet{AtNs: int64(at), From: int32(label.From), To: to, Number: label.Number, Note: label.Note, Message: encodeGossip(message)}
	c.sent.Add(1)
	c.mutex.Lock()
	c.outbox = append(c.outbox, packet)
	c.mutex.Unlock()
	select {
	case c.filled <- struct{}{}:
	default:
	}
}
