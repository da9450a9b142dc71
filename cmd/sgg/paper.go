package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/plot"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

type paperOptions struct {
	Runs int `json:"runs,omitempty" group:"Paper" help:"trials for each point (default 1000, as in the paper)"`
	trialOptions
}

func newPaperCommand() *cobra.Command {
	config := sim.Config{Notify: warn}
	var options paperOptions
	cmd := &cobra.Command{
		Use:   "paper",
		Short: "Run the paper's experiments, check its claims and draw its figures",
		Example: `  sgg paper --out paper
  sgg paper --runs 50`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return paper(cmd, config, &options) },
	}
	addFlags(cmd, &options)
	addFlags(cmd, &config, settingsBut("nodes", "seed", "workers", "certs", "reply-to")...)
	addConfigFlag(cmd, &config)
	return cmd
}

func paper(cmd *cobra.Command, config sim.Config, options *paperOptions) error {
	fields, err := fieldsFigure()
	if err != nil {
		return err
	}
	trials := options.begin(cmd, func(*experiment.Outline) []string {
		none := &experiment.Result{}
		blank := &experiment.Reproduction{ByIterations: none, ByP: none, ByDensity: none, ByCost: none}
		return fileNames(paperFiles(blank), paperFigures(blank, fields))
	})
	result, err := experiment.Paper{Config: config, Runs: options.Runs}.Run(trials.ctx, trials.options)
	trials.progress.Close()
	if err != nil {
		return err
	}
	return trials.finish(&findings{
		title: "Sample Greedy Gossip, reproduced", result: result, tables: claimTables(result, options.Out),
		files: paperFiles(result), figures: slices.DeleteFunc(paperFigures(result, fields), func(f plot.Figure) bool { return f.Panels == nil }),
	}, result.Interrupted)
}

func claimTables(r *experiment.Reproduction, folder string) (tables []table) {
	if r.Interrupted {
		return []table{{notes: []string{"Interrupted: trials are missing, so no claim is judged."}}}
	}
	holding := 0
	for _, claim := range r.Claims {
		verdict := "FAILS"
		if claim.Holds {
			verdict, holding = "HOLDS", holding+1
		}
		lines := []string{"       Test: " + claim.Test + "."}
		for line := range strings.SplitSeq(claim.Evidence, "\n") {
			lines = append(lines, "       "+line)
		}
		tables = append(tables, table{heading: verdict + "  " + claim.Claim, notes: lines})
	}
	last := fmt.Sprintf("%d of %d claims hold, with %s on %s.", holding, len(r.Claims), terminal.Count(r.Runs, "run"), terminal.Count(r.Example.Nodes(), "node"))
	if folder == "" {
		last += " Add --out DIR for the figures."
	}
	return append(tables, table{notes: []string{last}})
}

func paperFiles(r *experiment.Reproduction) []outFile {
	return []outFile{
		{"error-by-iterations.csv", func(w io.Writer) error { return writeCurves(w, r.ByIterations) }},
		{"error-by-p.csv", func(w io.Writer) error { return writeCells(w, r.ByP) }},
		{"error-by-density.csv", func(w io.Writer) error { return writeCells(w, r.ByDensity) }},
		{"error-by-cost.csv", func(w io.Writer) error { return writeCurves(w, r.ByCost) }},
	}
}
