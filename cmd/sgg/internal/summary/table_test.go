package summary

import (
	"math"
	"testing"

	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

func TestMeansAreWrittenToTheirPrecision(t *testing.T) {
	for want, e := range map[string]experiment.Estimate{
		"10,538 ± 41": {Mean: 10537.5, Stderr: 41.2}, "25.6 ± 1.3": {Mean: 25.63, Stderr: 1.31}, "0.0700 ± 0.0048": {Mean: 0.06999, Stderr: 0.0048},
		"9.993e-04 ± 3e-07": {Mean: 9.9931e-4, Stderr: 3e-7}, "1,000": {Mean: 1000}, "0": {}, "0.25": {Mean: 0.25, Stderr: math.NaN()},
	} {
		if got := plusMinus(e); got != want {
			t.Errorf("%s, want %s", got, want)
		}
	}
}
