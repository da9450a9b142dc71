package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

// Tune has the advice, and then a row for each p.
func Tune(t *experiment.Tuning) []Table { return []Table{{Notes: advice(t)}, frontierTable(t)} }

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
	lines[1] += fmt.Sprintf(" %d of its %d trials were%s.", chosen.Within, chosen.Runs, limits(t))
	if chosen.Within < chosen.Runs {
		lines = append(lines, "If every run must fit, go by the column \"within\".")
	}
	return lines
}

func frontierTable(t *experiment.Tuning) Table {
	frontier := Table{Header: []string{"p"}, Notes: []string{
		"Means ± standard errors. Within: trials that reached the target inside the limits.",
		"Beaten: another p is both faster and cheaper.",
	}}
	for _, point := range t.Frontier {
		frontier.Rows = append(frontier.Rows, []string{fmt.Sprintf("%g", point.P)})
	}
	columns := []column{{heading: "reached", text: reachedCell}, meanColumn("time (s)", "time_s"), meanColumn(t.Cost, t.Cost)}
	frontier.addColumns(t.Sweep, append(columns, furtherColumns(t.Sweep)...))
	frontier.Header = append(frontier.Header, "within", "")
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
		frontier.Rows[i] = append(frontier.Rows[i], terminal.Grouped(point.Within), remark)
	}
	return frontier
}
