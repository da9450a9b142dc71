package sim

import (
	"context"

	"github.com/sample-greedy-gossip/sgg/actors"
	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim/internal/dispatch"
)

// Worker does work for coordinators: programs whose Config names it among the Workers. They must
// be the same build as the worker's own program.
type Worker struct {
	Listen  string `json:"listen,omitempty" arg:"HOST:PORT" help:"address to listen on; 0.0.0.0 is every interface, and port 0 any that is free"`
	Certs   string `json:"certs,omitempty" arg:"FILE" help:"file from sgg certs, for mutual TLS; needed for any address but loopback"`
	Threads int    `json:"threads,omitempty" help:"cores to use, and so trials to run at once (default: all)"`

	// Notify, if not nil, is told what the worker does and whom it refuses. Calls may overlap.
	Notify func(news string) `json:"-"`
	// Trials is experiment.WorkerTrials, for a worker that serves sweeps as well as single runs.
	Trials func(sent func(name string) ([]byte, bool)) func(ctx context.Context, batch []byte) ([]byte, error) `json:"-"`
}

// Serve listens until the context ends.
func (w Worker) Serve(ctx context.Context) error {
	if w.Listen == "" {
		return input.Errorf("a worker needs an address; add --listen HOST:PORT, such as --listen 127.0.0.1:9000")
	}
	if err := (&Config{Threads: w.Threads}).checkNumbers(); err != nil {
		return err
	}
	worker := &actors.Worker{Listen: w.Listen, Certs: w.Certs, Threads: w.Threads, Notify: dispatch.Notifier(w.Notify), Rebuild: rebuild, Tasks: w.Trials}
	return worker.Serve(ctx)
}
