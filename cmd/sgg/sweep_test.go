//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/exit"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/output"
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
	launch(t, folder, sweep, "resumed --seed 2").exits(exit.BadInput)

	resumed := launch(t, folder, sweep, "resumed --threads 3")
	if got := resumed.exits(0); got != want {
		t.Errorf("resumed:\n%s\nwhole:\n%s", got, want)
	}
	resumed.says(`resuming from .*: [1-9]\d* of`)
	wantSameFiles(t, folder, "resumed", "whole")
	wantSameFiles(t, folder, filepath.Join("resumed", output.CheckpointFolder), filepath.Join("whole", output.CheckpointFolder))
}

func TestMoreRunsGiveTheFilesOfAFreshExperiment(t *testing.T) {
	if testing.Short() {
		t.Skip("it draws every plot three times")
	}
	t.Parallel()
	for _, command := range []string{"sweep --vary p=0,1", "tune", "paper"} {
		folder := t.TempDir()
		command = "sgg " + command + " --nodes 30 --json"
		launch(t, folder, command, "--runs 2 --out grown").exits(0)
		grown := launch(t, folder, command, "--runs 3 --out grown")
		launch(t, folder, command, "--runs 3 --out fresh").exits(0)
		grown.exits(0)
		grown.says("resuming from")
		wantSameFiles(t, folder, "grown", "fresh")
	}
}

func TestAnInterruptedExperimentShowsWhatItHas(t *testing.T) {
	t.Parallel()
	for _, command := range []string{"sweep --vary p=0,1", "tune", "paper"} {
		endless := launch(t, t.TempDir(), "sgg", command, "--nodes 30 --runs 1e9 --json --out out")
		hasSaved(endless, "out")
		second := launch(t, endless.cmd.Dir, "sgg", command, "--nodes 30 --runs 1e9 --out out")
		second.exits(exit.BadInput)
		second.says("out is in use by another sgg")
		endless.signal(syscall.SIGINT)
		if got := endless.exits(exit.Interrupted); !strings.Contains(got, `"interrupted": true`) {
			t.Errorf("%s: %s", command, got)
		}
		endless.says("the same command resumes")
		if _, err := os.Stat(filepath.Join(endless.cmd.Dir, "out", "error-by-density.png")); err == nil {
			t.Errorf("%s drew a figure that has no trials", command)
		}
	}
}
