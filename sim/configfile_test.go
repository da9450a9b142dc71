package sim_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

func TestASavedConfigLoadsAsItWas(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("saved", 0o777); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join("saved", "config.yaml")
	for _, settings := range []string{
		"",
		"p=0 seed=18446744073709551615 window=0s no-repair=true",
		"graph=net.gml values=- column=true latency=1ms..5ms crash=1,2@3s crash=4@5s churn=30s,3s workers=a:1",
		"algorithm=greedy p=0.3 schedule=ronds", // a mistake is kept, for the run to refuse
	} {
		config := configOf(t, settings)
		err := config.Save(path)
		loaded, loadErr := sim.LoadConfig(path)
		if err = errors.Join(err, loadErr); err != nil || jsonOf(t, loaded) != jsonOf(t, config) {
			t.Errorf("%s came back as %s (%v)", settings, jsonOf(t, loaded), err)
		}
		if saved, _ := os.ReadFile(path); config.Graph != "" && !strings.Contains(string(saved), "graph: ../net.gml\n") {
			t.Errorf("the path is not relative to the file:\n%s", saved)
		}
	}
	if err := (sim.Config{Instance: &network.Instance{}}).Save(path); !errors.Is(err, sim.ErrBadInput) {
		t.Errorf("saving an Instance: %v", err)
	}
}

func TestDerivedDefaultsAreWrittenAsComments(t *testing.T) {
	for settings, want := range map[string]string{
		"":                                      "window",
		"window=1s loss=0.1":                    "failure-timeout",
		"window=1s loss=0.1 failure-timeout=1m": "",
		"algorithm=randomised p=0":              "p",
		"algorithm=consensus":                   "schedule",
	} {
		given := configOf(t, settings)
		var content strings.Builder
		if err := sim.WriteConfig(&content, ".", prepare(t, given).Config(), given); err != nil {
			t.Fatal(err)
		}
		var comments []string
		for _, comment := range strings.Split(content.String(), "# by default, ")[1:] {
			name, _, _ := strings.Cut(comment, ":")
			comments = append(comments, name)
		}
		if got := strings.Join(comments, " "); got != want {
			t.Errorf("%s: the comments are for %q, want %q", settings, got, want)
		}
	}
}

func TestABadConfigFileIsRefusedAtItsLine(t *testing.T) {
	path := filepath.Join(t.TempDir(), "config.yaml")
	for content, want := range map[string]string{
		"nodes: 9\nlatancy: 1ms\n": `config.yaml:2: there is no key "latancy"; did you mean "latency"?`,
		"nodes: 9\n\np: half\n":    `config.yaml:3: p: "half" is not a finite number`,
	} {
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := sim.LoadConfig(path); !errors.Is(err, sim.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
