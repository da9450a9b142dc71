package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/internal/configfile"
	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/settings"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

type sweepOptions struct {
	Vary []string `json:"vary,omitempty" group:"Sweep" arg:"NAME=VALUES" help:"a setting and its values, as in p=0,0.5,1 or p=0..1:0.1 or nodes=100..1600:x2; repeatable"`
	Runs int      `json:"runs,omitempty" help:"trials in each cell (default 100)"`
	trialOptions
}

func newSweepCommand() *cobra.Command {
	config := sim.Config{Notify: warn}
	var options sweepOptions
	cmd := &cobra.Command{
		Use:   "sweep",
		Short: "Run many trials for each combination of settings, and compare their means",
		Example: `  sgg sweep --vary p=0,0.5,1 --vary field=linear,spike --runs 1000
  sgg sweep --vary algorithm=sgg,randomised,gge,push-sum --out comparison
  sgg sweep --vary loss=0..0.5:0.1 --vary latency=0,1ms..5ms --runs 20`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return sweep(cmd, config, &options) },
	}
	addFlags(cmd, &options)
	addFlags(cmd, &config, notForTrials...)
	addConfigFlag(cmd, &config)
	return cmd
}

func sweep(cmd *cobra.Command, config sim.Config, options *sweepOptions) error {
	axes, err := readAxes(cmd, options.Vary)
	if err != nil {
		return err
	}
	trials := options.begin(cmd, func(outline *experiment.Outline) []string {
		blank := &experiment.Result{Varied: outline.Varied, Cells: outline.Cells}
		return fileNames(sweepFiles(blank), sweepFigures(blank))
	})
	result, err := experiment.Sweep{Config: config, Vary: axes, Runs: options.Runs, Curves: options.Out != ""}.Run(trials.ctx, trials.options)
	trials.progress.Close()
	if err != nil {
		return err
	}
	shown := &findings{title: "Sweep", result: result, tables: []table{sweepTable(result)}, files: sweepFiles(result), figures: sweepFigures(result)}
	err = trials.finish(shown, result.Interrupted)
	terminal.Say(os.Stderr, "warning", result.Warnings...)
	return err
}

func readAxes(cmd *cobra.Command, typed []string) (axes []experiment.Axis, err error) {
	for _, one := range typed {
		axis, err := experiment.ParseAxis(one)
		if err != nil {
			return nil, err
		}
		fromConfig := !cmd.Flags().Changed("vary")
		if cmd.Flags().Changed(axis.Name) {
			if fromConfig {
				continue // flags win
			}
			return nil, input.Errorf("--%s and --vary %s both give that setting; keep one", axis.Name, axis.Name)
		}
		if setting, _ := settings.Find(&sim.Config{}, axis.Name); setting.IsPath() && fromConfig {
			config, _ := cmd.Flags().Lookup("config").Value.(*settingFlag)
			for i, path := range axis.Values {
				axis.Values[i] = configfile.PathFrom(*config.typed, path)
			}
		}
		axes = append(axes, axis)
	}
	return axes, nil
}
