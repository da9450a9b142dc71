package summary

import (
	"fmt"
	"math"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim/theory"
)

// Bounds has the constants of the network, and then each algorithm's bound beside its measured time.
func Bounds(r *theory.Result) []Table {
	constants := Table{Notes: []string{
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
	times := Table{
		Header: []string{"algorithm", "expected drop", "bound", "measured"},
		Rows: [][]string{
			row("randomised", r.Drop.Randomised, r.Bounds.Randomised, "", r.Measured.Randomised),
			row(fmt.Sprintf("sgg (p = %g)", *r.Config.P), r.Drop.SGG, r.Bounds.SGG, " (estimate)", r.Measured.SGG),
			row("greedy", r.Drop.Greedy, r.Bounds.Greedy, " (estimate)", r.Measured.Greedy),
		},
		Notes: []string{
			"Expected drop: the exact share of the squared error that the first iteration takes away.",
			fmt.Sprintf("Bound and measured: iterations until the error is above %g with a chance of at most %[1]g.", r.Epsilon),
			fmt.Sprintf("Beta, xi and the measured times hold for these values only, and come from up to %s.", terminal.Count(r.Runs, "run")),
		},
	}
	if float64(r.Runs)*r.Epsilon < 1 {
		times.Notes = append(times.Notes, "With fewer runs than 1/epsilon, the measured time is that of the slowest, and may be too short.")
	}
	return []Table{constants, times}
}
