package transport

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster/control"
)

const (
	// A batch of frames stays well under the 4 MiB above which gRPC would drop it.
	chunkBytes    = 32 << 10
	framesInBatch = 16
	// maxMessageBytes is protobuf's own limit.
	maxMessageBytes = 1<<31 - 1
)

// Why a connection ends.
var (
	errHungUp = errors.New("the connection was closed")
	errBroken = errors.New("the connection broke")
	// ErrSuspended takes the place of errBroken when this process gave the peer cause to hang up.
	ErrSuspended = errors.New("this process was suspended")
)

// Conn is a conversation with one peer. Messages arrive whole, once and in order, or the connection
// ends. There is no back-pressure: whoever sends much must wait for answers.
type Conn struct {
	endpoint *Endpoint
	id       string
	peer     Address
	inbox    *actor.PID
	ctx      context.Context
	end      context.CancelCauseFunc

	sending sync.Mutex
	sent    uint64

	// These belong to the endpoint's inbox.
	taken    uint64
	partial  []byte
	answered chan struct{}

	liveness liveness

	receiving sync.Mutex
	received  [][]byte
	arrived   chan struct{}
}

func (e *Endpoint) newConn(id string, peer Address) *Conn {
	c := &Conn{
		endpoint: e, id: id, peer: peer, inbox: actor.NewPID(routeOf(id), inboxName),
		answered: make(chan struct{}), arrived: make(chan struct{}, 1),
	}
	c.ctx, c.end = context.WithCancelCause(e.ctx)
	c.liveness.timeout, c.liveness.lastBeat = Silence, wallTime()
	e.conns.Store(id, c)
	peerInbox, _ := e.system.ProcessRegistry.Get(c.inbox)
	peerInbox.SendSystemMessage(c.inbox, &actor.Watch{Watcher: e.inbox})
	go c.beat()
	return c
}

// Peer is where the other end listens.
func (c *Conn) Peer() string { return c.peer.String() }

// Context ends with the connection, and its cause says why.
func (c *Conn) Context() context.Context { return c.ctx }

// Close hangs up, without waiting for what is still on its way.
func (c *Conn) Close() { c.end(errHungUp) }

func (c *Conn) post(frame *control.Frame) {
	c.sending.Lock()
	defer c.sending.Unlock()
	c.postLocked(frame)
}

func (c *Conn) postLocked(frame *control.Frame) {
	if c.ctx.Err() == nil {
		frame.Conn = c.id
		c.endpoint.system.Root.Send(c.inbox, frame)
	}
}

// Send never waits. If it fails, the connection ends.
func (c *Conn) Send(message *control.Message) {
	encoded, err := proto.Marshal(message)
	if err != nil {
		c.end(err)
		return
	}
	c.sending.Lock()
	defer c.sending.Unlock()
	for more := true; more; {
		size := min(len(encoded), chunkBytes)
		c.sent, more = c.sent+1, size < len(encoded)
		c.postLocked(&control.Frame{Number: c.sent, Chunk: encoded[:size], More: more})
		encoded = encoded[size:]
	}
}

func (c *Conn) take(frame *control.Frame) {
	c.liveness.heard.Store(true)
	select {
	case <-c.answered:
	default:
		close(c.answered)
	}
	if frame.Number == 0 {
		return
	}
	c.taken++
	if frame.Number != c.taken || len(c.partial) > maxMessageBytes-len(frame.Chunk) {
		c.end(errBroken)
	}
	if c.ctx.Err() != nil {
		return
	}
	c.partial = append(c.partial, frame.Chunk...)
	if frame.More {
		return
	}
	c.receiving.Lock()
	c.received, c.partial = append(c.received, c.partial), nil
	c.receiving.Unlock()
	select {
	case c.arrived <- struct{}{}:
	default:
	}
}

// Receive waits for the next message, or for the connection's end. Only one goroutine may call it at a time.
func (c *Conn) Receive() (*control.Message, error) {
	for {
		if encoded, ok := c.pop(); ok {
			message := &control.Message{}
			if err := proto.Unmarshal(encoded, message); err != nil {
				return nil, fmt.Errorf("a malformed message: %w", err)
			}
			return message, nil
		}
		select {
		case <-c.arrived:
		case <-c.ctx.Done():
			return nil, context.Cause(c.ctx)
		}
	}
}

func (c *Conn) pop() (encoded []byte, ok bool) {
	c.receiving.Lock()
	defer c.receiving.Unlock()
	if len(c.received) == 0 {
		return nil, false
	}
	encoded, c.received[0], c.received = c.received[0], nil, c.received[1:]
	return encoded, true
}
