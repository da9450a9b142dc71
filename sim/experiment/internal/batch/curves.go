package batch

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/metric"
)

// The scales against which the error is followed.
const (
	Iterations = iota
	Time
	Transmissions
	Packets
	Scales
)

// Marks are the points of each scale at which the error is read, for a resolved Config and the end
// of its data. They are the same for every trial, so that curves can be summed as they come.
func Marks(config *sim.Config, endOfData time.Duration) (marks [Scales][]float64) {
	counts := slices.DeleteFunc(roundNumbers(0), func(mark float64) bool { return mark != math.Trunc(mark) })
	times := roundNumbers(int(math.Floor(-math.Log10(config.Rate))) - 3) // from a thousandth of a tick period
	with := func(marks []float64, limit float64) []float64 {
		if at, found := slices.BinarySearch(marks, limit); !found {
			return slices.Insert(slices.Clone(marks), at, limit)
		}
		return marks
	}
	return [Scales][]float64{
		with(counts, float64(config.Iterations)), with(times, float64(cmp.Or(config.Duration, endOfData))/1e9),
		with(counts, float64(config.Transmissions)), counts,
	}
}

// roundNumbers are 0, then 35 in each decade from a power of ten up, and infinity.
func roundNumbers(power int) []float64 {
	const decades = 19
	numbers := []float64{0}
	for exponent := power - 1; exponent < power-1+decades; exponent++ {
		for _, span := range [][3]int{{10, 20, 1}, {20, 50, 2}, {50, 100, 5}} {
			for digits := span[0]; digits < span[1]; digits += span[2] {
				numbers = append(numbers, float64(digits)*math.Pow10(max(exponent, 0))/math.Pow10(max(-exponent, 0)))
			}
		}
	}
	return append(numbers, math.Inf(1))
}

// sampler reads a run's error at each mark: that of the last state which is not past it.
type sampler struct {
	marks  [Scales][]float64
	errors [Scales][]float64
	// next is the first mark not yet read.
	next [Scales]float64
	last float64
}

func position(p *sim.TracePoint) [Scales]float64 {
	return [Scales]float64{float64(p.Iterations), p.Time, float64(p.Transmissions), float64(p.Packets)}
}

func (s *sampler) start(setup *sim.Setup) error {
	if s.marks[Time] == nil {
		s.marks = Marks(&setup.Config, setup.Instance.End)
	}
	return nil
}

func (s *sampler) step(now *sim.Snapshot) error {
	s.advance(&now.TracePoint)
	return nil
}

func (s *sampler) advance(now *sim.TracePoint) {
	for scale, at := range position(now) {
		for s.next[scale] < at {
			s.errors[scale] = append(s.errors[scale], s.last)
			s.next[scale] = s.marks[scale][len(s.errors[scale])]
		}
	}
	s.last = now.RelativeError
}

// finish returns the curves of the run that has ended, and makes ready for another.
func (s *sampler) finish(result *sim.Result) (curves [Scales]metric.Floats) {
	end := &result.Trace[len(result.Trace)-1]
	s.advance(end)
	for scale, at := range position(end) {
		if s.next[scale] == at {
			s.errors[scale] = append(s.errors[scale], s.last)
		}
		curves[scale] = slices.Clone(s.errors[scale])
		s.errors[scale], s.next[scale] = s.errors[scale][:0], 0
	}
	// The end is dated at the limit on time, though the packets then in flight landed later.
	if result.Stopped == sim.StopDuration || result.Stopped == sim.StopEndOfData {
		curves[Time][len(curves[Time])-1] = result.RelativeErrorAtLimit
	}
	return curves
}
