package sim_test

import (
	"bytes"
	"errors"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/eventlog"
)

func TestModelGivesTheBitsOfTheActors(t *testing.T) {
	networks := rapid.SampledFrom([]string{
		"field=bumps", "field=linear", "field=spike", "density=0.3 components=each", "topology=grid field=linear",
		"topology=torus field=spike", "topology=ring field=random", "topology=path field=spike", "topology=star field=spike",
		"topology=complete field=random", "topology=erdos-renyi", "topology=small-world field=spike", "topology=scale-free",
	})
	stops := rapid.SampledFrom([]string{
		"iterations=1500", "target=0.05", "duration=7s", "transmissions=900", "target=1e-300 iterations=5000", "rate=1e6 iterations=3000",
	})
	generator := rapid.Custom(func(t *rapid.T) string {
		p := rapid.OneOf(rapid.SampledFrom([]float64{0, 0.5, 1}), rapid.Float64Range(0, 1)).Draw(t, "p")
		return fmt.Sprintf("%s nodes=%d p=%v %s", networks.Draw(t, "network"), rapid.IntRange(6, 60).Draw(t, "nodes"), p, stops.Draw(t, "stop"))
	})
	for seed := range manySeeds(300) {
		settings := generator.Example(int(seed))
		plan := prepare(t, configOf(t, settings))
		if everything(t, trial(t, plan, seed, sim.EngineActors)) != everything(t, trial(t, plan, seed, sim.EngineModel)) {
			t.Errorf("the engines differ for %s seed=%d", settings, seed)
		}
	}
}

func TestModelRefusesWhatItDoesNotCover(t *testing.T) {
	for _, settings := range []string{"latency=1ms", "window=1ms", "loss=0.1", "algorithm=gge", "sampling=initiator", "schedule=rounds", "clock=real"} {
		if _, err := prepare(t, configOf(t, settings)).Trial(t.Context(), 1, sim.EngineModel); !errors.Is(err, sim.ErrBadInput) {
			t.Errorf("%s: %v", settings, err)
		}
	}
}

func runLogged(t *testing.T, config sim.Config, options eventlog.Options) (*sim.Result, []byte) {
	t.Helper()
	var lines bytes.Buffer
	log := eventlog.New(&lines, options)
	result := runConfig(t, config, log.Observer())
	if err := log.Close(); err != nil {
		t.Fatal(err)
	}
	return result, lines.Bytes()
}

func TestThreadsAndLogsChangeNothing(t *testing.T) {
	for _, settings := range []string{
		"nodes=60 latency=1ms..5ms window=10ms target=0.01",
		"nodes=60 latency=50ms iterations=500",
		"nodes=60 latency=2s..3s window=100ms duration=20s",
		"nodes=4500 latency=10ms..20ms p=0.1 density=1 iterations=100",
		"nodes=300 topology=star latency=100ms..110ms rate=2 duration=3s",
		"nodes=40 latency=20ms..90ms loss=0.2 duplicate=0.1 crash=3,30@2s recover=3@60s partition=1,2,39@5s..70s target=1e-3",
		"nodes=40 latency=10ms..40ms churn=20s,5s failure-timeout=3s duration=30s",
		"nodes=40 latency=10ms..40ms loss=0.1 algorithm=gge duration=10s",
		"nodes=40 latency=10ms..40ms algorithm=path-averaging duration=10s",
		"nodes=40 latency=10ms algorithm=consensus iterations=10",
		"nodes=40 radio=802.15.4 rate=10 loss=0.1 spread=5ms churn=2s,1s partition=1,2,39@1s..2s duration=2s",
		"nodes=40 radio=802.15.4 algorithm=path-averaging duration=3s",
	} {
		t.Run(settings, func(t *testing.T) {
			t.Parallel()
			want := everything(t, run(t, settings+" threads=1"))
			var wantLog []byte
			for _, threads := range []int{1, 2, 7} {
				config := configOf(t, fmt.Sprintf("%s threads=%d", settings, threads))
				logged, log := runLogged(t, config, eventlog.Options{Messages: true})
				if everything(t, logged) != want || everything(t, runConfig(t, config)) != want {
					t.Errorf("the result on %d threads differs", threads)
				}
				if wantLog == nil {
					wantLog = log
				}
				if len(log) == 0 || !bytes.Equal(log, wantLog) {
					t.Errorf("the log on %d threads differs", threads)
				}
			}
		})
	}
}

func TestRunsThatDifferInPShareTheirTicks(t *testing.T) {
	a, b := run(t, "p=0.2 iterations=500"), run(t, "algorithm=gge iterations=500")
	if a.Time != b.Time || a.TrueMean != b.TrueMean {
		t.Errorf("times %v and %v, means %v and %v", a.Time, b.Time, a.TrueMean, b.TrueMean)
	}
}
