package experiment

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/text"
	"github.com/sample-greedy-gossip/sgg/sim"
)

// Tune asks which p to use. It is a Sweep over p, whose means are held against the limits.
type Tune struct {
	// Config is the network, values, links and target. Its algorithm must be sgg, and P unset.
	Config sim.Config
	// Runs is the number of trials for each p; 0 means 100.
	Runs int
	// Cost is what to count: "transmissions", the default, "packets" or "bytes".
	Cost string
	// Deadline limits the mean emulated time, and Budget the mean cost; 0 is no limit. With only a
	// budget the fastest p within it is chosen, and otherwise the cheapest within the limits.
	Deadline time.Duration
	Budget   int64
}

// Tuning is the advice of a Tune. Its JSON is what `sgg tune --json` prints.
type Tuning struct {
	Schema int `json:"schema"`
	// P is the choice. It is nil if none fits, or if trials are missing.
	P *float64 `json:"p"`
	// Goal is "cheapest" or "fastest".
	Goal   string  `json:"goal"`
	Cost   string  `json:"cost"`
	Target float64 `json:"target"`
	// Deadline is in emulated seconds.
	Deadline    float64 `json:"deadline_s,omitempty"`
	Budget      int64   `json:"budget,omitempty"`
	Interrupted bool    `json:"interrupted,omitempty"`
	// Frontier has every p that was tried, upward.
	Frontier []FrontierPoint `json:"frontier"`
	// Config is that of the chosen p, or else of p = 0.
	Config sim.Config `json:"config"`
	// Sweep has a cell for each point.
	Sweep *Result `json:"-"`
}

// FrontierPoint is the time and cost of reaching the target at one p.
type FrontierPoint struct {
	P       float64 `json:"p"`
	Runs    int     `json:"runs"`
	Reached int     `json:"reached"`
	// Time is in emulated seconds.
	Time Estimate `json:"time_s"`
	Cost Estimate `json:"cost"`
	// Fits says that every trial reached the target, and that the means are within the limits.
	Fits bool `json:"fits"`
	// Within counts the trials that each reached it within the limits.
	Within int `json:"within"`
	// Efficient says that every trial reached the target, and no other such p is both faster and cheaper.
	Efficient bool `json:"efficient"`
}

// tunedValues are close near 0, where time falls fastest.
const tunedValues = "p=0,0.01,0.02,0.05..1:0.05"

var costNames = []string{"transmissions", "packets", "bytes"}

func pickCost[T any](name string, transmissions, packets, bytes T) T {
	return []T{transmissions, packets, bytes}[slices.Index(costNames, name)]
}

// Run runs the sweep and chooses. A checkpoint serves again with another Cost, Deadline or Budget.
func (t Tune) Run(ctx context.Context, options Options) (*Tuning, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	axis, err := ParseAxis(tunedValues)
	if err != nil {
		return nil, err
	}
	within, alsoTell := make([]int, len(axis.Values)), options.Trial
	options.Trial = func(trial *Trial) error {
		if trial.Reached && t.allows(trial.Time, float64(pickCost(t.Cost, trial.Transmissions, trial.Packets, trial.Bytes))) {
			within[trial.Cell]++
		}
		if alsoTell == nil {
			return nil
		}
		return alsoTell(trial)
	}
	options.hidesError = true
	sweep, err := Sweep{Config: t.Config, Vary: []Axis{axis}, Runs: t.Runs}.Run(ctx, options)
	if err != nil {
		return nil, err
	}

	tuning := &Tuning{
		Schema: sim.Schema, Goal: "cheapest", Cost: t.Cost, Target: t.Config.Target, Deadline: t.Deadline.Seconds(), Budget: t.Budget,
		Interrupted: sweep.Interrupted, Frontier: []FrontierPoint{}, Config: sweep.design.Cells[0].Config, Sweep: sweep,
	}
	if t.Budget > 0 && t.Deadline == 0 {
		tuning.Goal = "fastest"
	}
	for i, c := range sweep.Cells {
		cost := pickCost(t.Cost, c.Transmissions, c.Packets, c.Bytes)
		tuning.Frontier = append(tuning.Frontier, FrontierPoint{
			P: *c.Config.P, Runs: c.Runs, Reached: c.Reached, Time: c.Time, Cost: cost,
			Fits: c.Reached == c.Runs && t.allows(c.Time.Mean, cost.Mean), Within: within[i],
		})
	}
	tuning.choose()
	return tuning, nil
}

func (t *Tune) check() error {
	t.Cost = cmp.Or(t.Cost, costNames[0])
	switch {
	case !slices.Contains(costNames, t.Cost):
		return input.Errorf("--cost %q is not one of %s; did you mean %s?", t.Cost, strings.Join(costNames, ", "), text.Nearest(t.Cost, costNames))
	case t.Deadline < 0 || t.Budget < 0:
		return input.Errorf("--deadline and --budget cannot be negative; give a limit above 0")
	case t.Config.P != nil || cmp.Or(t.Config.Algorithm, "sgg") != "sgg":
		return input.Errorf("tuning chooses the p of sgg; leave out --p and --algorithm")
	case t.Config.Target != 0:
		return nil
	}
	// Here the default target applies even beside another limit, since there is nothing to tune without one.
	defaults, err := sim.Prepare(sim.Config{})
	if err == nil {
		t.Config.Target = defaults.Config().Target
	}
	return err
}

func (t *Tune) allows(seconds, cost float64) bool {
	return (t.Deadline == 0 || seconds <= t.Deadline.Seconds()) && (t.Budget == 0 || cost <= float64(t.Budget))
}

func (t *Tuning) choose() {
	better := func(a, b *FrontierPoint) bool {
		byTime, byCost := cmp.Compare(a.Time.Mean, b.Time.Mean), cmp.Compare(a.Cost.Mean, b.Cost.Mean)
		if t.Goal == "fastest" {
			return cmp.Or(byTime, byCost) < 0
		}
		return cmp.Or(byCost, byTime) < 0
	}
	best := -1
	for i := range t.Frontier {
		point := &t.Frontier[i]
		point.Efficient = point.Reached == point.Runs && !slices.ContainsFunc(t.Frontier, func(other FrontierPoint) bool {
			return other.Reached == other.Runs && other.Time.Mean <= point.Time.Mean && other.Cost.Mean <= point.Cost.Mean && better(&other, point)
		})
		if point.Fits && (best < 0 || better(point, &t.Frontier[best])) {
			best = i
		}
	}
	if best >= 0 && !t.Interrupted {
		t.P, t.Config = &t.Frontier[best].P, t.Sweep.Cells[best].Config
	}
}
