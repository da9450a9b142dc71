package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/outdir"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/plot"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/report"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

// trialOptions are the flags that sweep, paper and tune share.
type trialOptions struct {
	Engine  string `json:"engine,omitempty" help:"actors, or the faster model for ideal links, or auto to take the model where it applies; the result is the same (default auto)"`
	Threads int    `json:"threads,omitempty" help:"trials to run at once; the result is the same (default: one for each core)"`

	JSON bool   `json:"json,omitempty" group:"Output" help:"print one JSON object in place of the text"`
	Out  string `json:"out,omitempty" arg:"DIR" help:"write the results and plots here, and save trials as they finish; the same command then resumes"`
}

// notForTrials are the settings of a run that these commands do not take.
var notForTrials = []string{"threads"}

// checkpointFolder lies in the folder of --out.
const checkpointFolder = ".sgg-checkpoint"

// trials is a command that runs an experiment, from its first check to its last file.
type trials struct {
	*trialOptions
	cmd      *cobra.Command
	ctx      context.Context
	options  experiment.Options
	progress *terminal.Progress
	dir      *outdir.Dir
}

// findings are what such a command has to show.
type findings struct {
	title string
	// result is what --json prints and result.json holds.
	result  any
	tables  []table
	files   []outFile
	figures []plot.Figure
	command string
}

type outFile struct {
	name  string
	write func(io.Writer) error
}

func fileNames(files []outFile, figures []plot.Figure) (names []string) {
	for _, file := range (&findings{files: files, figures: figures}).allFiles() {
		names = append(names, file.name)
	}
	return names
}

func (f *findings) allFiles() []outFile {
	files := append([]outFile{{"result.json", func(w io.Writer) error { return writeJSON(w, f.result) }}}, f.files...)
	for _, figure := range f.figures {
		files = append(files, outFile{figure.Name + ".svg", figure.SVG}, outFile{figure.Name + ".png", figure.PNG})
	}
	return append(files, outFile{report.FileName, f.writeReport})
}

// begin takes the names of the files to come, so that a folder that cannot have them is refused before the work.
func (o *trialOptions) begin(cmd *cobra.Command, names func(*experiment.Outline) []string) *trials {
	ctx, cancel := context.WithCancel(cmd.Context())
	t := &trials{trialOptions: o, cmd: cmd, ctx: ctx, progress: terminal.NewProgress(os.Stderr)}
	t.options = experiment.Options{
		Engine: sim.Engine(o.Engine), Threads: o.Threads,
		Note: func(note string) { terminal.Say(os.Stderr, "note", note) },
		Start: func(outline *experiment.Outline) error {
			if context.AfterFunc(stopCleanly(ctx), cancel); o.Out == "" {
				return nil
			}
			return t.openFolder(names(outline))
		},
		Progress: func(done, total int) {
			t.progress.Show(func() (float64, string) {
				return float64(done) / float64(total), fmt.Sprintf("%s of %s", terminal.Grouped(done), terminal.Count(total, "trial"))
			})
		},
	}
	if o.Out != "" {
		t.options.Checkpoint = filepath.Join(o.Out, checkpointFolder)
	}
	return t
}

func (t *trials) openFolder(names []string) (err error) {
	if t.dir, err = outdir.Open(t.Out, names...); err == nil && slices.Contains(t.dir.Others(), traceFile) {
		return input.Errorf("--out %s holds the results of a run, and this would replace some; choose another folder", t.Out)
	}
	return err
}

// finish writes the files, and then prints: a closed pipe ends the program.
func (t *trials) finish(shown *findings, interrupted bool) (err error) {
	var filesErr error
	if t.dir != nil {
		shown.command = replayCommand(t.cmd)
		for _, file := range shown.allFiles() {
			filesErr = cmp.Or(filesErr, t.dir.Write(file.name, file.write))
		}
		if stale := t.dir.Others(fileNames(shown.files, shown.figures)...); stale != nil {
			terminal.Say(os.Stderr, "note", fmt.Sprintf("these files in %s are from an earlier command: %s", t.Out, strings.Join(stale, ", ")))
		}
	}
	if t.JSON {
		err = writeJSON(os.Stdout, shown.result)
	} else {
		err = writeTables(os.Stdout, shown.tables)
	}
	switch err = cmp.Or(filesErr, err); {
	case err != nil || !interrupted:
		return err
	case t.dir != nil:
		return &statusError{exitInterrupted, "interrupted; the same command resumes"}
	}
	return errInterrupted
}
