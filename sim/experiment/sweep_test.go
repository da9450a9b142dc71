package experiment

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"
	"gonum.org/v1/gonum/stat"

	"github.com/sample-greedy-gossip/sgg/actors/protocol"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/batch"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// sweepOf reads settings such as "nodes=20 target=0.1", and then axes.
func sweepOf(runs int, settings string, axes ...string) Sweep {
	s := Sweep{Runs: runs, Curves: true}
	for setting := range strings.FieldsSeq(settings) {
		name, value, _ := strings.Cut(setting, "=")
		must(0, s.Config.Set(name, value))
	}
	for _, axis := range axes {
		s.Vary = append(s.Vary, must(ParseAxis(axis)))
	}
	return s
}

// everything has all the bits of a result.
func everything(r *Result) string {
	all := string(must(json.Marshal(r))) + fmt.Sprint(r.Warnings)
	for _, cell := range r.Cells {
		all += fmt.Sprint(cell.Curves, cell.offers)
	}
	return all
}

func wantEstimate(t *testing.T, what string, got Estimate, samples []float64) {
	t.Helper()
	mean, deviation := stat.MeanStdDev(samples, nil)
	if stderr := stat.StdErr(deviation, float64(len(samples))); math.Abs(got.Mean-mean) > 1e-9*mean || math.Abs(got.Stderr-stderr) > 1e-9*mean {
		t.Errorf("%s: %v, want %g ± %g", what, got, mean, stderr)
	}
}

func TestTrialsReplayAsRunsAndShareSeedsAcrossCells(t *testing.T) {
	defer goleak.VerifyNone(t)
	var trials []Trial
	r := must(sweepOf(8, "nodes=20 target=0.05 seed=7", "p=0,0.5", "loss=0,0.2").Run(t.Context(), Options{Trial: func(trial *Trial) error {
		trials = append(trials, *trial)
		return nil
	}}))
	for i, cell := range r.Cells {
		var iterations, packets, times []float64
		for run, trial := range trials[8*i : 8*i+8] {
			cell.Config.Seed = &trial.Seed
			alone := must(sim.Run(t.Context(), cell.Config))
			if trial.Seed != trials[run].Seed || alone.Messages.Cost != trial.Cost || alone.RelativeError != trial.RelativeError {
				t.Errorf("cell %d: %+v replays as %+v", i, trial, alone)
			}
			iterations, packets, times = append(iterations, float64(alone.Iterations)), append(packets, float64(alone.Messages.Packets)), append(times, alone.Time)
		}
		wantEstimate(t, "iterations", cell.Iterations, iterations)
		wantEstimate(t, "packets", cell.Packets, packets)
		wantEstimate(t, "time", cell.Time, times)
	}
	if len(r.Cells) != 4 || trials[0].Seed != 7 || trials[1].Seed == trials[2].Seed {
		t.Errorf("%d cells, %+v", len(r.Cells), trials[:3])
	}
}

func TestCurvesAreTheMeansOfRunsStoppedThere(t *testing.T) {
	const runs = 12
	var trials []Trial
	cell := must(sweepOf(runs, "nodes=30 p=0 target=0.01").Run(t.Context(), Options{Trial: func(trial *Trial) error {
		trials = append(trials, *trial)
		return nil
	}})).Cells[0]
	mostHeld := 0
	for scale, curve := range map[string][]CurvePoint{"iterations": cell.Curves.Iterations, "duration": cell.Curves.Time, "transmissions": cell.Curves.Transmissions} {
		for _, point := range curve[1:] {
			config := cell.Config
			switch scale {
			case "iterations":
				config.Iterations = int64(point.At)
			case "duration":
				config.Duration = time.Duration(math.Round(point.At * 1e9))
			default:
				config.Iterations = int64(point.At) / 2 // each has two transmissions
			}
			if config.Iterations == 0 && config.Duration == 0 {
				continue
			}
			plan, held := must(sim.Prepare(config)), 0
			var errors []float64
			for _, trial := range trials {
				errors = append(errors, must(plan.Trial(t.Context(), trial.Seed, sim.EngineAuto)).RelativeError)
				if map[string]float64{"iterations": float64(trial.Iterations), "duration": trial.Time, "transmissions": float64(trial.Transmissions)}[scale] < point.At {
					held++
				}
			}
			wantEstimate(t, fmt.Sprint(scale, point.At), point.RelativeError, errors)
			if mostHeld = max(mostHeld, held); point.Held != held {
				t.Errorf("%s %g: %d held, want %d", scale, point.At, point.Held, held)
			}
		}
	}
	if mostHeld < runs/2 || !slices.Equal(cell.Curves.Packets, cell.Curves.Transmissions) {
		t.Errorf("at most %d held, or packets differ from transmissions without a broadcast", mostHeld)
	}
}

