package figures

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/plot"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

// FrontierName is the name of the figure that Frontier draws.
const FrontierName = "frontier"

// Frontier plots cost against time, with a point for each p.
func Frontier(t *experiment.Tuning) plot.Figure {
	chart := &plot.Chart{
		X: plot.Axis{Label: fmt.Sprintf("Emulated time to reach %g (s)", t.Target), FromZero: true},
		Y: plot.Axis{Label: strings.ToUpper(t.Cost[:1]) + t.Cost[1:], FromZero: true},
	}
	const triedLabel = "p from 0 to 1"
	chart.Series = []plot.Series{{Label: triedLabel}}
	chosen := plot.Series{Label: "chosen"}
	longest, dearest := 0.0, 0.0
	for i, p := range t.Frontier {
		if fellShort(&t.Sweep.Cells[i]) {
			chart.Series = append(chart.Series, plot.Series{Label: triedLabel}) // The line is broken here.
			continue
		}
		point := meanPoint(p.Time.Mean, p.Cost, p.Runs)
		point.Label = fmt.Sprintf("p = %g", p.P)
		if t.P != nil && *t.P == p.P {
			chosen.Points = []plot.Point{point}
		}
		if !slices.Contains([]float64{0, 0.05, 0.1, 0.2, 0.5, 1}, p.P) {
			point.Label = ""
		}
		tried := &chart.Series[len(chart.Series)-1]
		tried.Points = append(tried.Points, point)
		longest, dearest = max(longest, point.X), max(dearest, point.Y)
	}
	if t.P != nil {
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
	return plot.Figure{
		Name: FrontierName, Caption: "Mean cost against mean time, a point for each p. " + bandsCaption, Panels: []plot.Panel{chart},
		Notes: costNotes(t.Sweep, "time_s", t.Cost),
	}
}
