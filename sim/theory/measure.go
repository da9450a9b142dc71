package theory

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/sample-greedy-gossip/sgg/internal/keyed"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// Gains are read at iterations that grow by the factor gainStride. They are averaged over as many
// runs as make gainWork iterations, but over no fewer than leastGainRuns and no more than gainRuns.
const (
	gainStride              = 1.15
	gainRuns, leastGainRuns = 100, 4
	gainWork                = 2_000_000
	// leastSquaredError is the squared error below which a run has only rounding left to show.
	leastSquaredError = 1e-26
)

// measurer runs the paper's loop again and again on one network, from the same values.
type measurer struct {
	*Analysis
	// instance has the values less their mean, scaled to length 1. That changes no relative error, and
	// keeps squares in range.
	instance *network.Instance
	seeds    keyed.Key
	limit    int64
}

func newMeasurer(a *Analysis, config sim.Config) *measurer {
	values := slices.Clone(config.Instance.Values)
	low, high := slices.Min(values), slices.Max(values)
	for node, value := range values {
		values[node] = (value/2 - low/2) / cmp.Or(high/2-low/2, 1)
	}
	floats.Scale(1/cmp.Or(centre(values), 1), values)
	return &measurer{a, &network.Instance{Graph: config.Instance.Graph, Values: values}, keyed.New(*config.Seed, keyed.Theory), config.Iterations}
}

// inParallel calls run for 0, 1, ... runs-1, in groups of one for each thread. It stops early if enough is true before a group.
func (m *measurer) inParallel(ctx context.Context, doing string, runs int, run func(int) error, enough func(done int) bool) error {
	for done := 0; done < runs && !enough(done); {
		m.Progress(doing, float64(done)/float64(runs))
		var group errgroup.Group
		for end := min(done+m.Threads, runs); done < end; done++ {
			number := done
			group.Go(func() error { return run(number) })
		}
		if err := cmp.Or(group.Wait(), context.Cause(ctx)); err != nil {
			return err
		}
	}
	return nil
}

// averagingTime needs only the iteration at which each run first comes within epsilon, because the error never rises.
func (m *measurer) averagingTime(ctx context.Context, p float64) (*int64, error) {
	plan, err := sim.Prepare(sim.Config{Instance: m.instance, P: &p, Target: m.Epsilon, Iterations: m.limit})
	if err != nil {
		return nil, err
	}
	const never = math.MaxInt64
	times, mayMiss, missed, counted := make([]int64, m.Runs), min(int(m.Epsilon*float64(m.Runs)+1e-9), m.Runs-1), 0, 0
	tooManyMissed := func(done int) bool {
		for ; counted < done; counted++ {
			if times[counted] == never {
				missed++
			}
		}
		return missed > mayMiss
	}
	err = m.inParallel(ctx, fmt.Sprintf("measuring at p = %g", p), m.Runs, func(run int) error {
		result, err := plan.Trial(ctx, uint64(m.seeds.At(uint64(run))), sim.EngineAuto)
		times[run] = never
		if err == nil && result.Stopped == sim.StopTarget {
			times[run] = result.Iterations
		}
		return err
	}, tooManyMissed)
	if err != nil || tooManyMissed(m.Runs) {
		return nil, err
	}
	slices.Sort(times)
	return &times[m.Runs-1-mayMiss], nil
}

// timeAndGain measures the averaging time at p, and estimates the least gain over a lower p until then.
func (m *measurer) timeAndGain(ctx context.Context, p, lower float64) (time *int64, gain float64, err error) {
	time, err = m.averagingTime(ctx, p)
	if err != nil || p == lower {
		return time, 0, err
	}
	gain, err = m.leastGain(ctx, p, lower, max(*cmp.Or(time, &m.limit), 1))
	return time, gain, err
}

// leastGain estimates the least, over the iterations of runs at p, of
//
//	E[drop at p - drop at the lower p] / E[squared error].
//
// That is the paper's beta if the lower p is 0, and its xi if p is 1.
func (m *measurer) leastGain(ctx context.Context, p, lower float64, horizon int64) (float64, error) {
	plan, err := sim.Prepare(sim.Config{Instance: m.instance, P: &p, Iterations: horizon})
	if err != nil {
		return 0, err
	}
	var marks []int64
	for mark := int64(0); mark < horizon-1; mark = max(mark+1, int64(float64(mark)*gainStride)) {
		marks = append(marks, mark)
	}
	marks = append(marks, horizon-1)

	type reading struct{ gain, squaredError float64 }
	readings := make([][]reading, min(m.Runs, int(max(leastGainRuns, min(gainWork/horizon, gainRuns)))))
	err = m.inParallel(ctx, fmt.Sprintf("estimating the gain at p = %g", p), len(readings), func(run int) error {
		readings[run] = make([]reading, len(marks))
		next := 0
		_, err := plan.Watched(sim.Observer{Step: func(now *sim.Snapshot) error {
			if next < len(marks) && now.Iterations >= marks[next] {
				drops := expectedDrops(m.instance.Graph, now.Values, p, lower)
				readings[run][next] = reading{drops[0] - drops[1], now.RelativeError * now.RelativeError}
				next++
			}
			return nil
		}}).Trial(ctx, uint64(m.seeds.At(uint64(run))), sim.EngineAuto)
		return err
	}, func(int) bool { return false })
	if err != nil {
		return 0, err
	}

	var gains []float64
	for mark := range marks {
		var sum reading
		for _, run := range readings {
			sum = reading{sum.gain + run[mark].gain, sum.squaredError + run[mark].squaredError}
		}
		if sum.squaredError > leastSquaredError {
			gains = append(gains, max(sum.gain/sum.squaredError, 0))
		}
	}
	if gains == nil {
		return 0, nil // the values agree from the start
	}
	return slices.Min(gains), nil
}
