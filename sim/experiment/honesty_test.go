package experiment

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/sim"
)

func TestASweepHasTheErrorAtItsLimitTheLiveNodesAndTheCostOfRepair(t *testing.T) {
	r, trials, _ := resume(t, sweepOf(6, "nodes=30 p=0 latency=300ms duration=3s", "churn=none,5s,5s"), t.TempDir())
	calm, churned := r.Cells[0], r.Cells[1]
	samples := map[string][]float64{}
	for _, trial := range trials[6:] {
		churned.Config.Seed = &trial.Seed
		alone := must(sim.Run(t.Context(), churned.Config))
		for name, value := range map[string]float64{
			"relative_error_at_limit": alone.RelativeErrorAtLimit, "alive": float64(alone.Faults.Alive), "repair_packets": float64(alone.Faults.RepairCost.Packets),
		} {
			samples[name] = append(samples[name], value)
		}
	}
	for name, values := range samples {
		wantEstimate(t, name, churned.Means[name], values)
	}
	if _, has := calm.Means["alive"]; has || !math.IsNaN(trials[0].Value("alive")) || churned.AliveShare() > 0.8 || churned.RepairShare() < 0.5 {
		t.Errorf("%v without faults, and %v with", calm.Means, churned.Means)
	}
	atLimit := calm.Means["relative_error_at_limit"]
	if last := calm.Curves.Time[len(calm.Curves.Time)-1]; last != (CurvePoint{3, atLimit, 0}) || atLimit.Mean <= calm.RelativeError.Mean || !r.ErrorsDiffer() {
		t.Errorf("the curve ends at %v, and the errors are %v at the limit and %v after", last, atLimit, calm.RelativeError)
	}
}

func TestDivergedTrialsAreNamedAndNeverReached(t *testing.T) {
	r, trials, _ := resume(t, sweepOf(3, "nodes=30 loss=0.1 failure-timeout=1s duration=300s"), t.TempDir())
	if cell := r.Cells[0]; cell.Reached != 0 || cell.Diverged != 3 || trials[0].StallCause != "diverged" || !strings.Contains(r.Warnings[0], "3 of 3 trials diverged") {
		t.Errorf("%+v, with the warnings %q", cell, r.Warnings)
	}
}

func TestOnlyAMeanThatAFewTrialsDominateIsReported(t *testing.T) {
	skewed := must(sweepOf(10, "nodes=20 p=1 iterations=100", "field=bumps,spike").Run(t.Context(), Options{}))
	for i, cell := range skewed.Cells {
		if !slices.Equal(cell.Dominated, []string{"relative_error", "relative_error_at_limit"}) || !strings.Contains(skewed.Warnings[i], "a few trials dominate") {
			t.Errorf("%v, with the warnings %q", cell.Dominated, skewed.Warnings)
		}
	}
	// A small sample can look skewed, or even, by chance. So the test is on the share of many cells.
	reported := func(runs int, settings string, axes ...string) float64 {
		s := sweepOf(runs, settings, axes...)
		s.Curves = false
		r := must(s.Run(t.Context(), Options{}))
		return float64(len(r.Warnings)) / float64(len(r.Cells))
	}
	if share := reported(10, "nodes=20 p=1 iterations=100", "field=bumps,spike", "seed=1..25"); share < 0.85 {
		t.Errorf("only %v of the skewed cells are reported", share)
	}
	for runs, most := range map[int]float64{2: 0, 5: 0.03, 10: 0.03, 40: 0} {
		for _, settings := range []string{"nodes=50 target=0.05", "nodes=100 iterations=200"} {
			if share := reported(runs, settings, "p=0,0.5,1", "field=random,spike", "seed=1..8"); share > most {
				t.Errorf("%d runs of %s: %v of the cells are reported", runs, settings, share)
			}
		}
	}

	// These errors are skewed too, but have met their target or are only rounding.
	for _, settings := range []string{"nodes=4 topology=complete target=0.1", "nodes=5 iterations=5000"} {
		for _, cell := range must(sweepOf(10, settings, "p=0,1", "field=random,spike").Run(t.Context(), Options{})).Cells {
			if slices.Contains(cell.Dominated, "relative_error") {
				t.Errorf("%s: %v is reported", settings, cell.RelativeError)
			}
		}
	}

	var largest largestValues
	for value := range 25 {
		largest.add(float64(value * 7 % 25))
	}
	if got := fmt.Sprint(largest); got != "[24 23 22 21 20 19 18 17 16 15]" {
		t.Error(got)
	}
}
