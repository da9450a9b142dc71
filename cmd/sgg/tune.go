package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/plot"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

type tuneOptions struct {
	Deadline time.Duration `json:"deadline,omitempty" group:"Tune" arg:"TIME" help:"choose the cheapest p whose mean emulated time is within this"`
	Budget   int64         `json:"budget,omitempty" help:"choose the fastest p whose mean cost is within this"`
	Cost     string        `json:"cost,omitempty" help:"what to count: transmissions, packets or bytes (default transmissions)"`
	Runs     int           `json:"runs,omitempty" help:"trials for each p (default 100)"`
	trialOptions
}

func newTuneCommand() *cobra.Command {
	config := sim.Config{Notify: warn}
	var options tuneOptions
	cmd := &cobra.Command{
		Use:   "tune",
		Short: "Find the p that is cheapest within a deadline, or fastest within a budget",
		Example: `  sgg tune --target 0.01 --deadline 20s
  sgg tune --positions sensors.csv --range 50 --values readings.csv --budget 20000 --cost packets`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return tune(cmd, config, &options) },
	}
	addFlags(cmd, &options)
	addFlags(cmd, &config, append([]string{"algorithm", "p", "mixing"}, notForTrials...)...)
	addConfigFlag(cmd, &config)
	return cmd
}

func tune(cmd *cobra.Command, config sim.Config, options *tuneOptions) error {
	trials := options.begin(cmd, func(*experiment.Outline) []string {
		return fileNames(tuneFiles(&experiment.Tuning{}), []plot.Figure{{Name: frontierName}})
	})
	tuning, err := experiment.Tune{Config: config, Runs: options.Runs, Cost: options.Cost, Deadline: options.Deadline, Budget: options.Budget}.Run(trials.ctx, trials.options)
	trials.progress.Close()
	if err != nil {
		return err
	}
	err = trials.finish(&findings{
		title: "Which p to use", result: tuning, tables: []table{{notes: advice(tuning)}, frontierTable(tuning)},
		files: tuneFiles(tuning), figures: []plot.Figure{frontierFigure(tuning)},
	}, tuning.Interrupted)
	terminal.Say(os.Stderr, "warning", tuning.Sweep.Warnings...)
	if err == nil && tuning.P == nil {
		return &statusError{exitOutOfReach, "no p fits"}
	}
	return err
}

func limits(t *experiment.Tuning) string {
	var all []string
	if t.Deadline > 0 {
		all = append(all, terminal.Seconds(t.Deadline))
	}
	if t.Budget > 0 {
		all = append(all, terminal.Grouped(t.Budget)+" "+t.Cost)
	}
	if all == nil {
		return ""
	}
	return " within " + strings.Join(all, " and ")
}

func timeAndCost(t *experiment.Tuning, point *experiment.FrontierPoint) string {
	return fmt.Sprintf("%s and %s %s", terminal.Seconds(point.Time.Mean), terminal.Grouped(int64(point.Cost.Mean+0.5)), t.Cost)
}

// efficient lists the points that no other beats, from the fastest to the cheapest.
func efficient(t *experiment.Tuning) []experiment.FrontierPoint {
	points := slices.DeleteFunc(slices.Clone(t.Frontier), func(p experiment.FrontierPoint) bool { return !p.Efficient })
	slices.SortStableFunc(points, func(a, b experiment.FrontierPoint) int { return cmp.Compare(a.Time.Mean, b.Time.Mean) })
	return points
}

func advice(t *experiment.Tuning) []string {
	best := efficient(t)
	switch {
	case t.Interrupted:
		return []string{"Interrupted: trials are missing, so no p is chosen."}
	case len(best) == 0:
		return []string{fmt.Sprintf("Nothing fits: at no p did every trial reach %g. Raise --target, or any limit that stops the trials.", t.Target)}
	case t.P == nil:
		fastest, cheapest := &best[0], &best[len(best)-1]
		return []string{
			fmt.Sprintf("Nothing fits: no p reaches %g%s.", t.Target, limits(t)),
			fmt.Sprintf("The fastest is p = %g, with %s.", fastest.P, timeAndCost(t, fastest)),
			fmt.Sprintf("The cheapest is p = %g, with %s.", cheapest.P, timeAndCost(t, cheapest)),
		}
	}
	chosen := &t.Frontier[slices.IndexFunc(t.Frontier, func(p experiment.FrontierPoint) bool { return p.P == *t.P })]
	name := map[float64]string{0: ", which is plain randomised gossip", 1: ", which is greedy gossip"}[chosen.P]
	lines := []string{
		fmt.Sprintf("Use p = %g%s: the %s way to reach %g%s.", chosen.P, name, t.Goal, t.Target, limits(t)),
		fmt.Sprintf("It takes %s on average.", timeAndCost(t, chosen)),
	}
	if limits(t) == "" {
		return append(lines, "Give --deadline or --budget to trade cost for time.")
	}
	if lines[1] += fmt.Sprintf(" %d of its %d trials were%s.", chosen.Within, chosen.Runs, limits(t)); chosen.Within < chosen.Runs {
		lines = append(lines, "If every run must fit, go by the column \"within\".")
	}
	return lines
}

