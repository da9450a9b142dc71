package figures

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

// This file words what a reader of a figure must know, and cannot see in its lines.

const (
	// mostNamed is how many cells one note names.
	mostNamed = 6
	// leastRepairShare is the least that would show in a plot.
	leastRepairShare = 0.01
)

// noteOn names the cells for which describe gives a text. It returns no note if there is none.
func noteOn(r *experiment.Result, opening string, describe func(*experiment.Cell) (text string, concerned bool)) []string {
	var named []string
	for i := range r.Cells {
		text, concerned := describe(&r.Cells[i])
		switch label := cellLabel(&r.Cells[i], r.Varied); {
		case !concerned:
		case label != "" && text != "":
			named = append(named, label+" ("+text+")")
		default:
			named = append(named, cmp.Or(label, text, "the one cell"))
		}
	}
	if len(named) > mostNamed {
		named = append(named[:mostNamed-1], fmt.Sprintf("and %s more", terminal.Grouped(len(named)-mostNamed+1)))
	}
	if named == nil {
		return nil
	}
	return []string{opening + ": " + strings.Join(named, "; ") + "."}
}

// fellShort says that a cell's means are not the cost of getting there, so that no plot of cost may show it.
func fellShort(c *experiment.Cell) bool { return c.Reached < c.Runs }

// costNotes are the notes for a plot of cost, which leaves out the cells that fell short.
func costNotes(r *experiment.Result, metrics ...string) []string {
	leftOut := noteOn(r, "Left out, because trials missed the target or stalled", func(c *experiment.Cell) (string, bool) {
		text := fmt.Sprintf("%s of %s reached", terminal.Grouped(c.Reached), terminal.Grouped(c.Runs))
		if c.Diverged > 0 {
			text += ", " + terminal.Grouped(c.Diverged) + " diverged"
		}
		return text, fellShort(c)
	})
	shown := slices.DeleteFunc(slices.Clone(r.Cells), func(c experiment.Cell) bool { return fellShort(&c) })
	return append(leftOut, caveats(&experiment.Result{Varied: r.Varied, Cells: shown}, metrics...)...)
}

// caveats are the notes for a figure that shows the means of these metrics.
func caveats(r *experiment.Result, metrics ...string) []string {
	showsMessages := slices.ContainsFunc(metrics, func(metric string) bool {
		return slices.Contains([]string{"transmissions", "packets", "bytes", "frames"}, metric)
	})
	return slices.Concat(
		noteOn(r, "Trials diverged", func(c *experiment.Cell) (string, bool) {
			return fmt.Sprintf("%s of %s", terminal.Grouped(c.Diverged), terminal.Grouped(c.Runs)), c.Diverged > 0
		}),
		noteOn(r, "The error is that of the nodes alive at the end", func(c *experiment.Cell) (string, bool) {
			return terminal.Percent(c.AliveShare()) + " alive", c.AliveShare() < 1
		}),
		noteOn(r, "A few trials dominate the mean, so the band is too narrow", func(c *experiment.Cell) (string, bool) {
			return "", slices.ContainsFunc(metrics, func(metric string) bool { return slices.Contains(c.Dominated, metric) })
		}),
		noteOn(r, "Costs include repair's heartbeats and retries", func(c *experiment.Cell) (string, bool) {
			return terminal.Percent(c.RepairShare()) + " of packets", showsMessages && c.RepairShare() >= leastRepairShare
		}),
	)
}
