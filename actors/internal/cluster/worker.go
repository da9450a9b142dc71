package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"time"

	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster/control"
	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster/transport"
	"github.com/sample-greedy-gossip/sgg/internal/build"
	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// Worker serves any number of coordinators. It knows no settings or files: its functions do.
type Worker struct {
	Listen, Certs string
	// Threads is how many tasks run at once, over all coordinators; 0 is one for each core.
	Threads int
	// Notify is told, a line at a time, what the worker does. Calls may overlap.
	Notify func(string)
	// Rebuild makes the scenario of a split run.
	Rebuild func(recipe []byte, open input.Opener) (*scenario.Scenario, error)
	// Tasks returns what does the tasks of one coordinator, given the files that it has supplied.
	Tasks func(sent func(name string) ([]byte, bool)) func(ctx context.Context, task []byte) ([]byte, error)

	endpoint *transport.Endpoint
	// threads holds a token for each task that is running.
	threads chan struct{}
	// routers are those of the split runs under way, by the name that their peers greet them with.
	routers sync.Map
}

// Serve listens until the context ends.
func (w *Worker) Serve(ctx context.Context) error {
	address, err := transport.ParseAddress(w.Listen)
	if err != nil {
		return fmt.Errorf("--listen: %w", err)
	}
	security, err := transport.LoadSecurity(w.Certs)
	if err != nil {
		return err
	}
	w.threads = make(chan struct{}, cmp.Or(w.Threads, runtime.GOMAXPROCS(0)))
	listening := make(chan struct{})
	w.endpoint, err = transport.Listen(address, security, transport.Answer{
		Serve:   func(conn *transport.Conn) { <-listening; w.answer(conn) },
		Refused: func(caller, reason string) { w.Notify(fmt.Sprintf("refused %s: %s", caller, reason)) },
	})
	switch {
	case errors.Is(err, input.ErrBad):
		return fmt.Errorf("--listen: %w", err)
	case err != nil:
		return input.Errorf("%w; give --listen a free port, on an address of this machine", err)
	}
	defer w.endpoint.Close()
	w.Notify(fmt.Sprintf("listening on %s (%s)", w.endpoint.Address(), build.Name()))
	close(listening)
	<-ctx.Done()
	return nil
}

var errUnexpected = errors.New("an unexpected message")

// answer serves one connection. After a failure it waits for the caller to hang up, because closing
// first could lose the reason on its way.
func (w *Worker) answer(conn *transport.Conn) {
	defer conn.Close()
	if err := catchPanic(func() error { return w.follow(conn) }); err != nil && conn.Context().Err() == nil {
		w.Notify(fmt.Sprintf("refused %s: %v", conn.Peer(), err))
		conn.Send(failed(err))
		select {
		case <-conn.Context().Done():
		case <-time.After(transport.Silence):
		}
	}
}

// follow does what the first message on the connection asks for.
func (w *Worker) follow(conn *transport.Conn) error {
	first, err := conn.Receive()
	switch body := first.GetBody().(type) {
	case *control.Message_Hire:
		return w.doTasks(conn)
	case *control.Message_Join:
		return w.joinRun(conn, body.Join)
	case *control.Message_Greeting:
		if found, ok := w.routers.Load(body.Greeting.Run); ok {
			return found.(*peerRouter).welcome(conn, first)
		}
	}
	return cmp.Or(err, errUnexpected)
}

// catchPanic turns a panic into an error, so that no one caller can end the worker.
func catchPanic(work func() error) (err error) {
	defer func() {
		if reason := recover(); reason != nil {
			err = fmt.Errorf("the worker panicked: %v", reason)
		}
	}()
	return work()
}

func failed(err error) *control.Message {
	return &control.Message{Body: &control.Message_Failure{Failure: &control.Failure{Reason: []byte(err.Error())}}}
}

// NewCertificates returns the file that lets machines talk over mutual TLS, until the time given.
func NewCertificates(until time.Time) ([]byte, error) { return transport.NewCertificates(until) }
