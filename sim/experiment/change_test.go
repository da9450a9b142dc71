package experiment

import (
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/topology"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

func withTrials(t *testing.T, s Sweep, options Options) (r *Result, trials []Trial) {
	t.Helper()
	options.Trial = func(trial *Trial) error {
		trials = append(trials, *trial)
		return nil
	}
	return must(s.Run(t.Context(), options)), trials
}

func TestTrialsOnARadioReplayOnTheirOwnNetworks(t *testing.T) {
	const runs = 4
	s := sweepOf(runs, "nodes=16 radio=802.15.4 rate=8 target=0.1 current=10,20", "algorithm=sgg,group")
	r, trials := withTrials(t, s, Options{})
	for i, cell := range r.Cells {
		samples, windows := map[string][]float64{}, map[time.Duration]bool{}
		for _, trial := range trials[runs*i:][:runs] {
			cell.Config.Seed = &trial.Seed
			alone := must(sim.Run(t.Context(), cell.Config))
			if alone.Time != trial.Time || alone.Radio.Energy.Listening != trial.Value("energy_j") {
				t.Errorf("%+v replays as %+v", trial, alone)
			}
			windows[*alone.Config.Window] = true
			samples["frames"] = append(samples["frames"], float64(alone.Radio.DataFrames+alone.Radio.AckFrames))
			samples["collisions"] = append(samples["collisions"], float64(alone.Radio.Collisions))
			samples["energy_j"] = append(samples["energy_j"], alone.Radio.Energy.Listening)
		}
		for name, values := range samples {
			wantEstimate(t, name, cell.Means[name], values)
		}
		if len(windows) < 2 {
			t.Errorf("every trial had the window %v, so none could show a frozen one", windows)
		}
	}

	folder := t.TempDir()
	for _, options := range []Options{{testRunner: &faraway{overtook: make(chan struct{}, 2)}}, {Checkpoint: folder}, {Checkpoint: folder}} {
		if everything(must(s.Run(t.Context(), options))) != everything(r) {
			t.Errorf("%+v changes the result", options)
		}
	}
}

func TestACurveOnARadioEndsOnTheLimitThatChurnSets(t *testing.T) {
	cell := must(sweepOf(2, "nodes=8 radio=802.15.4 churn=1s,0.234s target=1e-30").Run(t.Context(), Options{})).Cells[0]
	want := CurvePoint{12.34, cell.Means["relative_error_at_limit"], 0}
	if last := cell.Curves.Time[len(cell.Curves.Time)-1]; last != want {
		t.Errorf("the curve ends at %v, want %v", last, want)
	}
}

func TestEachKindOfWarningIsToldOnce(t *testing.T) {
	r := must(sweepOf(2, "nodes=16 radio=802.15.4 rate=200 window=3ms duration=300ms", "p=0.5..1:0.1").Run(t.Context(), Options{}))
	all := strings.Join(r.Warnings, "\n")
	for _, want := range []string{"the radio channel is saturated", "offers missed their window"} {
		if strings.Count(all, want) != 1 {
			t.Errorf("want %q once in:\n%s", want, all)
		}
	}
	if strings.Count(all, "with p=0.5 and p=0.6 and p=0.7 and 3 more cells: in 12 of 12 trials") != 2 {
		t.Errorf("the cells and trials are not counted in:\n%s", all)
	}
}

// changingPath is three nodes in a row, whose readings change twice.
func changingPath() *network.Instance {
	return &network.Instance{
		Graph: must(network.Numbered(3, [][2]int{{0, 1}, {1, 2}})), Values: []float64{0, 3, 6},
		Readings: []network.Reading{{At: 2 * time.Second, Node: 0, Value: 9}, {At: 7 * time.Second, Node: 2, Value: 0}}, End: 7770 * time.Millisecond,
	}
}

func TestASweepFollowsChangingReadingsToTheirEnd(t *testing.T) {
	const runs = 6
	s := sweepOf(runs, "latency=100ms..400ms")
	s.Config.Instance = changingPath()
	r, trials := withTrials(t, s, Options{})
	cell := r.Cells[0]
	replayed := func(duration time.Duration, read func(*sim.Result) float64) (values []float64) {
		for _, trial := range trials {
			config := cell.Config
			config.Seed, config.Duration = &trial.Seed, duration
			values = append(values, read(must(sim.Run(t.Context(), config))))
		}
		return values
	}
	wantEstimate(t, "rms", cell.Means["rms"], replayed(0, func(r *sim.Result) float64 { return r.Tracking.RMS }))
	// The readings' variance is 6 for 2 s, again 6 for 5 s, and then 14.
	if got, want := cell.Means["rms_without_gossip"].Mean, math.Sqrt((6*7+14*0.77)/7.77); math.Abs(got-want) > 1e-12 {
		t.Errorf("without gossip: %g, want %g", got, want)
	}
	curve := cell.Curves.Time
	if cell.Reached != runs || trials[0].Stopped != sim.StopEndOfData || curve[len(curve)-1].At != 7.77 {
		t.Errorf("%d reached, %+v, and the curve ends at %v", cell.Reached, trials[0], curve[len(curve)-1])
	}
	for _, point := range curve {
		// A run that ends at the instant of a reading is left out, since it need not take that reading in.
		if point.At >= 1 && point.At != 2 && point.At != 7 {
			errors := replayed(time.Duration(math.Round(point.At*1e9)), func(r *sim.Result) float64 { return r.RelativeErrorAtLimit })
			wantEstimate(t, "the curve", point.RelativeError, errors)
		}
	}

	s.Config.Target = 1e-9
	if missed := must(s.Run(t.Context(), Options{})).Cells[0]; missed.Reached != 0 {
		t.Errorf("%d trials reached a target that was unmet at the end of the data", missed.Reached)
	}
}

func TestACheckpointKnowsItsMotionAndReadings(t *testing.T) {
	meeting := func(end time.Duration) *network.Motion {
		return topology.FromContacts(3, []topology.Contact{{A: 0, B: 1, End: end}, {A: 1, B: 2, End: time.Hour}})
	}
	run := func(folder string, change func(*network.Instance)) error {
		instance := changingPath()
		instance.Motion = meeting(time.Second)
		change(instance)
		_, err := Sweep{Config: sim.Config{Instance: instance}, Runs: 1}.Run(t.Context(), Options{Checkpoint: folder})
		return err
	}
	folder := t.TempDir()
	for range 2 {
		must(0, run(folder, func(*network.Instance) {}))
	}
	for name, change := range map[string]func(*network.Instance){
		"a reading": func(in *network.Instance) { in.Readings[0].Value++ },
		"the end":   func(in *network.Instance) { in.End++ },
		"a contact": func(in *network.Instance) { in.Motion = meeting(2 * time.Second) },
	} {
		if err := run(folder, change); !errors.Is(err, sim.ErrBadInput) {
			t.Errorf("with %s changed: %v", name, err)
		}
	}
}
