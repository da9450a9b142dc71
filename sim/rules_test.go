package sim_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/internal/settings"
	"github.com/sample-greedy-gossip/sgg/sim"
)

func jsonOf(t *testing.T, config sim.Config) string {
	t.Helper()
	encoded, err := json.Marshal(config)
	if err != nil {
		t.Fatal(err)
	}
	return string(encoded)
}

func TestACellDropsWhatItCannotUse(t *testing.T) {
	for _, c := range []struct{ given, applicable, usable string }{
		{"algorithm=gge p=0.3 window=1s mixing=0.2 speed=2", "algorithm=gge speed=2", "algorithm=gge"},
		{"algorithm=greedy p=1 window=1s", "algorithm=greedy p=1 window=1s", "algorithm=greedy p=1 window=1s"},
		{"algorithm=path-averaging schedule=rounds rates=r", "algorithm=path-averaging rates=r", "algorithm=path-averaging rates=r"},
		{"schedule=rounds rates=r", "schedule=rounds rates=r", "schedule=rounds"},
		{"no-repair=true failure-timeout=1s", "no-repair=true failure-timeout=1s", "no-repair=true"},
		{"topology=grid width=2 density=3 workers=a:1", "topology=grid width=2 density=3 workers=a:1", "topology=grid width=2 workers=a:1"},
		{"algorithm=unknown p=0.3", "algorithm=unknown p=0.3", "algorithm=unknown p=0.3"},
	} {
		given := configOf(t, c.given)
		if got := jsonOf(t, given.Applicable()); got != jsonOf(t, configOf(t, c.applicable)) {
			t.Errorf("%s: the algorithm leaves %s", c.given, got)
		}
		if got := jsonOf(t, given.Usable()); got != jsonOf(t, configOf(t, c.usable)) {
			t.Errorf("%s: all rules leave %s", c.given, got)
		}
	}
}

func TestAFlagDisplacesTheKeysThatItRulesOut(t *testing.T) {
	for _, c := range []struct{ flags, file, displaced string }{
		{"graph=g", "topology=grid nodes=9 width=3 field=spike", "topology nodes width"},
		{"topology=torus", "topology=grid nodes=9 width=3", "width"},
		{"topology=grid", "topology=grid nodes=9 width=3", ""},
		{"topology=ring", "positions=p range=5 values=v", "positions range"},
		{"field=spike", "values=v column=c", "values column"},
		{"column=c", "values=v field=spike", "field"},
		{"algorithm=greedy", "p=0.5 window=1s mixing=0.1", "p mixing"},
		{"algorithm=greedy", "p=1", ""},
		{"clock=virtual", "clock=real speed=2 workers=a:1", "speed"},
		{"clock=real", "threads=2", "threads"},
		{"no-repair=true", "failure-timeout=1s", "failure-timeout"},
		{"no-repair=false", "failure-timeout=1s", ""},
		{"schedule=rounds", "rates=r", ""},
		{"seed=2", "algorithm=gge p=0.5 speed=2", ""},
	} {
		flag, _, _ := strings.Cut(c.flags, "=")
		file := configOf(t, c.file)
		keys := configOf(t, c.flags).Displaced([]string{flag}, file)
		var got []string
		for _, setting := range settings.Of(&file) {
			if setting.Given() && slices.Contains(keys, setting.Name) {
				got = append(got, setting.Name)
			}
		}
		if strings.Join(got, " ") != c.displaced {
			t.Errorf("%s over %s displaces %q, want %q", c.flags, c.file, got, c.displaced)
		}
	}
}
