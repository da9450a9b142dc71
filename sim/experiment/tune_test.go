package experiment

import (
	"math"
	"testing"
	"time"
)

func TestTuningChoosesWhatASearchOfItsFrontierFinds(t *testing.T) {
	options, config := Options{Checkpoint: t.TempDir()}, sweepOf(0, "nodes=40 target=0.02").Config
	tuned := func(tune Tune) *Tuning {
		tune.Config, tune.Runs = config, 10
		return must(tune.Run(t.Context(), options))
	}
	free := tuned(Tune{})
	if *free.P != 0 || !free.Frontier[0].Efficient || free.Frontier[1].Efficient && free.Frontier[1].Time.Mean > free.Frontier[0].Time.Mean {
		t.Errorf("without a limit: p = %g, %+v", *free.P, free.Frontier[:2])
	}
	middle := free.Frontier[10]
	deadline, budget := time.Duration(middle.Time.Mean*1.01e9), int64(middle.Cost.Mean+1)
	for _, tune := range []Tune{{Deadline: deadline}, {Budget: budget}, {Deadline: deadline, Budget: budget}, {Deadline: deadline, Cost: "packets"}} {
		got, want, least := tuned(tune), -1.0, math.Inf(1)
		for _, cell := range got.Sweep.Cells {
			cost := map[string]float64{"": cell.Transmissions.Mean, "packets": cell.Packets.Mean}[tune.Cost]
			score := map[bool]float64{true: cell.Time.Mean, false: cost}[tune.Deadline == 0]
			if (tune.Deadline == 0 || cell.Time.Mean <= deadline.Seconds()) && (tune.Budget == 0 || cost <= float64(budget)) && score < least {
				want, least = *cell.Config.P, score
			}
		}
		if within := got.Frontier[10].Within; *got.P != want || want <= 0 || within == 0 || within == 10 {
			t.Errorf("%+v: p = %g, want %g; %d trials within", tune, *got.P, want, within)
		}
	}
	if got := tuned(Tune{Deadline: time.Millisecond}); got.P != nil {
		t.Errorf("p = %g fits a millisecond", *got.P)
	}
}

func TestAPWhoseTrialsAreCutShortDoesNotFit(t *testing.T) {
	got := must(Tune{Config: sweepOf(0, "nodes=40 iterations=20").Config, Runs: 2}.Run(t.Context(), Options{}))
	if got.P != nil || got.Target != 1e-3 || got.Frontier[0].Efficient {
		t.Errorf("%+v", got)
	}
}
