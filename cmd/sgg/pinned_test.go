//go:build unix

package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

var record = flag.Bool("record", false, "write testdata/pinned anew, after a deliberate change of results")

// pinnedRuns are the flags of `sgg run`, by the name of the file that holds their digests.
var pinnedRuns = map[string]string{
	"default":             "--log-level exchange",
	"stations":            "--positions data/sensors.csv --range 50 --values data/readings.csv --target 1e-6",
	"randomised":          "--nodes 40 --algorithm randomised --target 0.01",
	"greedy":              "--nodes 40 --algorithm greedy --target 0.01",
	"gge":                 "--nodes 40 --algorithm gge --target 0.01",
	"geographic":          "--nodes 40 --algorithm geographic --target 0.01",
	"path-averaging":      "--nodes 40 --algorithm path-averaging --target 0.01",
	"broadcast":           "--nodes 40 --algorithm broadcast --iterations 200",
	"push-sum":            "--nodes 40 --algorithm push-sum --target 0.01",
	"consensus":           "--nodes 40 --algorithm consensus --target 0.01",
	"initiator":           "--nodes 40 --sampling initiator --transmissions 3000",
	"zeros":               "--nodes 40 --field spike --iterations 100",
	"rounds":              "--nodes 40 --schedule rounds --target 0.01",
	"rounds-latency":      "--nodes 40 --schedule rounds --latency 10ms..40ms --duration 10s",
	"latency":             "--nodes 40 --latency 1ms..5ms --target 0.01",
	"latency-from-zero":   "--nodes 40 --latency 0..300ms --window 200ms --duration 10s",
	"latency-large":       "--nodes 5000 --latency 1ms..5ms --duration 200ms --threads 2 --log-level exchange",
	"latency-gge":         "--nodes 40 --algorithm gge --latency 100ms --iterations 300",
	"latency-geographic":  "--nodes 40 --algorithm geographic --latency 10ms..90ms --duration 10s",
	"latency-consensus":   "--nodes 40 --algorithm consensus --latency 0.5s..2s --iterations 8",
	"links-and-rates":     "--nodes 9 --topology ring --links links.csv --rates rates.csv --latency 2ms --target 0.01",
	"loss":                "--nodes 40 --loss 0.2 --target 1e-4",
	"loss-latency":        "--nodes 40 --loss 0.3 --latency 1ms..400ms --p 0 --duration 40s",
	"loss-gge":            "--nodes 40 --algorithm gge --loss 0.1 --target 0.01",
	"loss-initiator":      "--nodes 40 --sampling initiator --loss 0.1 --target 0.01",
	"loss-path-averaging": "--nodes 40 --algorithm path-averaging --loss 0.05 --latency 5ms --duration 20s",
	"loss-consensus":      "--nodes 40 --algorithm consensus --loss 0.1 --duration 10s",
	"no-repair":           "--nodes 40 --loss 0.1 --no-repair",
	"duplicates":          "--nodes 40 --duplicate 0.2 --latency 1ms..50ms --target 0.01",
	"crash":               "--nodes 30 --crash 3,7@5s --recover 3@50s --target 1e-4",
	"crash-latency":       "--nodes 30 --crash 3,7@5s --latency 5ms..80ms --loss 0.1 --target 1e-4",
	"partition":           "--nodes 30 --partition 1,2,3@2s..45s --partition 9@10s --target 1e-4",
	"partition-latency":   "--nodes 30 --partition 1,2,3@2s..45s --latency 20ms..90ms --target 1e-4",
	"churn":               "--nodes 30 --churn 40s,10s --failure-timeout 8s --duration 60s",
	"churn-latency":       "--nodes 30 --churn 20s,20s --density 1 --latency 1ms..5ms --duration 90s",
	"churn-large":         "--nodes 3000 --density 0.6 --churn 4s,1s --latency 1ms..5ms --duration 2s --log-level exchange",
	"pieces":              "--nodes 60 --density 0.3 --components each --target 0.01",
	"stalled":             "--nodes 10 --target 1e-300",
}

// pinnedExperiments are whole commands.
var pinnedExperiments = map[string]string{
	"sweep":        "sgg sweep --nodes 30 --vary p=0,0.5,1 --vary field=bumps,linear --target 0.01 --runs 8",
	"sweep-faults": "sgg sweep --nodes 20 --vary algorithm=sgg,push-sum --vary loss=0,0.1 --latency 1ms..90ms --duration 8s --runs 4",
	"tune":         "sgg tune --nodes 20 --target 0.05 --deadline 5s --runs 3",
}

var pinnedInputs = map[string]string{
	"links.csv": "source,target,latency,loss\n0,1,20ms..80ms,0.3\n1,0,5ms,\n",
	"rates.csv": "node,rate\n2,5\n4,0.5\n",
}

// TestResultsKeepTheirBits holds a digest of each thing that a command prints or writes. `make pin` records them anew.
func TestResultsKeepTheirBits(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the digests are from amd64, and other processors round differently")
	}
	if testing.Short() {
		t.Skip("the full tests compare the digests")
	}
	commands := maps.Clone(pinnedExperiments)
	for name, flags := range pinnedRuns {
		if !strings.Contains(flags, "--log-level") {
			flags += " --log-level message"
		}
		commands[name] = "sgg run " + flags + " --log log.jsonl"
	}
	for name, command := range commands {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path, got := filepath.Join("testdata", "pinned", name+".txt"), digestsOf(t, command)
			if *record {
				mustSucceed(t, os.WriteFile(path, []byte(got), 0o666))
			}
			want, err := os.ReadFile(path)
			mustSucceed(t, err)
			if got != string(want) {
				t.Errorf("the results have changed; if that is meant, run `make pin` and commit them\nwere:\n%s\nare:\n%s", want, got)
			}
		})
	}
}

func digestsOf(t *testing.T, command string) string {
	t.Helper()
	folder := t.TempDir()
	mustSucceed(t, os.CopyFS(filepath.Join(folder, "data"), os.DirFS("../../examples/data")))
	for name, content := range pinnedInputs {
		mustSucceed(t, os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666))
	}
	p := launch(t, folder, command, "--out out")
	<-p.ended
	outputs := map[string][]byte{"stdout": []byte(p.stdout.String()), "stderr": []byte(p.stderr.String())}
	for _, pattern := range []string{"log.jsonl", "out/[^.]*"} {
		paths, err := filepath.Glob(filepath.Join(folder, pattern))
		mustSucceed(t, err)
		for _, path := range paths {
			// A PNG shows what its SVG does, and its compression may change with Go.
			if filepath.Ext(path) != ".png" {
				outputs[filepath.Base(path)], err = os.ReadFile(path)
				mustSucceed(t, err)
			}
		}
	}
	digests := fmt.Sprintf("%s\nexit %d\n", command, p.cmd.ProcessState.ExitCode())
	for _, name := range slices.Sorted(maps.Keys(outputs)) {
		digests += fmt.Sprintf("%.8x  %s\n", sha256.Sum256(outputs[name]), name)
	}
	return digests
}

func mustSucceed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
