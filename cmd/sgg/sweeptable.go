package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

func sweepTable(r *experiment.Result) table {
	some := func(holds func(experiment.Cell) bool) bool { return slices.ContainsFunc(r.Cells, holds) }
	drifts := some(func(c experiment.Cell) bool { return c.Drifts })
	t := table{header: slices.Concat(r.Varied, []string{"reached", "iterations", "time (s)", "transmissions", "packets", "relative error"})}
	if drifts {
		t.header = append(t.header, "|bias|", "disagreement")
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
		t.rows = append(t.rows, row)
	}

	t.notes = []string{"Means ± standard errors. " + reachedMeaning(r)}
	if some(func(c experiment.Cell) bool { return c.Reached < c.Runs }) {
		t.notes = append(t.notes, "* Some trials fell short and count as they stopped, so this row is not the cost of getting there.")
	}
	if drifts {
		t.notes = append(t.notes, "Where the sum drifts, |bias| is how far the final mean lies from the true one, in the values' unit.")
	}
	if most := slices.MaxFunc(append(slices.Clip(r.Cells), experiment.Cell{}), func(a, b experiment.Cell) int { return cmp.Compare(a.Redraws, b.Redraws) }); most.Redraws > 0 {
		t.notes = append(t.notes, fmt.Sprintf("Random networks in pieces were drawn again: at most %s in the %s of one cell.", terminal.Count(most.Redraws, "redraw"), terminal.Count(most.Runs, "trial")))
	}
	if r.Interrupted {
		t.notes = append(t.notes, "Interrupted: trials are missing.")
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
