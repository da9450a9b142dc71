package stop

import (
	"math"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/measure/truth"
)

// Cause says why a run stalled.
type Cause string

// The causes of a stall.
const (
	// Rounding: linked nodes agree as closely as a float64 lets them.
	Rounding Cause = "rounding"
	// Drift: the nodes agree, on a value that is not the mean.
	Drift Cause = "drift"
	// AllDown: no node is alive, and none will recover.
	AllDown Cause = "all_down"
	// NoLinks: no two live nodes can reach each other, so a limit on work can never be reached.
	NoLinks Cause = "no_links"
	// NoProgress: where nothing ensures that the nodes converge, they have long stopped nearing each other.
	NoProgress Cause = "no_progress"
	// Diverged: the values have run far beyond the readings.
	Diverged Cause = "diverged"
)

const (
	// farWithin is the share of the target below which nodes count as agreed.
	farWithin = 1e-3
	// roundingUnits is the gap, in units of the last place, that rounding alone can keep open.
	roundingUnits = 64
	// runaway is how many times the sum of all readings' sizes a value must be off, to have diverged.
	runaway = 1e6
	// fruitlessTurns is the fewest iterations for each node that show a lack of progress.
	fruitlessTurns = 100
)

// stallWatch looks, ever more rarely, for nodes that agree on values that miss the target.
type stallWatch struct {
	run *State
	// next is the time of the next look, and interval the least time between two.
	next     time.Duration
	interval time.Duration
	// rounding is the widest gap that rounding explains.
	rounding float64
	// best is the least error at any look.
	best float64
	// since is when the signs of a stall began, or 0.
	since     time.Duration
	lastFault time.Duration
	// sent and suspicions are the counts at the last look.
	sent, suspicions int64
	// closest is the least disagreement so far, and closestAt the iteration of it.
	closest   float64
	closestAt int64
	// farthest is the deviation that only divergence explains.
	farthest float64
}

func newStallWatch(run *State) stallWatch {
	s := run.Scenario
	largest, slowest := 0.0, s.Clocks.Period(0)
	for _, value := range s.Values {
		if size := math.Abs(value); size > largest {
			largest = size
		}
	}
	for node := range s.Clocks.Rates {
		slowest = max(slowest, s.Clocks.Period(node))
	}
	rounding := roundingUnits * (math.Nextafter(largest, math.Inf(1)) - largest)
	if s.Repair != nil {
		rounding *= float64(s.Nodes()) // a link's running total can reach the sum of all values
	}
	interval := 10 * (slowest + s.Settings.Window + s.Settings.RoundTrip)
	w := stallWatch{run: run, next: interval, interval: interval, rounding: rounding, farthest: runaway * float64(s.Nodes()) * largest}
	w.restart(0, 0)
	return w
}

// restart forgets the signs so far, after a fault.
func (w *stallWatch) restart(now time.Duration, iterations int64) {
	w.lastFault = now
	w.since, w.best, w.closest, w.closestAt = 0, math.Inf(1), math.Inf(1), iterations
}

func (w *stallWatch) diverged() bool {
	return w.run.RelativeError > 1 && w.run.Tracker.LargestError() > w.farthest
}

// look returns the cause of a stall, or "". Call it only when the target is missed.
func (w *stallWatch) look() Cause {
	s, t, now := w.run.Scenario, w.run.Tracker, w.run.Now
	relativeError, disagreement := t.ExactError(), t.Disagreement()
	improving := relativeError < w.best
	w.best = min(w.best, relativeError)
	fruitless := w.trackProgress(disagreement)
	agreed := disagreement <= s.Limits.Target*farWithin || !improving && w.linksAgree()
	// Under repair only rounding lasts. A larger error is an exchange still being retried, as on a very weak link.
	if !agreed || s.Repair != nil && t.LargestError() > roundingUnits*float64(s.Nodes())*w.rounding {
		w.since = 0
		if fruitless {
			return NoProgress
		}
		return ""
	}
	if w.since == 0 {
		w.since = now
	}
	if s.Repair != nil && now-w.since < s.Repair.Settle {
		return ""
	}
	if s.Drifts() && t.LargestError() > w.rounding {
		return Drift
	}
	return Rounding
}

// trackProgress reports whether nothing ensures convergence, and the last three quarters of the run brought the nodes no closer.
func (w *stallWatch) trackProgress(disagreement float64) (fruitless bool) {
	s, counts := w.run.Scenario, w.run.Counts
	iterations := counts.Completed()
	if disagreement < w.closest {
		w.closest, w.closestAt = disagreement, iterations
	}
	suspectsTheLiving := s.Repair != nil && s.Repair.ShortTimeout && counts.Suspicions > w.suspicions
	w.suspicions = counts.Suspicions
	return (s.Drifts() || suspectsTheLiving) && iterations > 4*w.closestAt+fruitlessTurns*int64(s.Nodes())
}

// lookAtLoneNodes is look for a run without a target, in which no two live nodes are linked.
func (w *stallWatch) lookAtLoneNodes() Cause {
	s, now := w.run.Scenario, w.run.Now
	sent := w.run.Counts.Total().Transmissions
	nearsLimit := s.Limits.Transmissions > 0 && sent > w.sent
	w.sent = sent
	if nearsLimit || s.Repair != nil && now < w.lastFault+s.Repair.Settle {
		return ""
	}
	return NoLinks
}

func (w *stallWatch) linksAgree() bool {
	values, piece := w.run.Tracker.Values, w.run.Truth.Piece
	for node, value := range values {
		for _, other := range w.run.Scenario.Neighbours(node) {
			if piece[node] != truth.Nowhere && piece[other] == piece[node] && math.Abs(value-values[other]) > w.rounding {
				return false
			}
		}
	}
	return true
}
