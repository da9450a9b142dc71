package experiment

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/batch"
)

func resumable(links string) Sweep {
	s := sweepOf(300, "graph=net target=0.1", "p=0,1")
	s.Config.Open = func(string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(links)), nil }
	return s
}

const square = "a b\nb c\nc d\nd a\n"

func filesIn(folder string) map[string]string {
	files := map[string]string{}
	for _, entry := range must(os.ReadDir(folder)) {
		files[entry.Name()] = string(must(os.ReadFile(filepath.Join(folder, entry.Name()))))
	}
	return files
}

func folderOf(t *testing.T, files ...map[string]string) string {
	folder := t.TempDir()
	for _, some := range files {
		for name, content := range some {
			must(0, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600))
		}
	}
	return folder
}

func interruptedAfter(t *testing.T, trials int) (folder string, result *Result) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	folder = t.TempDir()
	return folder, must(resumable(square).Run(ctx, Options{Checkpoint: folder, Threads: 1, Progress: func(done, _ int) {
		if done >= trials {
			cancel()
		}
	}}))
}

func TestAKillAtAnyPointOfASaveLosesNothingAndDamageIsNoticed(t *testing.T) {
	whole := t.TempDir()
	want := everything(must(resumable(square).Run(t.Context(), Options{Checkpoint: whole})))
	partial, result := interruptedAfter(t, 50)
	if !result.Interrupted || len(result.Cells) != 1 || result.Cells[0].Runs < 50 {
		t.Fatalf("%+v", result)
	}
	before, after := filesIn(partial), filesIn(whole)
	for name, crash := range map[string]struct {
		left map[string]string
		note string
	}{
		"between saves":         {nil, "resuming"},
		"within a record":       {map[string]string{"trials": after["trials"][:len(before["trials"])+5]}, "resuming"},
		"within the state":      {map[string]string{"trials": after["trials"], ".sgg-draft-1": after["state"][:100]}, "resuming"},
		"before the renaming":   {map[string]string{"trials": after["trials"], ".sgg-draft-1": after["state"]}, "resuming"},
		"with trials cut short": {map[string]string{"trials": before["trials"][:100]}, "damaged"},
		"with a trial changed":  {map[string]string{"trials": "\x03" + before["trials"][1:]}, "damaged"},
		"with a sum changed":    {map[string]string{"state": strings.Replace(before["state"], "[0.", "[1.", 1)}, "damaged"},
		"with an empty state":   {map[string]string{"state": ""}, "damaged"},
	} {
		folder, notes, trials := folderOf(t, before, crash.left), "", 0
		result := must(resumable(square).Run(t.Context(), Options{Checkpoint: folder, Note: func(note string) { notes += note }}))
		must(0, result.Trials(func(*Trial) error {
			trials++
			return nil
		}))
		if everything(result) != want || !maps.Equal(filesIn(folder), after) || !strings.Contains(notes, crash.note) || trials != 600 {
			t.Errorf("%s: it ends otherwise, with %d trials and the notes %q", name, trials, notes)
		}
	}
}

func TestOtherSettingsAreRefusedAndChangeNothing(t *testing.T) {
	folder, _ := interruptedAfter(t, 10)
	saved := filesIn(folder)
	for want, change := range map[string]func(*Sweep){
		"which is more than --runs": func(s *Sweep) { s.Runs = 9 },
		"--seed 2 here":             func(s *Sweep) { s.Config.Seed = new(uint64(2)) },
		`"p=1,0" here`:              func(s *Sweep) { s.Vary[0].Values = []string{"1", "0"} },
		`"net" with SHA-256`:        func(s *Sweep) { *s = resumable(square + "a c\n") },
	} {
		s := resumable(square)
		change(&s)
		if _, err := s.Run(t.Context(), Options{Checkpoint: folder}); !errors.Is(err, sim.ErrBadInput) || !strings.Contains(err.Error(), want) || !maps.Equal(filesIn(folder), saved) {
			t.Errorf("%v, want %s", err, want)
		}
	}
	for want, files := range map[string]map[string]string{
		"not in the format":   {"settings": strings.Replace(saved["settings"], "checkpoint 2", "checkpoint 3", 1)},
		"no known experiment": {"trials": "the user's own"},
	} {
		if _, err := resumable(square).Run(t.Context(), Options{Checkpoint: folderOf(t, files)}); !errors.Is(err, sim.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %s", err, want)
		}
	}
}

// counting is the local runner, and counts the trials that it is given.
type counting struct {
	batch.Local
	trials atomic.Int64
}

func (c *counting) Run(ctx context.Context, b *batch.Batch) (batch.Outcome, error) {
	c.trials.Add(int64(len(b.Seeds)))
	return c.Local.Run(ctx, b)
}

func TestMoreRunsAddOnlyTheMissingTrials(t *testing.T) {
	s, folder := sweepOf(40, "nodes=20 target=0.1", "p=0,0.5,1"), t.TempDir()
	resume(t, s, folder)
	s.Runs = 80
	want, wantTrials, _ := resume(t, s, t.TempDir())

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	half := must(s.Run(ctx, Options{Checkpoint: folder, Threads: 1, Progress: func(int, int) { cancel() }}))
	if !half.Interrupted || len(half.Cells) != 3 || half.Cells[0].Runs <= 40 || half.Cells[2].Runs != 40 {
		t.Fatalf("%+v", half)
	}
	var told []Trial
	runner := &counting{}
	must(s.Run(t.Context(), Options{Checkpoint: folder, testRunner: runner, Trial: func(trial *Trial) error {
		told = append(told, *trial)
		return nil
	}}))
	got, trials, _ := resume(t, s, folder)
	if ran := int(runner.trials.Load()); ran != 200-half.Cells[0].Runs-half.Cells[1].Runs {
		t.Errorf("%d trials ran, after %d and %d", ran, half.Cells[0].Runs, half.Cells[1].Runs)
	}
	if everything(got) != everything(want) || !slices.Equal(trials, wantTrials) || !slices.Equal(told, wantTrials) {
		t.Error("it differs from a fresh sweep")
	}
}

func TestAFolderWithoutTrialsBlocksNoOtherSweep(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	folder := t.TempDir()
	must(sweepOf(3, "nodes=10").Run(ended, Options{Checkpoint: folder}))
	if _, trials, _ := resume(t, sweepOf(3, "nodes=11"), folder); len(trials) != 3 {
		t.Errorf("%d trials", len(trials))
	}
}

func TestAnotherInstanceIsRefused(t *testing.T) {
	plan, options := must(sim.Prepare(sim.Config{})), Options{Checkpoint: t.TempDir()}
	must(Sweep{Config: sim.Config{Instance: must(plan.Draw(1)), Iterations: 5}, Runs: 1}.Run(t.Context(), options))
	if _, err := (Sweep{Config: sim.Config{Instance: must(plan.Draw(2)), Iterations: 5}, Runs: 1}).Run(t.Context(), options); !errors.Is(err, sim.ErrBadInput) {
		t.Error(err)
	}
}
