package experiment

import (
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/internal/build"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/checkpoint"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/metric"
)

// This file resumes what other builds saved. Each folder of testdata/released is in the first
// format, from 4 runs of a release, and stays as it is.

func released(t *testing.T, name string) map[string]string {
	if runtime.GOARCH != "amd64" {
		t.Skip("the files are from amd64, and other processors round differently")
	}
	return filesIn(filepath.Join("testdata", "released", name))
}

// resume returns the result, its trials and the notes.
func resume(t *testing.T, s Sweep, folder string) (result *Result, trials []Trial, notes string) {
	result = must(s.Run(t.Context(), Options{Checkpoint: folder, Note: func(note string) { notes += note + "\n" }}))
	must(0, result.Trials(func(trial *Trial) error {
		trials = append(trials, *trial)
		return nil
	}))
	return result, trials, notes
}

func TestAReleasedCheckpointResumesWholeAfterAKillAtAnyStepOfItsMigration(t *testing.T) {
	for name, done := range map[string]int{"finished": 8, "interrupted": 5} {
		before := released(t, name)
		migrated := folderOf(t, before)
		must(0, must(checkpoint.Open(migrated, strings.Split(strings.TrimSpace(before["settings"]), "\n")[2:], 4, new([]curveStats))).Close())
		after := filesIn(migrated)
		if !strings.HasPrefix(after["settings"], "sgg checkpoint 2\n") {
			t.Fatal(after["settings"])
		}
		for _, runs := range []int{4, 7} {
			s := sweepOf(runs, "nodes=60 iterations=4", "p=0,0.5")
			want, wantTrials, _ := resume(t, s, t.TempDir())
			for step, left := range []map[string]string{nil, {".sgg-draft-1": after["state"][:50]}, {"state": after["state"]}, after} {
				got, trials, notes := resume(t, s, folderOf(t, before, left))
				if everything(got) != everything(want) || !slices.Equal(trials, wantTrials) ||
					!strings.HasSuffix(notes, fmt.Sprintf(": %d of %d trials are done\n", done, 2*runs)) {
					t.Errorf("%s, to %d runs from step %d: it ends otherwise, with the notes %q", name, runs, step, notes)
				}
			}
		}
		refused := folderOf(t, before)
		if _, err := sweepOf(3, "nodes=60 iterations=4", "p=0,0.5").Run(t.Context(), Options{Checkpoint: refused}); err == nil || !maps.Equal(filesIn(refused), before) {
			t.Errorf("%s with fewer runs: %v, or the folder has changed", name, err)
		}
	}
}

func TestAReleasedCheckpointIsKeptWithANoteWhereResultsWereCorrected(t *testing.T) {
	s := sweepOf(4, "nodes=60 iterations=4", "field=bumps,spike")
	s.Curves = false
	fresh, _, _ := resume(t, s, t.TempDir())
	folder := folderOf(t, released(t, "spike"))
	for range 2 {
		got, _, notes := resume(t, s, folder)
		if !strings.Contains(notes, "would now come out differently (with field=spike: trial 1 had bytes") || got.Cells[1].Bytes.Mean >= fresh.Cells[1].Bytes.Mean {
			t.Errorf("%v bytes against %v, with the notes %q", got.Cells[1].Bytes, fresh.Cells[1].Bytes, notes)
		}
	}

	s = sweepOf(4, "topology=path nodes=40 algorithm=geographic duplicate=0.1 duration=9s", "seed=1")
	s.Curves = false
	got, _, notes := resume(t, s, folderOf(t, released(t, "diverged")))
	if cell := got.Cells[0]; cell.Reached != 0 || cell.Diverged != 4 || cell.RelativeError.Mean < 1e6 || !strings.Contains(notes, "differently") {
		t.Errorf("%+v, with the notes %q", cell, notes)
	}
}

func TestWhatAReleasedCheckpointLacksIsEmptyAndNeverWrong(t *testing.T) {
	s := sweepOf(6, "nodes=60 latency=30ms duration=0.1s crash=3@1ms", "no-repair=true,false")
	got, trials, notes := resume(t, s, folderOf(t, released(t, "faults")))
	unrepaired, repaired := got.Cells[0], got.Cells[1]
	for _, name := range []string{"relative_error_at_limit", "alive", "repair_packets"} {
		if !math.IsNaN(repaired.Means[name].Mean) || !math.IsNaN(trials[6].Value(name)) || math.IsNaN(trials[11].Value(name)) || !strings.Contains(notes, name) {
			t.Errorf("%s is %v, with the notes %q", name, repaired.Means[name], notes)
		}
	}
	if curve := repaired.Curves.Time; unrepaired.RepairShare() != 0 || curve[len(curve)-1].At != 0.095 ||
		!strings.Contains(everything(got), `"alive":{"mean":null,"stderr":null}`) {
		t.Error(everything(got))
	}
}

func TestWhatIsInferredIsWhatARunGives(t *testing.T) {
	inferred := 0
	for _, algorithm := range []string{"sgg", "randomised", "gge", "geographic", "path-averaging", "broadcast", "push-sum", "consensus"} {
		for _, links := range []string{"", "loss=0.2", "duplicate=0.2", "latency=90ms", "crash=3@100ms", "partition=3@100ms"} {
			for _, limit := range []string{"iterations=7", "transmissions=45", "duration=1.5s", "target=0.7"} {
				result := must(sim.Run(t.Context(), sweepOf(1, fmt.Sprint("nodes=15 algorithm=", algorithm, " ", links, " ", limit)).Config))
				want, saved := metric.Summarise(result), metric.Summarise(result)
				for place, m := range metric.All {
					if m.Infer != nil {
						saved.Values[place] = math.NaN()
					}
				}
				saved.InferMissing(&result.Config, metric.Applying(result))
				for place, value := range saved.Values {
					if metric.All[place].Infer == nil || math.IsNaN(value) {
						continue
					}
					inferred++
					if value != want.Values[place] {
						t.Errorf("%s %s %s: %s is inferred as %v, and is %v", algorithm, links, limit, metric.All[place].Name, value, want.Values[place])
					}
				}
			}
		}
	}
	if inferred < 500 {
		t.Errorf("only %d values were inferred", inferred)
	}
}

func TestAnotherBuildsCheckpointGetsANoteOnlyIfItsTrialsDiffer(t *testing.T) {
	s, folder := sweepOf(4, "nodes=20 iterations=30", "p=0,1"), t.TempDir()
	want, _, _ := resume(t, s, folder)
	saved := filesIn(folder)
	savedBy := func(replacements ...string) string {
		_, state, _ := strings.Cut(saved["state"], "\n")
		state = strings.NewReplacer(append(replacements, build.Name(), "sgg v9")...).Replace(state)
		return folderOf(t, saved, map[string]string{"state": fmt.Sprintf("%08x\n%s", crc32.ChecksumIEEE([]byte(state)), state)})
	}
	// That build has a metric that this one does not know, and lacks one that can be inferred.
	if got, _, notes := resume(t, s, savedBy(`"relative_error_at_limit"`, `"joules"`)); everything(got) != everything(want) || strings.Count(notes, "\n") != 1 {
		t.Errorf("it ends otherwise, with the notes %q", notes)
	}
	swapped := savedBy(`"transmissions","packets"`, `"packets","transmissions"`)
	if _, _, notes := resume(t, s, swapped); !strings.Contains(notes, "from sgg v9, and would now come out differently (with p=1: trial 1 had transmissions") {
		t.Errorf("the notes are %q", notes)
	}
}
