package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/csvfile"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/exit"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/figures"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/flags"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/output"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/plot"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/summary"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/trials"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

type tuneOptions struct {
	Deadline time.Duration `json:"deadline,omitempty" group:"Tune" arg:"TIME" help:"choose the cheapest p whose mean emulated time is within this"`
	Budget   int64         `json:"budget,omitempty" help:"choose the fastest p whose mean cost is within this"`
	Cost     string        `json:"cost,omitempty" help:"what to count: transmissions, packets or bytes (default transmissions)"`
	Runs     int           `json:"runs,omitempty" help:"trials for each p (default 100)"`
	trials.Flags
}

func newTuneCommand() *cobra.Command {
	config := sim.Config{Notify: warn}
	var options tuneOptions
	cmd := &cobra.Command{
		Use:   "tune",
		Short: "Find the p that is cheapest within a deadline, or fastest within a budget",
		Example: `  sgg tune --target 0.01 --deadline 20s
  sgg tune --positions sensors.csv --range 50 --values readings.csv --budget 20000 --cost packets`,
		Args: flags.NoArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return tune(cmd, config, &options) },
	}
	flags.Add(cmd, &options)
	flags.Add(cmd, &config, "algorithm", "p", "mixing", "threads")
	flags.AddConfig(cmd, &config)
	return cmd
}

func tune(cmd *cobra.Command, config sim.Config, options *tuneOptions) error {
	command := options.Begin(cmd, func(*experiment.Outline) *trials.Results {
		return &trials.Results{Files: tuneFiles(&experiment.Tuning{}), Figures: []plot.Figure{{Name: figures.FrontierName}}}
	})
	tuning, err := experiment.Tune{
		Config: config, Runs: options.Runs, Cost: options.Cost, Deadline: options.Deadline, Budget: options.Budget,
	}.Run(command.Context, command.Options)
	command.HideProgress()
	if err != nil {
		return err
	}
	err = command.Finish(&trials.Results{
		Title: "Which p to use", JSON: tuning, Tables: summary.Tune(tuning), Files: tuneFiles(tuning), Figures: []plot.Figure{figures.Frontier(tuning)},
		Interrupted: tuning.Interrupted, Warnings: tuning.Sweep.Warnings,
	})
	if err == nil && tuning.P == nil {
		return &exit.Error{Status: exit.OutOfReach, Message: "no p fits"}
	}
	return err
}

func tuneFiles(t *experiment.Tuning) []output.File {
	return []output.File{output.NewFile("trials.csv", csvfile.Trials, t.Sweep), output.NewFile("frontier.csv", csvfile.Frontier, t)}
}
