package measure

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// Watch is who listens to a run. Any function may be nil; an error from one fails the run.
type Watch struct {
	Detail Detail
	Record func(*Record) error
	// Snapshot gets each point that enters the trace, and Step the state at every review.
	Snapshot, Step Viewer
	// Untraced keeps only the start, the scripted faults and the end in the trace.
	Untraced bool
}

// Viewer is shown the state of all nodes.
type Viewer func(point Point, values []float64, down []bool) error

// Orders are what a review decides.
type Orders struct {
	// Halted has nodes ignore their ticks, so that exchanges under way can finish.
	Halted bool
	Done   bool
	// Due is when the next review is wanted even if no ledger has news.
	Due time.Duration
}

// Referee follows a run through its ledgers, and decides when it is over.
type Referee struct {
	scenario *scenario.Scenario
	watch    Watch
	tracker  *tracker
	trace    trace
	stall    stallWatch

	now     time.Duration
	counts  *Counts
	sum     Counts
	records []Record
	logged  int64 // the last iteration number given to a record

	components int // before any fault
	down       []bool
	alive      int
	cuts       []Record // the partitions and heals still to come, in order
	faults     []Record // the first maxFaults of those that happened
	faultCount int64
	scripted   int64 // how many scripted faults the trace has marked

	stopping Stop
	cause    Cause
	drainEnd time.Duration
}

// maxFaults bounds the list of faults in an outcome, since churn never ends.
const maxFaults = 10_000

// NewReferee returns a referee for a run that is about to begin.
func NewReferee(s *scenario.Scenario, watch Watch) *Referee {
	r := &Referee{scenario: s, watch: watch, down: make([]bool, s.Nodes()), alive: s.Nodes(), stall: newStallWatch(s)}
	piece, pieces := findPieces(s, r.down, -1)
	r.tracker, r.components = newTracker(s.Values, piece, pieces), pieces
	r.trace = newTrace(s.Limits.Iterations, watch.Untraced)
	for number, partition := range s.Faults.Partitions {
		for _, cut := range []Record{{At: partition.From, What: Partition}, {At: partition.Until, What: Heal}} {
			if cut.Node = int32(number); cut.At < min(s.Limits.Deadline(), scenario.EndOfTime) {
				r.cuts = append(r.cuts, cut)
			}
		}
	}
	slices.SortStableFunc(r.cuts, byTime)
	return r
}

func byTime(a, b Record) int { return cmp.Compare(a.At, b.At) }

// Review takes in and clears the ledgers, which must come in the order of their nodes.
// Call it once at time 0, and then whenever a ledger has news or the last orders are due.
func (r *Referee) Review(ctx context.Context, now time.Duration, ledgers []*Ledger) (Orders, error) {
	r.now = now
	r.absorb(ledgers)
	if len(r.records) > 0 {
		if err := r.publishRecords(); err != nil {
			return Orders{}, err
		}
	}
	relativeError := r.tracker.relativeError()
	switch {
	case math.IsNaN(relativeError) || math.IsInf(relativeError, 0):
		return Orders{}, fmt.Errorf("the values diverged after %d iterations", r.counts.Completed())
	case now >= scenario.EndOfTime:
		return Orders{}, fmt.Errorf("the run passed %.0f emulated years, the most that its clock holds; raise --rate", now.Hours()/24/365)
	}
	if err := r.publishPoint(relativeError); err != nil {
		return Orders{}, err
	}
	return r.decide(ctx, relativeError), nil
}

func (r *Referee) absorb(ledgers []*Ledger) {
	if r.counts = &ledgers[0].Counts; len(ledgers) > 1 {
		r.sum, r.counts = Counts{}, &r.sum
		for _, ledger := range ledgers {
			r.sum.Add(&ledger.Counts)
		}
	}
	r.records = r.records[:0]
	for len(r.cuts) > 0 && r.cuts[0].At <= r.now {
		r.records, r.cuts = append(r.records, r.cuts[0]), r.cuts[1:]
	}
	for _, ledger := range ledgers {
		for _, change := range ledger.Changes {
			r.tracker.set(change.Node, change.Value)
		}
		if len(ledger.Records) > 0 {
			r.records = append(r.records, ledger.Records...)
		}
		ledger.Clear()
	}
}

// publishRecords hands the records on in order of time, and applies the faults among them.
func (r *Referee) publishRecords() error {
	slices.SortStableFunc(r.records, byTime)
	faultsBefore := r.faultCount
	for i := range r.records {
		record := &r.records[i]
		switch record.What {
		case Exchange:
			if record.Iteration == 0 {
				r.logged++
				record.Iteration = r.logged
			}
		case Crash, Recover, Partition, Heal:
			r.applyFault(record)
		default:
		}
		if r.watch.Record != nil {
			if err := r.watch.Record(record); err != nil {
				return err
			}
		}
	}
	if r.faultCount > faultsBefore {
		// With no node alive there is no mean, and the last one stands.
		if r.alive > 0 {
			r.tracker.regroup(findPieces(r.scenario, r.down, min(r.now, r.scenario.Limits.Deadline()-1)))
		}
		r.stall.restart(r.now, r.counts.Completed())
	}
	return nil
}

func (r *Referee) applyFault(fault *Record) {
	switch {
	case fault.What == Crash && !r.down[fault.Node]:
		r.down[fault.Node] = true
		r.alive--
	case fault.What == Recover && r.down[fault.Node]:
		r.down[fault.Node] = false
		r.alive++
	}
	if r.faultCount++; len(r.faults) < maxFaults {
		r.faults = append(r.faults, *fault)
	}
}

func (r *Referee) publishPoint(relativeError float64) error {
	scripted := r.counts.Switches + int64(2*len(r.scenario.Faults.Partitions)-len(r.cuts))
	pinned := scripted != r.scripted
	traced := pinned || r.trace.due(r.counts.Completed())
	if !traced && r.watch.Step == nil {
		return nil
	}
	point := r.point(relativeError)
	if traced {
		point.pinned, r.scripted = pinned, scripted
		r.trace.add(&point)
		if err := r.show(r.watch.Snapshot, &point); err != nil {
			return err
		}
	}
	return r.show(r.watch.Step, &point)
}

func (r *Referee) show(to Viewer, point *Point) error {
	if to == nil {
		return nil
	}
	return to(*point, r.tracker.values, r.down)
}

func (r *Referee) point(relativeError float64) Point {
	total := r.counts.Total()
	return Point{
		At: min(r.now, r.scenario.Limits.Deadline()), Iterations: r.counts.Completed(),
		Transmissions: total.Transmissions, Packets: total.Packets, RelativeError: relativeError,
		Alive: r.alive, Lost: r.counts.Lost, Retries: r.counts.Retries, Suspicions: r.counts.Suspicions, Faults: r.faultCount,
	}
}
