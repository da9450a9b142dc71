// Package cluster runs work in other processes: the trials of a sweep, or the nodes of one run on
// the real clock. It holds both ends, the coordinator and the worker. Of the actors it imports engine and clock.
package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster/control"
	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster/transport"
	"github.com/sample-greedy-gossip/sgg/internal/input"
)

// Roster is the workers that a command may use, and how to reach them.
type Roster struct {
	addresses []transport.Address
	security  transport.Security
	// replyTo is nil if any free port will do.
	replyTo *transport.Address
	timeout time.Duration
}

// The default timeout is long enough to start a worker again. The least spans a few heartbeats.
const (
	defaultTimeout = 30 * time.Second
	leastTimeout   = 2 * time.Second
)

// WithTimeout returns the roster with another Timeout.
func (r Roster) WithTimeout(timeout time.Duration) (*Roster, error) {
	if timeout < leastTimeout {
		return nil, input.Errorf("--worker-timeout %v would give up workers that are well; give at least %v", timeout, leastTimeout)
	}
	r.timeout = timeout
	return &r, nil
}

// Timeout is how long to wait for a worker that the work cannot simply do without.
func (r *Roster) Timeout() time.Duration { return r.timeout }

// NewRoster checks the addresses and reads the certificates. It looks up and calls nobody.
func NewRoster(workers []string, certs, replyTo string) (r *Roster, err error) {
	r = &Roster{timeout: defaultTimeout}
	if r.security, err = transport.LoadSecurity(certs); err != nil {
		return nil, err
	}
	for _, typed := range workers {
		address, err := r.allowed("--workers", typed)
		switch {
		case err != nil:
			return nil, err
		case !address.IsCallable():
			return nil, input.Errorf("--workers: %s can be listened on, but not called; give the worker's own address and port", address)
		case slices.Contains(r.addresses, address):
			return nil, input.Errorf("--workers names %s twice; keep one", address)
		}
		r.addresses = append(r.addresses, address)
	}
	if replyTo != "" {
		address, err := r.allowed("--reply-to", replyTo)
		if err != nil {
			return nil, err
		}
		r.replyTo = &address
	}
	return r, nil
}

func (r *Roster) allowed(flag, typed string) (transport.Address, error) {
	address, err := transport.ParseAddress(typed)
	if err == nil {
		err = r.security.Allows(address)
	}
	if err != nil {
		return address, fmt.Errorf("%s: %w", flag, err)
	}
	return address, nil
}

// Coordinator is the calling end of some workers. Until it is closed it listens for their replies.
type Coordinator struct {
	*Roster
	// endpoint is nil if no worker can be reached.
	endpoint *transport.Endpoint
	// unreachable says, for each worker, why there is no route to it, or is nil.
	unreachable []error
}

// Open listens on the interface that leads to the workers, or on all if they lie behind several.
func (r *Roster) Open() (c *Coordinator, err error) {
	c = &Coordinator{Roster: r, unreachable: make([]error, len(r.addresses))}
	replyTo := r.replyTo
	if replyTo == nil {
		if replyTo, c.unreachable = transport.Facing(r.addresses); replyTo == nil {
			return c, nil
		}
	}
	if c.endpoint, err = transport.Listen(*replyTo, r.security, transport.Answer{}); err != nil {
		return nil, input.Errorf("cannot listen for the workers' replies: %w; name a free port of this machine with --reply-to", err)
	}
	return c, nil
}

// Workers is how many the roster names. Each is known by its place in it.
func (r *Roster) Workers() int { return len(r.addresses) }

// Address is that of one worker.
func (r *Roster) Address(worker int) string { return r.addresses[worker].String() }

// Close hangs up, at which the workers drop what they were doing.
func (c *Coordinator) Close() {
	if c.endpoint != nil {
		c.endpoint.Close()
	}
}

func (c *Coordinator) call(ctx context.Context, worker int) (*transport.Conn, error) {
	if err := c.unreachable[worker]; err != nil {
		return nil, err
	}
	return c.endpoint.Call(ctx, c.addresses[worker])
}

// ErrSuspended ends a connection that the peer gave up while this process was suspended.
var ErrSuspended = transport.ErrSuspended

// failure is an error that a worker reported. Any other from a connection means that the worker is lost.
type failure struct{ error }

func await(conn *transport.Conn) (*control.Message, error) {
	message, err := conn.Receive()
	if reported := message.GetFailure(); reported != nil {
		return nil, failure{errors.New(string(reported.Reason))}
	}
	return message, err
}
