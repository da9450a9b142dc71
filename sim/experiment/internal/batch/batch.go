// Package batch is the one way by which an experiment runs trials. A Batch and its Outcome are
// plain data that survive JSON bit for bit, so a Runner may work anywhere. It imports sim and metric.
package batch

import (
	"context"
	"time"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/metric"
)

// Runner runs batches. On the virtual clock an Outcome depends on its Batch alone, so a Runner may
// finish them in any order, and run one again or in two places at once.
type Runner interface {
	// Capacity is how many calls of Run are wanted at once, and about how long each should take.
	// It is asked again whenever a batch is handed out.
	Capacity() (batches int, each time.Duration)
	// Run runs the trials in order. With an error, that of an ended context too, it returns those
	// that finished before it. An error ends the experiment.
	Run(ctx context.Context, batch *Batch) (Outcome, error)
}

// Batch is some trials of one cell.
type Batch struct {
	Cell   *Cell      `json:"cell"`
	Seeds  []uint64   `json:"seeds"`
	Engine sim.Engine `json:"engine"`
	// Curves asks for each trial's error curves beside its summary.
	Curves bool `json:"curves"`
	// MostPackets, if not 0, is when a trial is given up. It then counts as finished, and is stopped as interrupted.
	MostPackets int64 `json:"most_packets,omitempty"`
}

// Cell is all that the trials of one cell share.
type Cell struct {
	// ID is a hash of the rest, by which a Runner can keep what it has prepared.
	ID string `json:"id"`
	// Config survives JSON unless it has an Instance. A cell that has one cannot be sent to a worker.
	Config sim.Config `json:"config"`
	// Files holds the content of each file that Config names. No other is ever opened.
	Files map[string][]byte `json:"files,omitempty"`
}

// Outcome has a Trial for each seed of a Batch.
type Outcome []Trial

// Trial is what is kept of one run.
type Trial struct {
	metric.Summary
	// Curves has, for each Scale, the relative error at the marks that the run lasted for.
	Curves   [Scales]metric.Floats `json:"curves,omitzero"`
	Warnings []string              `json:"warnings,omitempty"`
}
