package transport

import (
	"fmt"
	"net"
	"sync"
	"sync/atomic"
	"time"

	protoremote "github.com/asynkron/protoactor-go/remote"

	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster/control"
)

// This file tells a slow peer from a dead one. Death watch never notices a peer that is frozen.

const (
	// Silence is how long a peer may send no byte before it is given up, unless the Conn tolerates more.
	Silence   = 5 * time.Second
	heartbeat = Silence / 10
)

func silentFor(timeout time.Duration) error { return fmt.Errorf("it was silent for %v", timeout) }

// liveness is what a Conn knows of whether each end is running.
type liveness struct {
	// heard is set by each frame, and cleared at each own heartbeat.
	heard atomic.Bool

	mutex   sync.Mutex
	timeout time.Duration
	warn    func()
	// quiet grows by one heartbeat at each own one. Wall time would have a process that was itself suspended blame its peers.
	quiet time.Duration
	// lastBeat is the time of the last own heartbeat, and woke that of the first after a suspension.
	lastBeat, woke time.Time
}

// wallTime goes on while the machine sleeps, which the monotonic clock may not.
func wallTime() time.Time { return time.Now().Round(0) }

// Tolerate sets how long the peer may be silent. Warn, if not nil, is called when a longer wait has passed the usual Silence.
func (c *Conn) Tolerate(timeout time.Duration, warn func()) {
	c.liveness.mutex.Lock()
	defer c.liveness.mutex.Unlock()
	c.liveness.timeout, c.liveness.warn = timeout, warn
}

// beat sends heartbeats and listens for the peer's, and clears up when the connection has ended.
func (c *Conn) beat() {
	ticker := time.NewTicker(heartbeat)
	defer ticker.Stop()
	for c.ctx.Err() == nil {
		select {
		case <-ticker.C:
			heard := c.liveness.heard.Swap(false)
			if socket, found := c.endpoint.incoming.Load(c.id); found {
				heard = socket.(*watchedSocket).read.Swap(false) || heard
			}
			if err := c.liveness.step(wallTime(), heard); err != nil {
				c.end(err)
			}
			c.post(&control.Frame{})
		case <-c.ctx.Done():
		}
	}
	c.sending.Lock()
	defer c.sending.Unlock()
	c.endpoint.conns.Delete(c.id)
	c.endpoint.system.EventStream.Publish(&protoremote.EndpointTerminatedEvent{Address: c.inbox.Address})
}

// step takes one own heartbeat, and returns an error if the peer is to be given up.
func (l *liveness) step(now time.Time, heard bool) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.missedBeats(now) {
		l.woke = now
	}
	l.lastBeat = now
	l.quiet += heartbeat
	switch {
	case heard:
		l.quiet = 0
	case l.quiet >= l.timeout:
		return silentFor(l.timeout)
	case l.quiet == Silence && l.warn != nil:
		l.warn()
	}
	return nil
}

func (l *liveness) missedBeats(now time.Time) bool { return now.Sub(l.lastBeat) > Silence-2*heartbeat }

// whyBroken explains a connection that the peer has closed.
func (l *liveness) whyBroken(now time.Time) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.missedBeats(now) || now.Sub(l.woke) < Silence {
		return ErrSuspended
	}
	return errBroken
}

// watchedSocket notes that bytes arrive. On a slow network a heartbeat waits behind the data, and
// even one frame may take longer than the Silence.
type watchedSocket struct {
	net.Conn
	read atomic.Bool
}

func (s *watchedSocket) Read(buffer []byte) (int, error) {
	size, err := s.Conn.Read(buffer)
	if size > 0 {
		s.read.Store(true)
	}
	return size, err
}