func frontierTable(t *experiment.Tuning) table {
	frontier := table{header: []string{"p", "reached", "time (s)", t.Cost, "within", ""}, notes: []string{
		"Means ± standard errors. Within: trials that reached the target inside the limits.",
		"Beaten: another p is both faster and cheaper.",
	}}
	for i, point := range t.Frontier {
		remark := ""
		switch {
		case t.P != nil && *t.P == point.P:
			remark = "chosen"
		case point.Reached < point.Runs:
			remark = "falls short"
		case !point.Efficient:
			remark = "beaten"
		}
		frontier.rows = append(frontier.rows, []string{
			number(point.P), reachedCell(&t.Sweep.Cells[i]), plusMinus(point.Time), plusMinus(point.Cost), terminal.Grouped(point.Within), remark,
		})
	}
	return frontier
}

func tuneFiles(t *experiment.Tuning) []outFile {
	return []outFile{
		{"trials.csv", func(w io.Writer) error { return writeTrials(w, t.Sweep) }},
		{"frontier.csv", func(w io.Writer) error {
			header := []string{"p", "runs", "reached", "within", "fits", "efficient", "time_s", "time_s_stderr", "cost", "cost_stderr"}
			return writeCSV(w, header, len(t.Frontier), func(i int) []string {
				p := &t.Frontier[i]
				return append([]string{number(p.P), strconv.Itoa(p.Runs), strconv.Itoa(p.Reached), strconv.Itoa(p.Within),
					strconv.FormatBool(p.Fits), strconv.FormatBool(p.Efficient)}, estimateCells(p.Time, p.Cost)...)
			})
		}},
	}
}

const frontierName = "frontier"

func frontierFigure(t *experiment.Tuning) plot.Figure {
	chart := &plot.Chart{
		X: plot.Axis{Label: fmt.Sprintf("Emulated time to reach %g (s)", t.Target), FromZero: true},
		Y: plot.Axis{Label: strings.ToUpper(t.Cost[:1]) + t.Cost[1:], FromZero: true},
	}
	tried, chosen := plot.Series{Label: "p from 0 to 1"}, plot.Series{Label: "chosen"}
	longest, dearest := 0.0, 0.0
	for _, p := range t.Frontier {
		point := meanPoint(p.Time.Mean, p.Cost, p.Runs)
		point.Doubtful, point.Label = p.Reached < p.Runs, "p = "+number(p.P)
		if t.P != nil && *t.P == p.P {
			chosen.Points = []plot.Point{point}
		}
		if !slices.Contains([]float64{0, 0.05, 0.1, 0.2, 0.5, 1}, p.P) {
			point.Label = ""
		}
		tried.Points, longest, dearest = append(tried.Points, point), max(longest, point.X), max(dearest, point.Y)
	}
	if chart.Series = []plot.Series{tried}; t.P != nil {
		chart.Series = append(chart.Series, chosen)
	}
	// A limit far beyond every point would only squeeze them.
	inView := func(limit, most float64) bool { return limit > 0 && limit < 2*most }
	if inView(t.Deadline, longest) {
		chart.Series = append(chart.Series, plot.Series{Label: "deadline", Level: true, Points: []plot.Point{{X: t.Deadline}, {X: t.Deadline, Y: dearest}}})
	}
	if budget := float64(t.Budget); inView(budget, dearest) {
		chart.Series = append(chart.Series, plot.Series{Label: "budget", Level: true, Points: []plot.Point{{Y: budget}, {X: longest, Y: budget}}})
	}
	return plot.Figure{Name: frontierName, Caption: "Mean cost against mean time, a point for each p. " + bandsCaption, Panels: []plot.Panel{chart}}
}
