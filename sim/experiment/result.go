package experiment

import (
	"encoding/json"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sample-greedy-gossip/sgg/sim"
)

// Result is what a sweep found. Its JSON is what `sgg sweep --json` prints.
type Result struct {
	Schema int `json:"schema"`
	// Varied names the axes, in order.
	Varied []string `json:"varied"`
	// Interrupted says that trials are missing. A cell that has none yet is left out.
	Interrupted bool   `json:"interrupted,omitempty"`
	Cells       []Cell `json:"cells"`
	// Warnings tell the user of anything in the trials that makes their numbers mislead.
	Warnings []string `json:"-"`

	design     *design
	checkpoint string
}

// Cell sums up the trials of one combination of settings. Each mean is over all of them, as they
// were when they stopped, whether or not they reached the target.
type Cell struct {
	Params Params `json:"params"`
	Runs   int    `json:"runs"`
	// Reached counts the trials that met the target or, if there is none, that ran to their limit.
	Reached int `json:"reached"`
	// Stalled counts the trials that could never have met it.
	Stalled int `json:"stalled"`

	Iterations    Estimate `json:"iterations"`
	RelativeError Estimate `json:"relative_error"`
	Transmissions Estimate `json:"transmissions"`
	Packets       Estimate `json:"packets"`
	Bytes         Estimate `json:"bytes"`
	// Time is in emulated seconds.
	Time Estimate `json:"time_s"`

	// Drifts says that nothing keeps the sum, so that the nodes may agree on a wrong value. Bias is
	// the final mean less the true one, and AbsoluteBias its size, in which trials do not cancel.
	Drifts       bool     `json:"drifts"`
	Bias         Estimate `json:"bias"`
	AbsoluteBias Estimate `json:"absolute_bias"`
	Disagreement Estimate `json:"disagreement"`

	// Redraws counts the random graphs that were thrown away for being in pieces.
	Redraws int64 `json:"redraws"`

	// Config has every default that applies. With a Trial's seed, it replays that trial.
	Config sim.Config `json:"config"`
	// Curves is empty unless the Sweep asked for them.
	Curves Curves `json:"-"`

	offers Estimate
}

// Estimate is a mean and its standard error. That of a single trial is NaN, and null in JSON.
type Estimate struct {
	Mean   float64 `json:"mean"`
	Stderr float64 `json:"stderr"`
}

// Confidence is how many standard errors the 95% confidence interval of a mean of so many trials
// reaches to each side, by Student's t distribution. It is 0 for a single trial.
func Confidence(runs int) float64 {
	if runs < 2 {
		return 0
	}
	return distuv.StudentsT{Sigma: 1, Nu: float64(runs - 1)}.Quantile(0.975)
}

// MarshalJSON writes null for what is not a finite number.
func (e Estimate) MarshalJSON() ([]byte, error) {
	finite := func(value float64) *float64 {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return nil
		}
		return &value
	}
	return json.Marshal(map[string]*float64{"mean": finite(e.Mean), "stderr": finite(e.Stderr)})
}

// Curves are a cell's mean relative error against each measure of progress.
type Curves struct{ Iterations, Time, Transmissions, Packets []CurvePoint }

// CurvePoint is the mean over all of a cell's trials at one point. The points are round numbers, 35
// to a decade, up to the end of the longest trial.
type CurvePoint struct {
	At            float64
	RelativeError Estimate
	// Held counts the trials that had stopped earlier, and stand in with their last error. Only where
	// it is 0 is the mean that of unstopped runs. A stalled trial is not held: its error is final.
	Held int
}

// Trial is one run of a sweep.
type Trial struct {
	// Cell is an index of Result.Cells, and Run counts from 0 within it.
	Cell, Run int
	Seed      uint64
	Stopped   sim.Stop
	Reached   bool
	// Nodes and Edges are those of the network that it ran on.
	Nodes, Edges int64

	Iterations int64
	sim.Cost
	// Time is in emulated seconds.
	Time                              float64
	RelativeError, Bias, Disagreement float64
}
