package summary

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

// Sweep has a row for each cell.
func Sweep(r *experiment.Result) Table {
	some := func(holds func(experiment.Cell) bool) bool { return slices.ContainsFunc(r.Cells, holds) }
	drifts := some(func(c experiment.Cell) bool { return c.Drifts })
	t := Table{Header: slices.Concat(r.Varied, []string{"reached", "iterations", "time (s)", "transmissions", "packets", "relative error"})}
	if drifts {
		t.Header = append(t.Header, "|bias|", "disagreement")
	}
	for _, cell := range r.Cells {
		var row []string
		for _, name := range r.Varied {
			row = append(row, cmp.Or(cell.Params.Text(name), "-"))
		}
		row = append(row, reachedCell(&cell), plusMinus(cell.Iterations), plusMinus(cell.Time), plusMinus(cell.Transmissions),
			plusMinus(cell.Packets), plusMinus(cell.RelativeError))
		if cell.Drifts {
			row = append(row, plusMinus(cell.AbsoluteBias), plusMinus(cell.Disagreement))
		} else if drifts {
			row = append(row, "-", "-")
		}
		t.Rows = append(t.Rows, row)
	}

	t.Notes = []string{"Means ± standard errors. " + reachedMeaning(r)}
	if some(func(c experiment.Cell) bool { return c.Reached < c.Runs }) {
		t.Notes = append(t.Notes, "* Some trials fell short and count as they stopped, so this row is not the cost of getting there.")
	}
	if drifts {
		t.Notes = append(t.Notes, "Where the sum drifts, |bias| is how far the final mean lies from the true one, in the values' unit.")
	}
	if some(func(c experiment.Cell) bool { return c.Redraws > 0 }) {
		most := slices.MaxFunc(r.Cells, func(a, b experiment.Cell) int { return cmp.Compare(a.Redraws, b.Redraws) })
		t.Notes = append(t.Notes, fmt.Sprintf("Random networks in pieces were drawn again: at most %s in the %s of one cell.", terminal.Count(most.Redraws, "redraw"), terminal.Count(most.Runs, "trial")))
	}
	if r.Interrupted {
		t.Notes = append(t.Notes, "Interrupted: trials are missing.")
	}
	return t
}

func reachedCell(c *experiment.Cell) string {
	reached := terminal.Grouped(c.Reached) + "/" + terminal.Grouped(c.Runs)
	if c.Reached < c.Runs {
		reached += "*"
	}
	if c.Stalled > 0 {
		reached += fmt.Sprintf(" (%s stalled)", terminal.Grouped(c.Stalled))
	}
	return reached
}

func reachedMeaning(r *experiment.Result) string {
	switch {
	case len(r.Cells) == 0 || slices.ContainsFunc(r.Cells, func(c experiment.Cell) bool { return c.Config.Target != r.Cells[0].Config.Target }):
		return "Reached: trials that met their target or, with none, ran to their limit."
	case r.Cells[0].Config.Target == 0:
		return "Reached: trials that ran to their limit, since there is no target."
	}
	return fmt.Sprintf("Reached: trials that met the target of %g.", r.Cells[0].Config.Target)
}
