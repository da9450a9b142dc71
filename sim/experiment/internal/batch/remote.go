package batch

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/sample-greedy-gossip/sgg/actors"
)

// Remote is the Runner that sends each batch to the worker with the most room, so that faster ones
// take more. A lost worker's batches go to the others. It connects to nobody before the first batch.
type Remote struct {
	roster *actors.Roster
	notify func(string)

	coordinator *actors.Coordinator
	start       sync.Once
	disconnect  context.CancelFunc
	connecting  sync.WaitGroup

	mutex sync.Mutex
	// changed is closed, and replaced, whenever one of the fields below changes.
	changed chan struct{}
	workers []*worker
	// pending counts the workers that have neither answered nor failed to.
	pending int
	// err is set once no worker is left.
	err error
}

type worker struct {
	*actors.Hired
	address           string
	busy              int
	lastBatchWasShort bool

	supplying sync.Mutex
	supplied  map[string]bool
}

const (
	// remoteBatchTime makes a round trip small beside a batch.
	remoteBatchTime = 200 * time.Millisecond
	// slowWorkerWait is how long the first batches wait for the other workers, once one has answered.
	slowWorkerWait = 500 * time.Millisecond
)

// NewRemote returns a Runner that must be closed. It tells notify of each worker that is left out or lost.
func NewRemote(roster *actors.Roster, notify func(string)) *Remote {
	return &Remote{roster: roster, notify: notify, changed: make(chan struct{}), pending: roster.Workers()}
}

// capacity lets a second short batch wait at each of the worker's threads, so that none idles for a
// round trip. Long batches wait at the coordinator, for the first thread to come free.
func (w *worker) capacity() int {
	if w.lastBatchWasShort {
		return 2 * w.Threads
	}
	return w.Threads
}

// change applies a change under the lock, and wakes whatever awaits one.
func (r *Remote) change(apply func()) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	apply()
	if r.err == nil && r.pending+len(r.workers) == 0 {
		r.err = errors.New("no worker is left; start `sgg worker` at each address and repeat the command, which resumes if it has --out")
	}
	close(r.changed)
	r.changed = make(chan struct{})
}

// await returns once ready, which runs under the lock, is true.
func (r *Remote) await(ctx context.Context, ready func() bool) error {
	for {
		r.mutex.Lock()
		changed, err := r.changed, r.err
		done := err != nil || ready()
		r.mutex.Unlock()
		if done {
			return err
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
}

func (r *Remote) connectAll() {
	var err error
	r.coordinator, err = r.roster.Open()
	if err != nil {
		r.change(func() { r.err = err })
		return
	}
	var ctx context.Context
	ctx, r.disconnect = context.WithCancel(context.Background())
	for place := range r.roster.Workers() {
		r.connecting.Go(func() {
			hired, err := r.coordinator.Hire(ctx, place)
			if err != nil && ctx.Err() == nil {
				r.notify(fmt.Sprintf("worker %s is left out: %v", r.roster.Address(place), err))
			}
			r.change(func() {
				r.pending--
				if err == nil {
					r.workers = append(r.workers, &worker{Hired: hired, address: r.roster.Address(place), supplied: map[string]bool{}})
				}
			})
		})
	}
	// Whatever went wrong, Run meets it again and reports it.
	_ = r.await(ctx, func() bool { return len(r.workers) > 0 })
	briefly, cancel := context.WithTimeout(ctx, slowWorkerWait)
	defer cancel()
	_ = r.await(briefly, func() bool { return r.pending == 0 })
}

// Close disconnects, and the workers then drop what they were doing.
func (r *Remote) Close() {
	if r.coordinator != nil {
		r.disconnect()
		r.connecting.Wait()
		r.coordinator.Close()
	}
}

// Capacity is what all the workers can hold.
func (r *Remote) Capacity() (batches int, each time.Duration) {
	r.start.Do(r.connectAll)
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, w := range r.workers {
		batches += w.capacity()
	}
	return batches, remoteBatchTime
}

// Run tries one worker after another, until one answers or none is left.
func (r *Remote) Run(ctx context.Context, batch *Batch) (Outcome, error) {
	r.start.Do(r.connectAll)
	task, err := encodeTask(batch)
	if err != nil {
		return nil, err
	}
	for {
		var w *worker
		if err := r.await(ctx, func() bool {
			w = r.claim()
			return w != nil
		}); err != nil {
			return nil, err
		}
		w.supply(batch.Cell.Files)
		start := time.Now()
		answer, err := w.Do(ctx, task)
		switch {
		case err == nil:
			r.change(func() {
				w.busy--
				w.lastBatchWasShort = time.Since(start) < 4*remoteBatchTime
			})
			return decodeAnswer(answer)
		case ctx.Err() != nil:
			r.change(func() { w.busy-- })
			return nil, context.Cause(ctx)
		}
		r.change(func() {
			if at := slices.Index(r.workers, w); at >= 0 {
				r.workers = slices.Delete(r.workers, at, at+1)
				r.notify(fmt.Sprintf("worker %s is lost, and its unfinished trials are run again: %v", w.address, err))
			}
		})
	}
}

// claim takes a place at the worker with the fewest batches for each thread, if any has room.
func (r *Remote) claim() (best *worker) {
	for _, w := range r.workers {
		if w.busy < w.capacity() && (best == nil || w.busy*best.Threads < best.busy*w.Threads) {
			best = w
		}
	}
	if best != nil {
		best.busy++
	}
	return best
}

// supply sends each file once: within an experiment, a name has one content.
func (w *worker) supply(files map[string][]byte) {
	w.supplying.Lock()
	defer w.supplying.Unlock()
	for name, content := range files {
		if !w.supplied[name] {
			w.Supply(map[string][]byte{name: content})
			w.supplied[name] = true
		}
	}
}
