package remote

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	protoremote "github.com/asynkron/protoactor-go/remote"
	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/actors/internal/control"
)

const (
	// Silence is how long a peer may say nothing before it is given up. Death watch never
	// notices one that is frozen.
	Silence   = 5 * time.Second
	heartbeat = Silence / 10

	// A batch of frames stays well under the 4 MiB above which gRPC would drop it, and crosses
	// a slow network within the Silence.
	chunkBytes    = 32 << 10
	framesInBatch = 16
	// maxMessageBytes is protobuf's own limit.
	maxMessageBytes = 1<<31 - 1
)

// Why a line ends.
var (
	errHungUp = errors.New("the line was closed")
	errBroken = errors.New("the connection broke")
	errSilent = fmt.Errorf("it was silent for %v", Silence)
)

// Line is a conversation with one peer. Messages arrive whole, once and in order, or the line
// ends. There is no back-pressure: whoever sends much must wait for answers.
type Line struct {
	station *Station
	id      string
	peer    Address
	door    *actor.PID
	ctx     context.Context
	end     context.CancelCauseFunc

	sending sync.Mutex
	sent    uint64

	// These belong to the station's door.
	taken    uint64
	partial  []byte
	answered chan struct{}
	// quiet counts own heartbeats since the peer was heard. Wall time would have a process
	// that was itself paused blame its peers.
	quiet atomic.Int32

	receiving sync.Mutex
	inbox     [][]byte
	arrived   chan struct{}
}

func (s *Station) newLine(id string, peer Address) *Line {
	l := &Line{
		station: s, id: id, peer: peer, door: actor.NewPID(routeOf(id), doorName),
		answered: make(chan struct{}), arrived: make(chan struct{}, 1),
	}
	l.ctx, l.end = context.WithCancelCause(s.ctx)
	s.lines.Store(id, l)
	peerDoor, _ := s.system.ProcessRegistry.Get(l.door)
	peerDoor.SendSystemMessage(l.door, &actor.Watch{Watcher: s.door})
	go l.beat()
	return l
}

// Peer is where the other end listens.
func (l *Line) Peer() string { return l.peer.String() }

// Context ends with the line, and its cause says why.
func (l *Line) Context() context.Context { return l.ctx }

// Close hangs up, without waiting for what is still on its way.
func (l *Line) Close() { l.end(errHungUp) }

func (l *Line) beat() {
	ticker := time.NewTicker(heartbeat)
	defer ticker.Stop()
	for l.ctx.Err() == nil {
		select {
		case <-ticker.C:
			if l.quiet.Add(1) > int32(Silence/heartbeat) {
				l.end(errSilent)
			}
			l.post(&control.Frame{})
		case <-l.ctx.Done():
		}
	}
	l.sending.Lock()
	defer l.sending.Unlock()
	l.station.lines.Delete(l.id)
	l.station.system.EventStream.Publish(&protoremote.EndpointTerminatedEvent{Address: l.door.Address})
}

func (l *Line) post(frame *control.Frame) {
	l.sending.Lock()
	defer l.sending.Unlock()
	l.postLocked(frame)
}

func (l *Line) postLocked(frame *control.Frame) {
	if l.ctx.Err() == nil {
		frame.Line = l.id
		l.station.system.Root.Send(l.door, frame)
	}
}

// Send never waits. If it fails, the line ends.
func (l *Line) Send(message *control.Message) {
	encoded, err := proto.Marshal(message)
	if err != nil {
		l.end(err)
		return
	}
	l.sending.Lock()
	defer l.sending.Unlock()
	for more := true; more; {
		size := min(len(encoded), chunkBytes)
		l.sent, more = l.sent+1, size < len(encoded)
		l.postLocked(&control.Frame{Number: l.sent, Chunk: encoded[:size], More: more})
		encoded = encoded[size:]
	}
}

func (l *Line) take(frame *control.Frame) {
	l.quiet.Store(0)
	select {
	case <-l.answered:
	default:
		close(l.answered)
	}
	if frame.Number == 0 {
		return
	}
	if l.taken++; frame.Number != l.taken || len(l.partial) > maxMessageBytes-len(frame.Chunk) {
		l.end(errBroken)
	}
	if l.ctx.Err() != nil {
		return
	}
	if l.partial = append(l.partial, frame.Chunk...); frame.More {
		return
	}
	l.receiving.Lock()
	l.inbox, l.partial = append(l.inbox, l.partial), nil
	l.receiving.Unlock()
	select {
	case l.arrived <- struct{}{}:
	default:
	}
}

// Receive waits for the next message, or for the line's end. Only one goroutine may call it at a time.
func (l *Line) Receive() (*control.Message, error) {
	for {
		if encoded, ok := l.pop(); ok {
			message := &control.Message{}
			if err := proto.Unmarshal(encoded, message); err != nil {
				return nil, fmt.Errorf("a malformed message: %w", err)
			}
			return message, nil
		}
		select {
		case <-l.arrived:
		case <-l.ctx.Done():
			return nil, context.Cause(l.ctx)
		}
	}
}

func (l *Line) pop() (encoded []byte, ok bool) {
	l.receiving.Lock()
	defer l.receiving.Unlock()
	if len(l.inbox) == 0 {
		return nil, false
	}
	encoded, l.inbox[0], l.inbox = l.inbox[0], nil, l.inbox[1:]
	return encoded, true
}
