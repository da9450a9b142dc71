package main

import (
	"cmp"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim"
)

type runOptions struct {
	logOptions  `group:"Log"`
	liveOptions `group:"Watch"`

	JSON bool   `json:"json,omitempty" group:"Output" help:"print one JSON object in place of the summary"`
	Out  string `json:"out,omitempty" arg:"DIR" help:"write result.json, config.yaml, trace.csv, values.csv and report.html here"`
}

func newRunCommand() *cobra.Command {
	var config sim.Config
	var options runOptions
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Gossip to the average once, and show what it cost",
		Example: `  sgg run
  sgg run --positions sensors.csv --range 50 --values readings.csv --target 1e-6
  sgg run --live
  sgg run --clock real --log -
  sgg run --latency 1ms..5ms --loss 0.1 --crash 3,7@20s --out results`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return run(cmd, config, &options) },
	}
	addFlags(cmd, &config)
	addFlags(cmd, &options)
	addConfigFlag(cmd, &config)
	return cmd
}

func run(cmd *cobra.Command, config sim.Config, options *runOptions) error {
	view := &runView{}
	files := newRunFiles(&config, options.Out, view)
	log, err := newRunLog(&options.logOptions, options.Live, append(inputPaths(cmd), files.paths()...))
	if err != nil {
		return err
	}
	watch, err := newRunWatch(&options.liveOptions, &config, view)
	if err != nil {
		return err
	}
	defer watch.close()
	progress := terminal.NewProgress(os.Stderr)
	if log.onTerminal() || options.Live {
		progress.Close()
	}
	config.Observers = append(config.Observers, sim.Observer{Start: func(setup *sim.Setup) error {
		terminal.Say(os.Stderr, "note", setup.Notes...)
		return files.open()
	}}, progressObserver(progress))
	config.Observers = append(config.Observers, log.observers()...)
	config.Notify = warn
	if options.Out != "" || options.Live {
		config.Observers = append(config.Observers, view.recorder.Observer())
	}
	config.Observers = append(config.Observers, watch.observers()...)

	plan, err := sim.Prepare(config)
	if err != nil {
		return err
	}
	result, err := plan.Trial(watch.untilInterrupted(stopCleanly(cmd.Context())), *plan.Config().Seed, sim.EngineActors)
	progress.Close()
	if err = cmp.Or(err, log.close()); err != nil {
		return err
	}

	// The files come first: a closed pipe ends the program.
	filesErr := files.write(result)
	var out io.Writer = os.Stdout
	if log.onStdout() {
		out = os.Stderr
	}
	if options.JSON {
		err = writeJSON(out, result)
	} else {
		err = writeSummary(out, result)
	}
	terminal.Say(os.Stderr, "warning", result.Warnings...)
	return cmp.Or(filesErr, err, watch.finish(result), endOf(result))
}

// endOf is the error for a run that did not end as it was asked to.
func endOf(result *sim.Result) error {
	switch result.Stopped {
	case sim.StopInterrupted:
		return errInterrupted
	case sim.StopStalled:
		return &statusError{exitOutOfReach, explainStall(result)}
	default:
		return nil
	}
}
