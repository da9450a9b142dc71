//go:build unix

package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

func TestASweepThatIsKilledResumesToTheSameBytes(t *testing.T) {
	t.Parallel()
	const sweep = "sgg sweep --nodes 50 --vary p=0.5,1 --target 0.01 --runs 4000 --out"
	folder := t.TempDir()
	want := launch(t, folder, sweep, "whole").exits(0)

	killed := launch(t, folder, sweep, "resumed --threads 1")
	hasSaved(killed, "resumed")
	killed.signal(syscall.SIGKILL)
	<-killed.ended
	launch(t, folder, sweep, "resumed --seed 2").exits(exitBadInput)

	resumed := launch(t, folder, sweep, "resumed --threads 3")
	if got := resumed.exits(0); got != want {
		t.Errorf("resumed:\n%s\nwhole:\n%s", got, want)
	}
	resumed.says(`resuming from .*: [1-9]\d* of`)
	wantSameFiles(t, folder, "resumed", "whole")
	wantSameFiles(t, folder, filepath.Join("resumed", checkpointFolder), filepath.Join("whole", checkpointFolder))
}

func TestAnInterruptedExperimentShowsWhatItHas(t *testing.T) {
	t.Parallel()
	for _, command := range []string{"sweep --vary p=0,1", "tune", "paper"} {
		endless := launch(t, t.TempDir(), "sgg", command, "--nodes 30 --runs 1e9 --json --out out")
		hasSaved(endless, "out")
		second := launch(t, endless.cmd.Dir, "sgg", command, "--nodes 30 --runs 1e9 --out out")
		second.exits(exitBadInput)
		second.says("out is in use by another sgg")
		endless.signal(syscall.SIGINT)
		if got := endless.exits(exitInterrupted); !strings.Contains(got, `"interrupted": true`) {
			t.Errorf("%s: %s", command, got)
		}
		endless.says("the same command resumes")
		if _, err := os.Stat(filepath.Join(endless.cmd.Dir, "out", "error-by-density.png")); err == nil {
			t.Errorf("%s drew a figure that has no trials", command)
		}
	}
}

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