func TestACurveEndsOnItsLimitAtTheMeanError(t *testing.T) {
	r := must(sweepOf(5, "nodes=30", "iterations=123,none", "duration=1.234s,none").Run(t.Context(), Options{}))
	for at, curve := range map[float64][]CurvePoint{123: r.Cells[1].Curves.Iterations, 1.234: r.Cells[2].Curves.Time} {
		want := CurvePoint{at, r.Cells[map[float64]int{123: 1, 1.234: 2}[at]].RelativeError, 0}
		if last := curve[len(curve)-1]; last != want || math.Abs(curve[0].RelativeError.Mean-1) > 1e-15 {
			t.Errorf("the curve runs from %v to %v, want %v", curve[0], last, want)
		}
	}
}

// faraway runs each batch as a worker would, from its JSON and twice, and holds some back so that later ones overtake them.
type faraway struct {
	batch.Local
	calls    atomic.Int64
	overtook chan struct{}
}

func (f *faraway) Capacity() (int, time.Duration) { return 5, time.Millisecond }

func (f *faraway) Run(ctx context.Context, b *batch.Batch) (outcome batch.Outcome, err error) {
	if f.calls.Add(1) == 1 {
		<-f.overtook
		<-f.overtook
	}
	var sent batch.Batch
	must(0, json.Unmarshal(must(json.Marshal(b)), &sent))
	must(f.Local.Run(ctx, &sent))
	err = json.Unmarshal(must(json.Marshal(must(f.Local.Run(ctx, &sent)))), &outcome)
	select {
	case f.overtook <- struct{}{}:
	default:
	}
	return outcome, err
}

func TestAResultIsTheSameHoweverItIsRun(t *testing.T) {
	opened := 0
	s := sweepOf(40, "graph=- target=0.05", "p=0,0.3", "field=spike,random")
	s.Config.Open = func(string) (io.ReadCloser, error) {
		opened++
		return io.NopCloser(strings.NewReader("a b\nb c\nc d\nd a\nd e\nb d\n")), nil
	}
	want := everything(must(s.Run(t.Context(), Options{Threads: 1})))
	if opened != 1 {
		t.Errorf("the file was opened %d times", opened)
	}
	for name, options := range map[string]Options{
		"threads": {Threads: 7}, "actors": {Engine: sim.EngineActors}, "far away": {testRunner: &faraway{overtook: make(chan struct{}, 2)}},
	} {
		if everything(must(s.Run(t.Context(), options))) != want {
			t.Errorf("%s changes the result", name)
		}
	}
}

