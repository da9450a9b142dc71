package experiment

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/batch"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/checkpoint"
)

// A checkpoint is saved this often, or more rarely if that would take over a twentieth of the time.
const (
	saveInterval = 250 * time.Millisecond
	saveShare    = 20
)

// execution is a design that is being run. Trials enter it in order, so its sums do not depend on threads.
type execution struct {
	*design
	options *Options
	stats   []cellStats

	// mutex guards what is saved from the goroutine that saves it.
	mutex      sync.Mutex
	done       int
	curveStats []curveStats
	saved      *checkpoint.Checkpoint
}

func (d *design) run(ctx context.Context, options *Options, runner batch.Runner) (*Result, error) {
	p := &execution{design: d, options: options, stats: make([]cellStats, len(d.Cells)), curveStats: make([]curveStats, len(d.Cells))}
	if options.Checkpoint == "" {
		return p.complete(ctx, runner)
	}
	var err error
	p.saved, err = checkpoint.Open(options.Checkpoint, d.identity, &p.curveStats)
	if err != nil {
		return nil, err
	}
	defer func() { _ = p.saved.Close() }()
	if err := p.saved.Replay(p.count); err != nil {
		return nil, err
	}
	if p.saved.Damaged {
		options.note("what was saved in %s is damaged, so its trials are run again", options.Checkpoint)
	} else if p.done > 0 {
		options.note("resuming from %s: %d of %d trials are done", options.Checkpoint, p.done, p.total())
	}

	ctx, stop := context.WithCancel(ctx)
	var saver sync.WaitGroup
	saver.Go(func() {
		p.keepSaving(ctx)
		stop() // if saving failed, the last attempt below says why
	})
	result, err := p.complete(ctx, runner)
	stop()
	saver.Wait()
	if saveErr := p.save(); saveErr != nil {
		return nil, fmt.Errorf("saving the finished trials: %w", saveErr)
	}
	return result, err
}

func (d *design) total() int { return len(d.Cells) * d.Runs }

func (p *execution) complete(ctx context.Context, runner batch.Runner) (*Result, error) {
	next, err := p.job.Dispatch(ctx, runner, p.done, p.take)
	if err != nil && (ctx.Err() == nil || !errors.Is(err, context.Cause(ctx))) {
		return nil, p.inCell(p.Cells[next/p.Runs].Params, err)
	}
	result := &Result{Schema: sim.Schema, Varied: p.Varied, Interrupted: p.done < p.total(), Cells: []Cell{}, design: p.design, checkpoint: p.options.Checkpoint}
	for i, cell := range p.Cells[:(p.done+p.Runs-1)/p.Runs] {
		p.stats[i].fill(&cell)
		p.curveStats[i].fill(&cell)
		result.Cells = append(result.Cells, cell)
		if sums := &p.curveStats[i]; sums.Warned > 0 {
			warning := fmt.Errorf("in %d of %d trials, such as this one: %s", sums.Warned, cell.Runs, sums.Warning)
			result.Warnings = append(result.Warnings, p.inCell(cell.Params, warning).Error())
		}
	}
	return result, nil
}

func (p *execution) take(outcome batch.Outcome) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for i := range outcome {
		trial := &outcome[i]
		if p.saved != nil {
			if err := p.saved.Add(&trial.Summary); err != nil {
				return err
			}
		}
		p.curveStats[p.done/p.Runs].add(trial, p.done%p.Runs+1)
		if err := p.count(&trial.Summary); err != nil {
			return err
		}
	}
	if p.options.Progress != nil {
		p.options.Progress(p.done, p.total())
	}
	return nil
}

func (p *execution) count(summary *batch.Summary) error {
	trial := p.trial(p.done, summary)
	p.stats[trial.Cell].add(trial, summary)
	p.done++
	if p.options.Trial == nil {
		return nil
	}
	return p.options.Trial(trial)
}

func (d *design) trial(number int, s *batch.Summary) *Trial {
	cell, run, stopped := number/d.Runs, number%d.Runs, batch.Stops[s.Stopped]
	return &Trial{
		Cell: cell, Run: run, Seed: d.seed(cell, run), Stopped: stopped, Nodes: s.Nodes, Edges: s.Edges,
		Reached:    stopped == sim.StopTarget || d.Cells[cell].Config.Target == 0 && stopped != sim.StopStalled,
		Iterations: s.Iterations, Cost: sim.Cost{Transmissions: s.Transmissions, Packets: s.Packets, Bytes: s.Bytes},
		Time: s.Time, RelativeError: s.RelativeError, Bias: s.Bias, Disagreement: s.Disagreement,
	}
}

// keepSaving returns when the context ends, or saving fails.
func (p *execution) keepSaving(ctx context.Context) {
	for wait := saveInterval; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
		start := time.Now()
		if p.save() != nil {
			return
		}
		wait = max(saveInterval, saveShare*time.Since(start))
	}
}

func (p *execution) save() error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return p.saved.Save(p.curveStats)
}

// Trials gives each trial in order. They are not kept in memory, but read from the sweep's
// Checkpoint; without one, use Options.Trial.
func (r *Result) Trials(each func(*Trial) error) error {
	if r.checkpoint == "" {
		return errors.New("the sweep had no Checkpoint to read its trials from")
	}
	saved, err := checkpoint.Open(r.checkpoint, r.design.identity, new([]struct{}))
	if err != nil {
		return err
	}
	defer func() { _ = saved.Close() }()
	if saved.Damaged {
		return fmt.Errorf("%s has been damaged since the sweep ran", r.checkpoint)
	}
	number := -1
	return saved.Replay(func(summary *batch.Summary) error {
		number++
		return each(r.design.trial(number, summary))
	})
}
