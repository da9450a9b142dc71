package main

import (
	"fmt"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/theory"
)

type boundsOptions struct {
	Epsilon    float64 `json:"epsilon,omitempty" group:"Bounds" help:"the averaging time is when the relative error is above this with at most this chance (default 0.01)"`
	Runs       int     `json:"runs,omitempty" help:"runs to measure for each algorithm (default 100)"`
	Iterations int64   `json:"max-iterations,omitempty" help:"give up measuring a run after this many (default 1e6)"`
	Threads    int     `json:"threads,omitempty" help:"runs to measure at once; the result is the same (default: one for each core)"`

	JSON bool `json:"json,omitempty" group:"Output" help:"print one JSON object in place of the text"`
}

func newBoundsCommand() *cobra.Command {
	var config sim.Config
	var options boundsOptions
	cmd := &cobra.Command{
		Use:   "bounds",
		Short: "Work out the paper's bounds for a network, and measure the time that they bound",
		Example: `  sgg bounds
  sgg bounds --graph backbone.graphml --p 0.3 --epsilon 0.001`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return bounds(cmd, config, &options) },
	}
	addFlags(cmd, &options)
	addFlags(cmd, &config, settingsBut(append(networkSettings(), "p", "seed")...)...)
	addConfigFlag(cmd, &config)
	return cmd
}

func bounds(cmd *cobra.Command, config sim.Config, options *boundsOptions) error {
	progress := terminal.NewProgress(os.Stderr)
	config.Iterations = options.Iterations
	result, err := theory.Analysis{
		Config: config, Epsilon: options.Epsilon, Runs: options.Runs, Threads: options.Threads,
		Progress: func(doing string, share float64) { progress.Show(func() (float64, string) { return share, doing }) },
	}.Run(cmd.Context())
	progress.Close()
	if err != nil {
		return err
	}
	terminal.Say(os.Stderr, "note", result.Notes...)
	if m := &result.Measured; m.Randomised == nil || m.SGG == nil || m.Greedy == nil {
		terminal.Say(os.Stderr, "warning", "runs were cut short, so beta and xi may be far too high, and their bounds too low; raise --max-iterations")
	}
	if options.JSON {
		return writeJSON(os.Stdout, result)
	}
	return writeTables(os.Stdout, boundsTables(result))
}

func boundsTables(r *theory.Result) []table {
	constants := table{notes: []string{
		fmt.Sprintf("Network      %s, %s", terminal.Count(r.Network.Nodes, "node"), terminal.Count(r.Network.Edges, "link")),
		fmt.Sprintf("lambda2      %.12g", r.Lambda2),
		fmt.Sprintf("1 - lambda2  %.6g", r.Gap),
		fmt.Sprintf("min beta     %.3g (estimate)", r.MinBeta),
		fmt.Sprintf("min xi       %.3g (estimate)", r.MinXi),
	}}
	row := func(name string, drop, bound float64, label string, measured *int64) []string {
		time := "over " + terminal.Grouped(r.Config.Iterations)
		if measured != nil {
			time = terminal.Grouped(*measured)
		}
		return []string{name, fmt.Sprintf("%.4g", drop), terminal.Grouped(int64(math.Ceil(bound))) + label, time}
	}
	times := table{
		header: []string{"algorithm", "expected drop", "bound", "measured"},
		rows: [][]string{
			row("randomised", r.Drop.Randomised, r.Bounds.Randomised, "", r.Measured.Randomised),
			row(fmt.Sprintf("sgg (p = %g)", *r.Config.P), r.Drop.SGG, r.Bounds.SGG, " (estimate)", r.Measured.SGG),
			row("greedy", r.Drop.Greedy, r.Bounds.Greedy, " (estimate)", r.Measured.Greedy),
		},
		notes: []string{
			"Expected drop: the exact share of the squared error that the first iteration takes away.",
			fmt.Sprintf("Bound and measured: iterations until the error is above %g with a chance of at most %[1]g.", r.Epsilon),
			fmt.Sprintf("Beta, xi and the measured times hold for these values only, and come from up to %s.", terminal.Count(r.Runs, "run")),
		},
	}
	if float64(r.Runs)*r.Epsilon < 1 {
		times.notes = append(times.notes, "With fewer runs than 1/epsilon, the measured time is that of the slowest, and may be too short.")
	}
	return []table{constants, times}
}
