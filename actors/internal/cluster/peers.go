package cluster

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster/control"
	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster/transport"
	"github.com/sample-greedy-gossip/sgg/actors/internal/engine"
)

// peerRouter carries packets between one worker's nodes and those of the others in a split run.
type peerRouter struct {
	// ctx ends with the worker's part in the run.
	ctx   context.Context
	place int32
	// timeout is how long another worker may be silent.
	timeout time.Duration
	// links are by place, and nil for the worker's own.
	links []atomic.Pointer[peerLink]
	// nodes is nil until they are running, and owners is set before it.
	nodes  atomic.Pointer[engine.Part]
	owners []int32
}

// peerLink is the connection to one other worker.
type peerLink struct {
	conn *transport.Conn
	// sent and arrived change only while a node could not run, so that a report sees them together with its counts.
	sent, arrived atomic.Int64

	mutex  sync.Mutex
	outbox []*control.Packet
	filled chan struct{}
}

func routerName(run string, place int32) string { return fmt.Sprint(run, "/", place) }

func (r *peerRouter) add(place int32, conn *transport.Conn) *peerLink {
	conn.Tolerate(r.timeout, nil)
	link := &peerLink{conn: conn, filled: make(chan struct{}, 1)}
	r.links[place].Store(link)
	context.AfterFunc(r.ctx, conn.Close)
	go r.forward(link)
	return link
}

// greetings is how many round trips are timed.
const greetings = 5

// greet calls another worker, and returns the usual round trip to it.
func (r *peerRouter) greet(endpoint *transport.Endpoint, join *control.Join, place int32) (time.Duration, error) {
	address, err := transport.ParseAddress(join.Workers[place])
	if err != nil {
		return 0, err
	}
	conn, err := endpoint.Call(r.ctx, address)
	if err != nil {
		return 0, err
	}
	link := r.add(place, conn)
	var trips [greetings]time.Duration
	for i := range trips {
		start := time.Now()
		conn.Send(&control.Message{Body: &control.Message_Greeting{Greeting: &control.Greeting{Run: routerName(join.Run, place), Place: r.place}}})
		if _, err := await(conn); err != nil {
			return 0, err
		}
		trips[i] = time.Since(start)
	}
	go func() {
		_ = catchPanic(func() error { return r.admit(link) }) // the coordinator learns of a closed connection from the reports
		conn.Close()
	}()
	slices.Sort(trips[:])
	return trips[greetings/2], nil
}

// welcome serves the connection of a worker that has greeted this one.
func (r *peerRouter) welcome(conn *transport.Conn, greeting *control.Message) error {
	link := r.add(greeting.GetGreeting().Place, conn)
	conn.Send(greeting)
	return r.admit(link)
}

// admit delivers what comes over a peerLink, until it ends.
func (r *peerRouter) admit(link *peerLink) error {
	for {
		message, err := await(link.conn)
		switch nodes := r.nodes.Load(); {
		case message.GetGreeting() != nil:
			link.conn.Send(message)
		case message.GetPackets() == nil || nodes == nil:
			return cmp.Or(err, errUnexpected)
		default:
			// No packet may arrive before it was sent, whatever the two machines' clocks say.
			nodes.CatchUp(time.Duration(message.GetPackets().NowNs))
			for _, packet := range message.GetPackets().Packets {
				if err := r.deliver(nodes, link, packet); err != nil {
					return err
				}
			}
		}
	}
}

func (r *peerRouter) deliver(nodes *engine.Part, link *peerLink, packet *control.Packet) error {
	gossip, err := decodeGossip(packet.Message)
	if err != nil {
		return err
	}
	label := clock.Label{From: clock.Source(packet.From), Number: packet.Number, Note: packet.Note}
	return nodes.Accept(&clock.Event{At: time.Duration(packet.AtNs), To: packet.To, Label: label, Message: gossip}, func() bool {
		if link.conn.Context().Err() != nil {
			return false
		}
		link.arrived.Add(1)
		return true
	})
}

// forward sends, as one message, whatever has gathered in the outbox since the last.
func (r *peerRouter) forward(link *peerLink) {
	for {
		select {
		case <-link.filled:
		case <-link.conn.Context().Done():
			return
		}
		packets := &control.Packets{}
		link.mutex.Lock()
		packets.Packets, link.outbox = link.outbox, nil
		link.mutex.Unlock()
		packets.NowNs = int64(r.nodes.Load().Now())
		if len(packets.Packets) > 0 {
			link.conn.Send(&control.Message{Body: &control.Message_Packets{Packets: packets}})
		}
	}
}

// IsRemote reports whether another worker runs the node.
func (r *peerRouter) IsRemote(node int32) bool { return r.owners[node] != r.place }

// Send queues a packet for the worker that runs its receiver. It returns false if that worker is lost.
func (r *peerRouter) Send(event *clock.Event) bool {
	link := r.links[r.owners[event.To]].Load()
	if link.conn.Context().Err() != nil {
		return false
	}
	packet := &control.Packet{
		AtNs: int64(event.At), From: int32(event.From), To: event.To, Number: event.Number, Note: event.Note, Message: encodeGossip(event.Message),
	}
	link.sent.Add(1)
	link.mutex.Lock()
	link.outbox = append(link.outbox, packet)
	link.mutex.Unlock()
	select {
	case link.filled <- struct{}{}:
	default:
	}
	return true
}
