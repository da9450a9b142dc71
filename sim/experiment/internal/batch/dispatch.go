package batch

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"
)

// Job is the cells of an experiment.
type Job struct {
	Cells []*Cell
	Seed  func(cell, run int) uint64
	// Like has the Engine and Curves of every batch.
	Like Batch
	// MostPackets, if not nil, gives that of the batch that begins with a run.
	MostPackets func(cell, run int) int64
}

// Span is the trials of a cell from one run up to another.
type Span struct{ Cell, From, To int }

// Take removes at most so many trials from the span's start or its end, and returns them.
func (s *Span) Take(trials int, fromEnd bool) Span {
	trials = min(trials, s.To-s.From)
	if fromEnd {
		s.To -= trials
		return Span{s.Cell, s.To, s.To + trials}
	}
	s.From += trials
	return Span{s.Cell, s.From - trials, s.From}
}

func (s *Span) size() int { return s.To - s.From }

// largestBatch bounds the trials in one batch, and mostAhead those for each thread that wait for
// earlier trials to finish. So memory does not grow with the number of trials.
const (
	largestBatch = 128
	mostAhead    = 4 * largestBatch
)

type assignment struct {
	Span
	// number counts the trials that were handed out before it.
	number  int
	outcome Outcome
	err     error
	took    time.Duration
}

// Dispatch runs the trials of the spans, none of which may be empty. It gives them to take in that
// order, however they were batched and whenever they finished. With the error of a batch it returns
// that batch's cell. No goroutine outlives it.
func (j *Job) Dispatch(ctx context.Context, runner Runner, spans []Span, take func(cell, firstRun int, outcome Outcome) error) (cell int, err error) {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	total := 0
	for _, span := range spans {
		total += span.size()
	}
	unissued, issued, busy := slices.Clone(spans), 0, 0
	returned, waiting := make(chan *assignment), map[int]*assignment{}
	var latest *assignment
	for next := 0; next < total; {
		capacity, batchTime := runner.Capacity()
		capacity = max(capacity, 1)
		if busy < capacity && issued < total && issued-next < capacity*mostAhead {
			size := min(batchSize(unissued[0].Cell, latest, batchTime), (total-issued+capacity-1)/capacity)
			h := &assignment{Span: unissued[0].Take(size, false), number: issued}
			if unissued[0].size() == 0 {
				unissued = unissued[1:]
			}
			issued += h.size()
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
			waiting[latest.number] = latest
			busy--
		case <-ctx.Done():
			return cell, context.Cause(ctx)
		}
		for h := waiting[next]; h != nil; h = waiting[next] {
			delete(waiting, next)
			cell = h.Cell
			if err := cmp.Or(take(cell, h.From, h.outcome), h.err); err != nil {
				return cell, err
			}
			next += h.size()
		}
	}
	return cell, nil
}

// batchSize is how many trials fit in the given time, at the speed of the latest batch.
// Each cell starts small, since it may be far slower than the last.
func batchSize(cell int, latest *assignment, batchTime time.Duration) int {
	if latest == nil || latest.Cell != cell {
		return 1
	}
	fitting := int(min(batchTime*time.Duration(latest.size())/max(latest.took, 1), largestBatch))
	return max(1, min(fitting, 4*latest.size()))
}

func (j *Job) run(ctx context.Context, runner Runner, h *assignment) {
	batch, start := j.Like, time.Now()
	batch.Cell, batch.Seeds = j.Cells[h.Cell], make([]uint64, h.size())
	for i := range batch.Seeds {
		batch.Seeds[i] = j.Seed(h.Cell, h.From+i)
	}
	if j.MostPackets != nil {
		batch.MostPackets = j.MostPackets(h.Cell, h.From)
	}
	h.outcome, h.err = runner.Run(ctx, &batch)
	h.took = time.Since(start)
	if got := len(h.outcome); got > h.size() || got < h.size() && h.err == nil {
		h.outcome, h.err = nil, fmt.Errorf("a batch of %d trials came back with %d", h.size(), got)
	}
}
