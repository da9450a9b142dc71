package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/batch"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/checkpoint"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/metric"
)

// A checkpoint is saved this often, or more rarely if that would take over a twentieth of the time.
const (
	saveInterval = 250 * time.Millisecond
	saveShare    = 20
)

// execution is a design that is being run. Trials enter it in order, saved or new, so its sums do not depend on threads.
type execution struct {
	*design
	options *Options
	stats   []cellStats
	// replayed is how many cells have had their saved trials counted.
	replayed int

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
	p.saved, err = checkpoint.Open(options.Checkpoint, d.identity, d.Runs, &p.curveStats)
	if err != nil {
		return nil, err
	}
	defer func() { _ = p.saved.Close() }()
	p.resume(ctx, runner)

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

func (p *execution) savedIn(cell int) int {
	if p.saved == nil {
		return 0
	}
	return p.saved.Count(cell)
}

// resume counts what the checkpoint holds, and tells the user of it.
func (p *execution) resume(ctx context.Context, runner batch.Runner) {
	folder := p.options.Checkpoint
	for cell := range p.Cells {
		p.done += p.savedIn(cell)
	}
	if p.saved.Damaged {
		p.options.note("what was saved in %s is damaged, so its trials are run again", folder)
	} else if p.done > 0 {
		p.options.note("resuming from %s: %d of %d trials are done", folder, p.done, p.total())
		p.noteOtherBuilds(ctx, runner)
	}
}

func (p *execution) complete(ctx context.Context, runner batch.Runner) (*Result, error) {
	var missing []batch.Span
	for cell := range p.Cells {
		if saved := p.savedIn(cell); saved < p.Runs {
			missing = append(missing, batch.Span{Cell: cell, From: saved, To: p.Runs})
		}
	}
	failed, err := p.job.Dispatch(ctx, runner, missing, p.take)
	if err != nil && (ctx.Err() == nil || !errors.Is(err, context.Cause(ctx))) {
		return nil, p.inCell(p.Cells[failed].Params, err)
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if err := p.replayThrough(len(p.Cells) - 1); err != nil {
		return nil, err
	}
	return p.result(), nil
}

func (p *execution) result() *Result {
	result := &Result{Schema: sim.Schema, Varied: p.Varied, Interrupted: p.done < p.total(), Cells: []Cell{}, design: p.design, checkpoint: p.options.Checkpoint}
	var unknown []string
	for i, cell := range p.Cells {
		if p.stats[i].runs == 0 {
			break
		}
		warnings := p.stats[i].fill(&cell)
		warnings = append(warnings, p.stats[i].findDominated(&cell, p.options.hidesError)...)
		p.curveStats[i].fill(&cell)
		result.Cells = append(result.Cells, cell)
		if sums := &p.curveStats[i]; sums.Warned > 0 {
			warnings = append(warnings, fmt.Sprintf("in %d of %d trials, such as this one: %s", sums.Warned, cell.Runs, sums.Warning))
		}
		for _, warning := range warnings {
			result.Warnings = append(result.Warnings, p.inCell(cell.Params, errors.New(warning)).Error())
		}
		for name, mean := range cell.Means {
			if math.IsNaN(mean.Mean) && !slices.Contains(unknown, name) {
				unknown = append(unknown, name)
			}
		}
	}
	if unknown != nil {
		slices.Sort(unknown)
		p.options.note("some trials were saved without %s, so those are left empty", strings.Join(unknown, ", "))
	}
	return result
}

func (p *execution) take(cell, firstRun int, outcome batch.Outcome) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if err := p.replayThrough(cell); err != nil {
		return err
	}
	for i := range outcome {
		trial := &outcome[i]
		if p.saved != nil {
			p.saved.Add(cell, &trial.Summary)
		}
		p.curveStats[cell].add(trial, firstRun+i+1)
		p.done++
		if err := p.count(cell, firstRun+i, &trial.Summary); err != nil {
			return err
		}
	}
	if p.options.Progress != nil {
		p.options.Progress(p.done, p.total())
	}
	return nil
}

// replayThrough counts the saved trials of the cells up to this one, so that they come before its new ones.
func (p *execution) replayThrough(last int) error {
	for ; p.saved != nil && p.replayed <= last; p.replayed++ {
		if err := p.replay(p.saved, p.replayed, p.count); err != nil {
			return err
		}
	}
	return nil
}

// replay gives the saved trials of a cell, with what can be inferred of the metrics that they lack.
func (d *design) replay(saved *checkpoint.Checkpoint, cell int, each func(cell, run int, summary *metric.Summary) error) error {
	c := &d.Cells[cell]
	return saved.Read(cell, 0, d.Runs, func(run int, record *checkpoint.Record) error {
		if record.Released {
			record.InferEnding(&c.Config)
		}
		record.InferMissing(&c.Config, c.metrics)
		return each(cell, run, &record.Summary)
	})
}

func (p *execution) count(cell, run int, summary *metric.Summary) error {
	p.stats[cell].add(summary)
	if p.options.Trial == nil {
		return nil
	}
	return p.options.Trial(p.trial(cell, run, summary))
}

func (d *design) trial(cell, run int, s *metric.Summary) *Trial {
	whole := func(name string) int64 { return int64(s.Value(name)) }
	return &Trial{
		Cell: cell, Run: run, Seed: d.seed(cell, run), Stopped: s.Stopped, StallCause: s.StallCause, Reached: s.Reached,
		Nodes: whole("network_nodes"), Edges: whole("network_edges"), Iterations: whole("iterations"),
		Cost: sim.Cost{Transmissions: whole("transmissions"), Packets: whole("packets"), Bytes: whole("bytes")},
		Time: s.Value("time_s"), RelativeError: s.Value("relative_error"), Bias: s.Value("bias"), Disagreement: s.Value("disagreement"),
		values: string(s.Values.Bits()),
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
	saved, err := checkpoint.Open(r.checkpoint, r.design.identity, mostRuns, new([]struct{}))
	if err != nil {
		return err
	}
	defer func() { _ = saved.Close() }()
	if saved.Damaged {
		return fmt.Errorf("%s has been damaged since the sweep ran", r.checkpoint)
	}
	for cell := range r.Cells {
		if err := r.design.replay(saved, cell, func(cell, run int, summary *metric.Summary) error {
			return each(r.design.trial(cell, run, summary))
		}); err != nil {
			return err
		}
	}
	return nil
}