func TestASettingGoesToTheCellsThatCanUseIt(t *testing.T) {
	for want, s := range map[string]Sweep{
		"algorithm=sgg, p=0.2|algorithm=sgg, p=0|algorithm=randomised, p=0|algorithm=push-sum": sweepOf(1, "", "algorithm=sgg,randomised,push-sum", "p=0.2,0"),
		"topology=rgg, density=1|topology=rgg, density=3|topology=ring":                        sweepOf(1, "", "topology=rgg,ring", "density=1,3"),
		"density=3|mobility=waypoint, velocity=0.1|mobility=waypoint, velocity=0.1..0.2":       sweepOf(1, "range=0.4", "mobility=none,waypoint", "velocity=0.1,0.1..0.2", "density=3"),
		"no-repair=true|no-repair=false":                                                       sweepOf(1, "loss=0.1 failure-timeout=9s", "no-repair=true,false"),
		"algorithm=broadcast|algorithm=sgg":                                                    sweepOf(1, "mixing=0.3 p=0.1", "algorithm=broadcast", "algorithm=sgg"),
	} {
		s.Config.Nodes, s.Config.Iterations = 20, 5
		r := must(s.Run(t.Context(), Options{}))
		var labels []string
		for _, cell := range r.Cells {
			labels = append(labels, cell.Params.Label(r.Varied...))
		}
		if got := strings.Join(labels, "|"); got != want {
			t.Errorf("%s, want %s", got, want)
		}
		if first, last := r.Cells[0].Config, r.Cells[len(r.Cells)-1].Config; s.Config.Mixing != nil && (*first.Mixing != 0.3 || *last.P != 0.1) ||
			s.Config.FailureTimeout != 0 && last.FailureTimeout != 9*time.Second {
			t.Errorf("a shared setting was lost: %+v, %+v", first, last)
		}
	}
}

func TestEveryCellIsCheckedBeforeAnyRuns(t *testing.T) {
	for want, s := range map[string]Sweep{
		"cannot use --mixing":      sweepOf(1, "mixing=0.3", "algorithm=sgg,gge"),
		"cannot use --p 0.5":       sweepOf(1, "algorithm=randomised", "p=0,0.5"),
		"--density does not apply": sweepOf(1, "density=3", "topology=ring,star"),
		"add --mobility":           sweepOf(1, "velocity=0.1", "topology=ring,star"),
		"with p=2: ":               sweepOf(1, "", "p=0,2"),
		`"150"`:                    sweepOf(1, "crash=150@1s", "nodes=200,100"),
		"routes by position":       sweepOf(1, "algorithm=geographic", "topology=rgg,scale-free"),
		"would change no result":   sweepOf(1, "", "threads=1,2"),
		"more than 10000 cells":    sweepOf(1, "", "p=0..1:0.001", "seed=1..11"),
		"--runs -1":                sweepOf(-1, ""),
	} {
		_, err := s.Run(t.Context(), Options{Start: func(*Outline) error { return errors.New("it started") }})
		if !errors.Is(err, sim.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %s", err, want)
		}
	}
}

func TestTrialsThatFallShortAreNotReached(t *testing.T) {
	r := must(sweepOf(4, "nodes=20 iterations=5000", "algorithm=sgg,broadcast", "target=1e-6,none", "transmissions=none,50").Run(t.Context(), Options{}))
	var got []string
	for _, cell := range r.Cells {
		got = append(got, fmt.Sprint(cell.Reached, cell.Stalled, cell.Drifts))
	}
	if want := "4 0 false|0 0 false|4 0 false|4 0 false|0 4 true|0 0 true|4 0 true|4 0 true"; strings.Join(got, "|") != want {
		t.Errorf("%q, want %s", got, want)
	}
	stalled := r.Cells[4]
	if curve := stalled.Curves.Iterations; curve[len(curve)-1].Held != 0 || stalled.AbsoluteBias.Mean < 1e-3 || stalled.Disagreement.Mean > 1e-6 {
		t.Errorf("%+v", stalled)
	}
}

func init() {
	copied, _ := protocol.Lookup("push-sum")
	copied.Name = "my-own"
	protocol.Register(copied)
}

func TestARegisteredProtocolIsSwept(t *testing.T) {
	r := must(sweepOf(3, "nodes=20 target=0.1", "algorithm=my-own,push-sum").Run(t.Context(), Options{}))
	if r.Cells[0].Reached != 3 || r.Cells[0].Iterations != r.Cells[1].Iterations {
		t.Errorf("%+v", r.Cells)
	}
}

func BenchmarkSweep(b *testing.B) {
	for _, curves := range []bool{false, true} {
		b.Run(fmt.Sprint("curves=", curves), func(b *testing.B) {
			must(Sweep{Config: sim.Config{Iterations: 1000}, Runs: b.N, Curves: curves}.Run(b.Context(), Options{Threads: 1}))
		})
	}
}
