package experiment

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/sim"
)

func TestAxesAreReadAsTyped(t *testing.T) {
	for typed, want := range map[string]string{
		"p=0, 0.5,1":                       "0|0.5|1",
		"p=0..0.5:0.1":                     "0|0.1|0.2|0.3|0.4|0.5",
		"p=0.3..0:0.1,1":                   "0.3|0.2|0.1|0|1",
		"p=0..1:0.4":                       "0|0.4|0.8",
		"p=0.5..0.5:0.1":                   "0.5",
		"nodes=10..40:x1.5":                "10|15|23|34",
		"seed=3..5":                        "3|4|5",
		"nodes=100..1600:x4":               "100|400|1600",
		"target=1e-2..1e-4:x0.1":           "0.01|0.001|0.0001",
		"target=1e-2..1e-4:x10":            "0.01|0.001|0.0001",
		"iterations=1e3..1e7:x100":         "1000|100000|10000000",
		"latency=0,1ms..5ms":               "0|1ms..5ms",
		"velocity=0.01,0.005..0.015":       "0.01|0.005..0.015",
		"velocity=0.01..0.04:x2":           "0.01|0.02|0.04",
		"current=none,17.4,18.8,10,20":     "|17.4,18.8|10,20",
		"latency=0..4ms:2ms":               "0s|2ms|4ms",
		"duration=1s..100s:x10":            "1s|10s|1m40s",
		"churn=none,300s,30s,60s,10s":      "|300s,30s|60s,10s",
		`churn="300s,30s", "60s,10s"`:      "300s,30s|60s,10s",
		"crash=none,3,7@20s,1@1s+2,4@2s":   "|3,7@20s|1@1s+2,4@2s",
		"partition=1,2@20s..60s,3@1s..2s":  "1,2@20s..60s|3@1s..2s",
		"no-repair=true,false":             "true|false",
		`graph=../a.txt,a..b:c,"x,y",none`: "../a.txt|a..b:c|x,y|",
		`column="none",1..3`:               "none|1..3",
	} {
		if axis, err := ParseAxis(typed); err != nil || strings.Join(axis.Values, "|") != want {
			t.Errorf("%s: %q, %v; want %s", typed, axis.Values, err, want)
		}
	}
}

func TestBadAxesAreRefused(t *testing.T) {
	for _, typed := range []string{
		"p", "p=", "p=0,,1", "p=0,", "q=1", "p=0..1", "p=0:0.1:1", "p=0..1:0", "p=0..1:1e-9", "p=0..1:x2", "p=a..b:1", "p=0..1:inf",
		"nodes=1..9:x1", "duration=1s..9s", "duration=1s..9s:2", `p="0`, `p="0"1`,
	} {
		if axis, err := ParseAxis(typed); !errors.Is(err, sim.ErrBadInput) {
			t.Errorf("%s: %q, %v", typed, axis.Values, err)
		}
	}
}

func TestAPlusJoinsFaultsButNotNames(t *testing.T) {
	config := sim.Config{Crash: []string{"replaced@1s"}}
	if err := assign(&config, "crash", "a+b,c@1s+d+@2s"); err != nil || !slices.Equal(config.Crash, []string{"a+b,c@1s", "d+@2s"}) {
		t.Errorf("%q, %v", config.Crash, err)
	}
}
