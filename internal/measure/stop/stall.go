package stop

import (
	"math"
	"slices"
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
	// NoProgress: the nodes have long stopped nearing each other.
	NoProgress Cause = "no_progress"
	// Diverged: the values have run far beyond the readings.
	Diverged Cause = "diverged"
	// Departed: the nodes that can reach each other agree, but lack what others took away for good.
	Departed Cause = "departed"
	// Flood: more packets and timers are in flight than MaxInFlight.
	Flood Cause = "flood"
)

const (
	// lookPeriods is the least number of tick periods between two looks.
	lookPeriods = 10
	// farWithin is the share of the target below which nodes count as agreed.
	farWithin = 1e-3
	// longRunPeriods is the number of tick periods after which a run counts as very long.
	longRunPeriods = 100_000
	// roundingUnits is the gap, in units of the last place, that rounding alone can keep open.
	roundingUnits = 64
	// A value has diverged if it is off by so many times the range of the readings times their number.
	// Taking totals back can do up to once that. A run goes on until runaway, in case it recovers.
	beyondRepair, runaway = 2, 1e6
	// unmeasurable is a relative error whose square is about to overflow.
	unmeasurable = 1e100
	// No more iterations will come after idlePeriods tick periods without one, and under churn after
	// idleCycles of up and down too. Slow churn is waited for up to mostIdlePeriods.
	idlePeriods, idleCycles, mostIdlePeriods = 1e4, 1e3, 1e6
	// meetings is how many times two moving nodes must have had the time to meet, before they are no longer waited for.
	meetings = 30
	// leastGain is the share by which a measure must fall to be improving, where rounding can make it creep.
	leastGain = 1e-6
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
	// sent is the count of transmissions at the last look.
	sent int64
	// latest and previous are the last two looks. closest is the one with the least disagreement since the last fault.
	// lastGain is the last at which the disagreement clearly fell, once repair had acted on that fault.
	latest, previous, closest, lastGain progress
	// extent is the range of the readings times their number.
	extent float64
	// work is the last count of what the limits measure, and workedAt the look at which it had last grown.
	work     int64
	workedAt time.Duration
	// lastScripted is the first look after the last scripted fault.
	lastScripted time.Duration
}

func newStallWatch(run *State) stallWatch {
	s := run.Scenario
	lowest, highest := s.ReadingRange()
	largest := max(-lowest, highest)
	_, slowest := s.Clocks.Periods()
	rounding := roundingUnits * (math.Nextafter(largest, math.Inf(1)) - largest)
	if s.Repair != nil {
		rounding *= float64(s.Nodes()) // a link's running total can reach the sum of all values
	}
	interval := lookPeriods * (slowest + s.Settings.Window + s.Settings.RoundTrip)
	w := stallWatch{run: run, next: interval, interval: interval, rounding: rounding, extent: float64(s.Nodes()) * max(highest-lowest, rounding)}
	w.restart(0, 0)
	return w
}

// restart forgets the signs so far, after a fault.
func (w *stallWatch) restart(now time.Duration, iterations int64) {
	w.lastFault = now
	w.since, w.best = 0, math.Inf(1)
	w.closest = progress{disagreement: math.Inf(1), iteration: iterations, at: now}
	w.lastGain = w.closest
}

func (w *stallWatch) diverged(times float64) bool {
	return w.run.RelativeError > 1 && w.run.Truth.Alive > 0 && w.run.Tracker.LargestError()/times > w.extent
}

// idle reports whether, for a very long time, nothing has brought the run nearer to its end.
func (w *stallWatch) idle() bool {
	run := w.run
	work := run.Counts.Completed()
	if run.Scenario.Limits.Transmissions > 0 {
		work += run.Counts.Total().Transmissions
	}
	if work > w.work || run.Scenario.Limits.Target > 0 && run.RelativeError < w.best && !math.IsInf(w.best, 0) {
		w.work, w.workedAt = work, run.Now
	}
	return float64(run.Now-max(w.workedAt, w.lastScripted)) > w.patience()
}

