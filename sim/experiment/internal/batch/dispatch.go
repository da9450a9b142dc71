package batch

import (
	"context"
	"fmt"
	"sync"
	"time"
)

// Job is all the trials of an experiment. They are numbered from 0, cell after cell.
type Job struct {
	Cells []*Cell
	Runs  int
	Seed  func(cell, run int) uint64
	// Like has the Engine and Curves of every batch.
	Like Batch
}

// largestBatch bounds the trials in one batch, and mostAhead those for each thread that wait for
// earlier trials to finish. So memory does not grow with the number of trials.
const (
	largestBatch = 128
	mostAhead    = 4 * largestBatch
)

type assignment struct {
	first, size int
	outcome     Outcome
	err         error
	took        time.Duration
}

// Dispatch runs the trials from a number on, and gives them to take in the order of their numbers,
// however they were batched and whenever they finished. It returns the number of the first that it
// did not give, and why. No goroutine outlives it.
func (j *Job) Dispatch(ctx context.Context, runner Runner, from int, take func(Outcome) error) (next int, err error) {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	total, issued, busy := len(j.Cells)*j.Runs, from, 0
	returned, waiting := make(chan *assignment), map[int]*assignment{}
	var latest *assignment
	for next = from; next < total; {
		capacity, batchTime := runner.Capacity()
		capacity = max(capacity, 1)
		if busy < capacity && issued < total && issued-next < capacity*mostAhead {
			h := &assignment{first: issued, size: min(j.size(issued, latest, batchTime), (total-issued+capacity-1)/capacity)}
			issued += h.size
			busy++
			running.Go(func() {
				j.run(ctx, runner, h)
				select {
				case returned <- h:
				case <-ctx.Done():
				}
			})
			continue
		}
		select {
		case latest = <-returned:
			waiting[latest.first] = latest
			busy--
		case <-ctx.Done():
			return next, context.Cause(ctx)
		}
		for h := waiting[next]; h != nil; h = waiting[next] {
			delete(waiting, next)
			if err := take(h.outcome); err != nil {
				return next, err
			}
			next += len(h.outcome)
			if h.err != nil {
				return next, h.err
			}
		}
	}
	return next, nil
}

// size is how many trials fit in the given time, at the speed of the latest batch.
// Each cell starts small, since it may be far slower than the last.
func (j *Job) size(first int, latest *assignment, batchTime time.Duration) int {
	if latest == nil || latest.first/j.Runs != first/j.Runs {
		return 1
	}
	fitting := int(min(batchTime*time.Duration(latest.size)/max(latest.took, 1), largestBatch))
	return max(1, min(fitting, 4*latest.size, j.Runs-first%j.Runs))
}

func (j *Job) run(ctx context.Context, runner Runner, h *assignment) {
	batch, cell, start := j.Like, h.first/j.Runs, time.Now()
	batch.Cell, batch.Seeds = j.Cells[cell], make([]uint64, h.size)
	for i := range batch.Seeds {
		batch.Seeds[i] = j.Seed(cell, h.first%j.Runs+i)
	}
	h.outcome, h.err = runner.Run(ctx, &batch)
	h.took = time.Since(start)
	if got := len(h.outcome); got > h.size || got < h.size && h.err == nil {
		h.outcome, h.err = nil, fmt.Errorf("a batch of %d trials came back with %d", h.size, got)
	}
}
