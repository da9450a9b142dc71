package actors

import (
	"context"
	"time"

	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster"
	"github.com/sample-greedy-gossip/sgg/internal/measure"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// Worker serves any number of coordinators. It knows no settings or files: its functions do.
type Worker cluster.Worker

// Serve listens until the context ends.
func (w *Worker) Serve(ctx context.Context) error { return (*cluster.Worker)(w).Serve(ctx) }

// NewCertificates returns the file that lets machines talk over mutual TLS, until the time given.
func NewCertificates(until time.Time) ([]byte, error) { return cluster.NewCertificates(until) }

// Roster is the workers that a command may use, and how to reach them.
type Roster cluster.Roster

// NewRoster checks the addresses and reads the certificates. It looks up and calls nobody.
func NewRoster(workers []string, certs, replyTo string) (*Roster, error) {
	roster, err := cluster.NewRoster(workers, certs, replyTo)
	return (*Roster)(roster), err
}

// WithTimeout returns the roster with another Timeout.
func (r *Roster) WithTimeout(timeout time.Duration) (*Roster, error) {
	roster, err := (*cluster.Roster)(r).WithTimeout(timeout)
	return (*Roster)(roster), err
}

// Timeout is how long to wait for a worker that the work cannot simply do without.
func (r *Roster) Timeout() time.Duration { return (*cluster.Roster)(r).Timeout() }

// Workers is how many the roster names. Each is known by its place in it.
func (r *Roster) Workers() int { return (*cluster.Roster)(r).Workers() }

// Address is that of one worker.
func (r *Roster) Address(worker int) string { return (*cluster.Roster)(r).Address(worker) }

// Open listens for the workers' replies.
func (r *Roster) Open() (*Coordinator, error) {
	coordinator, err := (*cluster.Roster)(r).Open()
	if err != nil {
		return nil, err
	}
	return &Coordinator{r, coordinator}, nil
}

// Split calls the workers and has them meet. It tells notify of any that is left out or lost.
func (r *Roster) Split(ctx context.Context, notify func(string)) (*Split, error) {
	split, err := (*cluster.Roster)(r).Split(ctx, notify)
	return (*Split)(split), err
}

// Coordinator is the calling end of some workers.
type Coordinator struct {
	*Roster
	coordinator *cluster.Coordinator
}

// Hire opens a connection for tasks to one worker.
func (c *Coordinator) Hire(ctx context.Context, worker int) (*Hired, error) {
	hired, err := c.coordinator.Hire(ctx, worker)
	return (*Hired)(hired), err
}

// Close hangs up, at which the workers drop what they were doing.
func (c *Coordinator) Close() { c.coordinator.Close() }

// Hired is a worker that takes tasks. It is safe for concurrent use.
type Hired cluster.Hired

// Supply sends files, which every later task can open by these names.
func (h *Hired) Supply(files map[string][]byte) { (*cluster.Hired)(h).Supply(files) }

// Do waits for the answer to a task. After an error that is not the context's, the worker is gone.
func (h *Hired) Do(ctx context.Context, task []byte) ([]byte, error) {
	return (*cluster.Hired)(h).Do(ctx, task)
}

// Context ends when the worker is gone, and its cause says why.
func (h *Hired) Context() context.Context { return (*cluster.Hired)(h).Context() }

// ErrSuspended is why a worker is gone if this process was suspended, and the worker took it for dead.
var ErrSuspended = cluster.ErrSuspended

// Split is workers that can all reach each other, ready to share one run on the real clock.
type Split cluster.Split

// Job is a split run as its workers get it.
type Job cluster.Job

// Part says what became of one worker in a split run.
type Part cluster.Part

// Run is RunReal with the nodes on the workers. The supervisor stays in this process.
func (sp *Split) Run(ctx context.Context, s *scenario.Scenario, job Job, watch measure.Watch, speed func() float64) (*measure.Outcome, []Part, error) {
	outcome, clusterParts, err := (*cluster.Split)(sp).Run(ctx, s, cluster.Job(job), watch, speed)
	var parts []Part
	for _, part := range clusterParts {
		parts = append(parts, Part(part))
	}
	return outcome, parts, err
}

// Close hangs up, at which the workers stop their nodes.
func (sp *Split) Close() { (*cluster.Split)(sp).Close() }