// patience is the time, in nanoseconds, after which an exchange that is still possible is no longer waited for.
func (w *stallWatch) patience() float64 {
	s, period := w.run.Scenario, float64(w.interval/lookPeriods)
	patience := max(idlePeriods*period/(1-s.Links.WorstLoss), min(idleCycles*float64(s.Faults.MeanUp+s.Faults.MeanDown), mostIdlePeriods*period))
	if s.Repair != nil {
		patience += float64(s.Repair.Settle)
	}
	if s.Roams() {
		patience += meetings * s.Motion.MeetingTime() * float64(time.Second)
	}
	return patience
}

// allAlone reports whether no two live nodes can reach each other.
func (w *stallWatch) allAlone() bool {
	_, pieces := w.reachable()
	return pieces == w.run.Truth.Alive
}

// reachable returns the groups of live nodes that can reach each other.
func (w *stallWatch) reachable() (piece []int32, pieces int) {
	if t := w.run.Truth; !w.run.Scenario.KeepsDeparted {
		return t.Piece, t.Pieces()
	}
	return w.run.Truth.Reachable(w.run.Now)
}

// look returns the cause of a stall, or "". Call it only when the target is missed.
func (w *stallWatch) look() Cause {
	s, t, now := w.run.Scenario, w.run.Tracker, w.run.Now
	relativeError := t.ExactError()
	piece, pieces := w.reachable()
	disagreement := t.DisagreementWithin(piece, pieces)
	// Totals that have grown huge round away each delta, and the error then creeps for ever.
	improving := relativeError < w.best && (s.Repair == nil || relativeError < w.best*(1-leastGain))
	w.best = min(w.best, relativeError)
	agreed := disagreement <= w.agreement(relativeError) || !improving && w.linksAgree(piece)
	departed := s.KeepsDeparted && (w.run.Truth.Alive < s.Nodes() || pieces > w.run.Truth.Components)
	w.recordProgress(disagreement)
	fruitless := w.stuck() || w.mayNotConverge(departed) && w.latest.longAfter(w.closest, s.Nodes())
	// Under repair only rounding lasts. A larger error is an exchange still being retried, as on a very weak link.
	if !agreed || s.Repair != nil && !departed && t.LargestError() > roundingUnits*float64(s.Nodes())*w.rounding {
		w.since = 0
		if fruitless && departed {
			return Departed
		}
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
	// A parked exchange is finished only when its two nodes meet again.
	if s.Repair != nil && s.Roams() && (now-w.since).Seconds() < meetings*s.Motion.MeetingTime() {
		return ""
	}
	switch {
	case t.LargestError() <= w.rounding:
		return Rounding
	case departed:
		return Departed
	case s.Drifts():
		return Drift
	}
	return Rounding
}

// agreement is the disagreement at which the nodes count as agreed. A drifting run that has become very
// long need not get far within its target, once it is clear that it will miss it.
func (w *stallWatch) agreement(relativeError float64) float64 {
	s := w.run.Scenario
	if s.Drifts() && w.run.Now/w.interval > longRunPeriods/lookPeriods {
		return farWithin * max(s.Limits.Target, relativeError-s.Limits.Target)
	}
	return farWithin * s.Limits.Target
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

func (w *stallWatch) linksAgree(piece []int32) bool {
	values := w.run.Tracker.Values
	if w.run.Scenario.Roams() {
		means := truth.MeansOf(values, piece, int(slices.Max(piece))+1)
		for node, value := range values {
			if piece[node] != truth.Nowhere && math.Abs(means[piece[node]].Deviation(value)) > w.rounding {
				return false
			}
		}
		return true
	}
	for node, value := range values {
		for _, other := range w.run.Scenario.Neighbours(node) {
			if piece[node] != truth.Nowhere && piece[other] == piece[node] && math.Abs(value-values[other]) > w.rounding {
				return false
			}
		}
	}
	return true
}
