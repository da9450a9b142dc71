package main

import (
	"encoding/csv"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/outdir"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/report"
	"github.com/sample-greedy-gossip/sgg/internal/configfile"
	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/settings"
	"github.com/sample-greedy-gossip/sgg/internal/text"
	"github.com/sample-greedy-gossip/sgg/sim"
)

// runFiles are those of `sgg run --out`, which may be none.
type runFiles struct {
	folder string
	dir    *outdir.Dir
	given  sim.Config
	files  []runFile
	// copies names the file that keeps each piped input, without which the run could not be replayed.
	copies map[string]string
}

type runFile struct {
	name  string
	write func(io.Writer, *sim.Result) error
}

// traceFile marks a folder as a run's.
const traceFile = "trace.csv"

const configFile = "config.yaml"

func newRunFiles(config *sim.Config, folder string, view *runView) *runFiles {
	f := &runFiles{folder: folder, given: *config}
	if folder == "" {
		return f
	}
	f.files = []runFile{
		{"result.json", func(w io.Writer, result *sim.Result) error { return writeJSON(w, result) }},
		{configFile, f.writeConfig},
		{traceFile, writeTrace},
		{"values.csv", writeValues},
		{report.FileName, view.writeReport},
	}
	f.keepPipes(config)
	return f
}

func (f *runFiles) paths() (paths []string) {
	for _, file := range f.files {
		paths = append(paths, filepath.Join(f.folder, file.name))
	}
	return paths
}

// open refuses, before the run, a folder that it could not write afterwards.
func (f *runFiles) open() (err error) {
	if f.folder == "" {
		return nil
	}
	for _, setting := range settings.Of(&f.given) {
		if path := setting.Path(); isAmong(path, f.paths()) {
			return input.Errorf("--out %s would replace %s, which --%s reads; choose another folder", f.folder, path, setting.Name)
		}
	}
	var names []string
	for _, file := range f.files {
		names = append(names, file.name)
	}
	if f.dir, err = outdir.Open(f.folder, names...); err != nil {
		return err
	}
	if _, err := os.Stat(f.dir.Path(checkpointFolder)); err == nil {
		return input.Errorf("--out %s holds the results of a sweep, paper or tune, and a run would replace some; choose another folder", f.folder)
	}
	return nil
}

func (f *runFiles) write(result *sim.Result) error {
	for _, file := range f.files {
		if err := f.dir.Write(file.name, func(w io.Writer) error { return file.write(w, result) }); err != nil {
			return err
		}
	}
	return nil
}

func (f *runFiles) writeConfig(w io.Writer, result *sim.Result) error {
	resolved := result.Config
	for _, setting := range settings.Of(&resolved) {
		if path := setting.Path(); f.copies[path] != "" {
			if err := setting.Set(configfile.PathFrom(filepath.Join(f.folder, configFile), f.copies[path])); err != nil {
				return err
			}
		}
	}
	return sim.WriteConfig(w, f.folder, resolved, f.given)
}

func writeTrace(w io.Writer, result *sim.Result) error {
	header := []string{"time_s", "iteration", "transmissions", "packets", "relative_error"}
	if result.Faults != nil {
		header = append(header, "alive", "faults", "lost", "retries", "suspicions")
	}
	return writeCSV(w, header, len(result.Trace), func(i int) []string {
		p := &result.Trace[i]
		return []string{number(p.Time), whole(p.Iterations), whole(p.Transmissions), whole(p.Packets), number(p.RelativeError),
			strconv.Itoa(p.Alive), whole(p.Faults), whole(p.Lost), whole(p.Retries), whole(p.Suspicions)}[:len(header)]
	})
}

func writeValues(w io.Writer, result *sim.Result) error {
	return writeCSV(w, []string{"node", "initial", "final", "transmissions", "received"}, len(result.Nodes), func(i int) []string {
		node := &result.Nodes[i]
		return []string{text.Cell(result.Instance.Graph.Name(i)), number(result.Instance.Values[i]), number(node.Value),
			whole(node.Transmissions), whole(node.Received)}
	})
}

func writeCSV(w io.Writer, header []string, rows int, row func(int) []string) error {
	out := csv.NewWriter(w)
	err := out.Write(header)
	for i := 0; i < rows && err == nil; i++ {
		err = out.Write(row(i))
	}
	out.Flush()
	return out.Error()
}

// number has the fewest digits that read back as the same float64.
func number(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }
func whole(value int64) string    { return strconv.FormatInt(value, 10) }

// inputPaths lists the files that the command's flags read.
func inputPaths(cmd *cobra.Command) (paths []string) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if setting, ok := flag.Value.(*settingFlag); ok && setting.IsPath() && setting.typed != nil && flag.Name != "log" && flag.Name != "out" {
			paths = append(paths, *setting.typed)
		}
	})
	return paths
}

// isAmong reports whether a path leads to the same file as one of the others, or would.
func isAmong(path string, others []string) bool {
	info, err := os.Stat(path)
	return path != "" && slices.ContainsFunc(others, func(other string) bool {
		otherInfo, otherErr := os.Stat(other)
		return configfile.RealPath(path) == configfile.RealPath(other) || err == nil && otherErr == nil && info.Mode().IsRegular() && os.SameFile(info, otherInfo)
	})
}
