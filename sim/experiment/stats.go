package experiment

import (
	"math"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/batch"
)

// moments are a running mean and sum of squared deviations (Welford, 1962). The caller keeps the count.
type moments [2]float64

// add takes the nth value, counting from 1.
func (m *moments) add(value float64, n int) {
	deviation := value - m[0]
	m[0] += deviation / float64(n)
	m[1] += float64(deviation * (value - m[0])) // the conversion forbids a fused multiply-add, which rounds differently
}

func (m *moments) estimate(n int) Estimate {
	return Estimate{m[0], math.Sqrt(m[1] / float64(n-1) / float64(n))}
}

// scaledMoments hold the root of that sum, for values in the user's unit, whose squares may not fit a float64.
type scaledMoments struct{ mean, root float64 }

func (m *scaledMoments) add(value float64, n int) {
	deviation := value - m.mean
	m.mean += deviation / float64(n)
	m.root = math.Hypot(m.root, deviation*math.Sqrt(float64(n-1)/float64(n)))
}

func (m *scaledMoments) estimate(n int) Estimate {
	return Estimate{m.mean, m.root / math.Sqrt(float64(n-1)*float64(n))}
}

// cellStats sums up the summaries of one cell's trials.
type cellStats struct {
	runs, reached, stalled                                   int
	redraws                                                  int64
	iterations, relativeError, transmissions, packets, bytes moments
	time, disagreement, offers                               moments
	bias, absoluteBias                                       scaledMoments
}

func (t *cellStats) add(trial *Trial, summary *batch.Summary) {
	t.runs++
	t.redraws += summary.Redraws
	t.offers.add(float64(summary.Offers), t.runs)
	if trial.Reached {
		t.reached++
	}
	if trial.Stopped == sim.StopStalled {
		t.stalled++
	}
	t.iterations.add(float64(trial.Iterations), t.runs)
	t.relativeError.add(trial.RelativeError, t.runs)
	t.transmissions.add(float64(trial.Transmissions), t.runs)
	t.packets.add(float64(trial.Packets), t.runs)
	t.bytes.add(float64(trial.Bytes), t.runs)
	t.time.add(trial.Time, t.runs)
	t.bias.add(trial.Bias, t.runs)
	t.absoluteBias.add(math.Abs(trial.Bias), t.runs)
	t.disagreement.add(trial.Disagreement, t.runs)
}

func (t *cellStats) fill(c *Cell) {
	n := t.runs
	c.Redraws, c.offers = t.redraws, t.offers.estimate(n)
	c.Runs, c.Reached, c.Stalled = n, t.reached, t.stalled
	c.Iterations, c.RelativeError, c.Time = t.iterations.estimate(n), t.relativeError.estimate(n), t.time.estimate(n)
	c.Transmissions, c.Packets, c.Bytes = t.transmissions.estimate(n), t.packets.estimate(n), t.bytes.estimate(n)
	c.Bias, c.AbsoluteBias, c.Disagreement = t.bias.estimate(n), t.absoluteBias.estimate(n), t.disagreement.estimate(n)
}

// curveStats sum up a cell's curves and warnings, which a checkpoint does not keep for each trial.
// Their JSON is part of the checkpoint's format.
type curveStats struct {
	Curves [batch.Scales][]markSum `json:"curves"`
	// Beyond sums the final errors. It is the sum at any mark that no trial has yet reached.
	Beyond markSum `json:"beyond"`
	// Warned counts the trials with a warning, and Warning is the first.
	Warned  int    `json:"warned,omitempty"`
	Warning string `json:"warning,omitempty"`
}

type markSum struct {
	Error moments `json:"e"`
	Held  int     `json:"h,omitempty"`
}

// add takes the nth trial, counting from 1.
func (d *curveStats) add(trial *batch.Trial, n int) {
	held := 1
	if batch.Stops[trial.Stopped] == sim.StopStalled || trial.RelativeError == 0 {
		held = 0
	}
	hold := func(sum *markSum) {
		sum.Error.add(trial.RelativeError, n)
		sum.Held += held
	}
	for scale, errors := range trial.Curves {
		sums := d.Curves[scale]
		for len(sums) < len(errors) {
			sums = append(sums, d.Beyond)
		}
		for mark := range sums {
			if mark < len(errors) {
				sums[mark].Error.add(errors[mark], n)
			} else {
				hold(&sums[mark])
			}
		}
		d.Curves[scale] = sums
	}
	hold(&d.Beyond)
	if len(trial.Warnings) > 0 {
		d.Warned++
		if d.Warned == 1 {
			d.Warning = trial.Warnings[0]
		}
	}
}

func (d *curveStats) fill(c *Cell) {
	var curves [batch.Scales][]CurvePoint
	for scale, marks := range batch.Marks(c.Config) {
		for mark, sum := range d.Curves[scale] {
			curves[scale] = append(curves[scale], CurvePoint{marks[mark], sum.Error.estimate(c.Runs), sum.Held})
		}
	}
	c.Curves = Curves{curves[batch.Iterations], curves[batch.Time], curves[batch.Transmissions], curves[batch.Packets]}
}
