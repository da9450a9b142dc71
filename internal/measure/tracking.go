package measure

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/measure/ledger"
)

// Tracking says how closely the values followed the mean of changing readings.
type Tracking struct {
	// RMS is the root of the mean, over time and the live nodes, of the squared error of the values.
	// RMSWithoutGossip is that of the readings themselves.
	RMS, RMSWithoutGossip float64
}

// integrals sum the squared errors over continuous time. The errors are constant between two changes, so the sums are exact.
type integrals struct {
	// pending are the changes of one review that have not been applied, in order of time.
	pending []ledger.Change
	until   time.Duration
	// unit is about the size of the errors, so that their squares fit a float64.
	unit                        float64
	values, readings, nodeTimes float64
}

// hold keeps the changes of the ledgers, to be applied in turn with the readings and the faults.
func (in *integrals) hold(ledgers []*ledger.Ledger) {
	for _, l := range ledgers {
		in.pending = append(in.pending, l.Changes...)
	}
	slices.SortStableFunc(in.pending, func(a, b ledger.Change) int { return cmp.Compare(a.At, b.At) })
}

// applyUntil applies the pending changes up to a time.
func (m *Monitor) applyUntil(at time.Duration) {
	in, applied := m.integrals, 0
	for ; applied < len(in.pending) && in.pending[applied].At <= at; applied++ {
		m.integrateUntil(in.pending[applied].At)
		m.apply(in.pending[applied : applied+1])
	}
	in.pending = in.pending[applied:]
}

// followUntil must come before a reading or a fault. A review does not integrate, or an observer,
// which adds reviews, would change the rounding.
func (m *Monitor) followUntil(at time.Duration) {
	m.applyUntil(at)
	m.integrateUntil(at)
}

func (m *Monitor) integrateUntil(at time.Duration) {
	in, run := m.integrals, &m.run
	at = min(at, run.Scenario.Limits.Deadline())
	if at <= in.until {
		return
	}
	m.regroup(in.until)
	if run.Truth.Alive > 0 {
		lasted := float64(at - in.until)
		values, readings := run.Tracker.Distances()
		values, readings = values/in.unit, readings/in.unit
		in.values += float64(values * values * lasted)
		in.readings += float64(readings * readings * lasted)
		in.nodeTimes += float64(float64(run.Truth.Alive) * lasted)
	}
	in.until = at
}

func (m *Monitor) tracking() *Tracking {
	in := m.integrals
	if in == nil {
		return nil
	}
	m.integrateUntil(m.run.Now)
	if in.nodeTimes == 0 { // the run ended as it began
		values, readings := m.run.Tracker.Distances()
		root := math.Sqrt(float64(m.run.Scenario.Nodes()))
		return &Tracking{values / root, readings / root}
	}
	return new(in.soFar())
}

// soFar covers the time up to the latest change. It is zero before the first.
func (in *integrals) soFar() Tracking {
	nodeTimes := max(in.nodeTimes, 1)
	return Tracking{in.unit * math.Sqrt(in.values/nodeTimes), in.unit * math.Sqrt(in.readings/nodeTimes)}
}
