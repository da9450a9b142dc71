package main

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/plot"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

// measure is one way to say how far a run has come.
type measure struct {
	name, column, label string
	total               func(*experiment.Cell) experiment.Estimate
	curve               func(*experiment.Cell) []experiment.CurvePoint
}

var measures = []measure{
	{"iterations", "iterations", "Iterations",
		func(c *experiment.Cell) experiment.Estimate { return c.Iterations },
		func(c *experiment.Cell) []experiment.CurvePoint { return c.Curves.Iterations }},
	{"time", "time_s", "Emulated time (s)",
		func(c *experiment.Cell) experiment.Estimate { return c.Time },
		func(c *experiment.Cell) []experiment.CurvePoint { return c.Curves.Time }},
	{"transmissions", "transmissions", "Transmissions",
		func(c *experiment.Cell) experiment.Estimate { return c.Transmissions },
		func(c *experiment.Cell) []experiment.CurvePoint { return c.Curves.Transmissions }},
	{"packets", "packets", "Packets",
		func(c *experiment.Cell) experiment.Estimate { return c.Packets },
		func(c *experiment.Cell) []experiment.CurvePoint { return c.Curves.Packets }},
}

var errorAxis = plot.Axis{Label: "Mean relative error", Log: true}

const (
	bandsCaption = "Bands are 95% confidence intervals of the mean."
	mostPanels   = 16
	// logSpan is the ratio of largest to smallest from which an axis is logarithmic.
	logSpan = 8
)

// confidence is how many standard errors the 95% interval of a mean reaches to each side.
func confidence(runs int) float64 {
	if runs < 2 {
		return 0
	}
	return distuv.StudentsT{Sigma: 1, Nu: float64(runs - 1)}.Quantile(0.975)
}

func meanPoint(x float64, y experiment.Estimate, runs int) plot.Point {
	return plot.Point{X: x, Y: y.Mean, Margin: confidence(runs) * y.Stderr}
}

// curveSeries is faint where some trials have stopped, and ends where most have.
func curveSeries(label string, curve []experiment.CurvePoint, runs int) plot.Series {
	series, reach := plot.Series{Label: label, Dense: true}, confidence(runs)
	for _, point := range curve {
		if 2*point.Held <= runs {
			series.Points = append(series.Points, plot.Point{X: point.At, Y: point.RelativeError.Mean, Margin: reach * point.RelativeError.Stderr, Doubtful: point.Held > 0})
		}
	}
	return series
}

func sweepFigures(r *experiment.Result) (figures []plot.Figure) {
	for _, measure := range measures {
		figures = append(figures, curvesFigure(r, measure))
	}
	for _, name := range r.Varied {
		if figure, numeric := settingFigure(r, name); numeric {
			figures = append(figures, figure)
		}
	}
	return figures
}

func curvesFigure(r *experiment.Result, against measure) plot.Figure {
	figure := plot.Figure{Name: "error-by-" + against.name, Caption: fmt.Sprintf(
		"Error against %s. %s A line is faint where some trials had stopped, and count with their last error.", against.name, bandsCaption)}
	inPanels, inLines := splitIntoPanels(r)
	for _, cells := range groupCells(r.Cells, inPanels) {
		chart := &plot.Chart{Title: cellLabel(cells[0], inPanels), X: plot.Axis{Label: against.label, FromZero: true}, Y: errorAxis}
		var ends []float64
		for _, cell := range cells {
			series := curveSeries(cellLabel(cell, inLines), against.curve(cell), cell.Runs)
			if chart.Series = append(chart.Series, series); len(series.Points) > 1 {
				ends = append(ends, series.Points[len(series.Points)-1].X)
			}
		}
		if chart.X.Log = spansWidely(ends); chart.X.Log {
			// Nothing happens in the first decades, which would take most of the width.
			for i := range chart.Series {
				chart.Series[i].Points = slices.DeleteFunc(chart.Series[i].Points, func(p plot.Point) bool { return p.X < slices.Min(ends)/50 })
			}
		}
		figure.Panels = append(figure.Panels, chart)
	}
	return figure
}

func spansWidely(values []float64) bool {
	return len(values) > 1 && slices.Min(values) > 0 && slices.Max(values) >= logSpan*slices.Min(values)
}

// splitIntoPanels gives settings a panel for each value until the lines of one can be told apart.
// Algorithms stay together, and so do the values of a number if another setting can be split.
func splitIntoPanels(r *experiment.Result) (inPanels, inLines []string) {
	candidates := slices.DeleteFunc(slices.Clone(r.Varied), func(name string) bool { return name == "algorithm" })
	slices.Reverse(candidates)
	slices.SortStableFunc(candidates, func(a, b string) int { return len(settingValues(r, a)) - len(settingValues(r, b)) })
	inLines = slices.Clone(r.Varied)
	for _, name := range candidates {
		if len(inLines) > 1 && len(groupCells(r.Cells, inLines)) > plot.Distinct && len(groupCells(r.Cells, append(inPanels, name))) <= mostPanels {
			inPanels, inLines = append(inPanels, name), slices.DeleteFunc(inLines, func(other string) bool { return other == name })
		}
	}
	return inPanels, inLines
}

// groupCells gathers the cells that agree on the named settings, in order of first appearance.
func groupCells(cells []experiment.Cell, names []string) (groups [][]*experiment.Cell) {
	index := map[string]int{}
	for i := range cells {
		key := cells[i].Params.Label(names...)
		if _, found := index[key]; !found {
			index[key], groups = len(groups), append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], &cells[i])
	}
	return groups
}

func cellLabel(cell *experiment.Cell, names []string) string {
	var parts []string
	for _, name := range names {
		if value := cell.Params.Text(name); name == "algorithm" {
			parts = append(parts, value)
		} else if value != "" {
			parts = append(parts, name+" = "+value)
		}
	}
	if parts == nil && len(names) > 0 {
		return "no " + strings.Join(names, " or ")
	}
	return strings.Join(parts, ", ")
}

// settingValue reads a cell's setting as a number, or a time in seconds.
func settingValue(cell *experiment.Cell, name string) (value float64, unit string, ok bool) {
	if typed, isText := cell.Params[name].(string); isText {
		duration, err := time.ParseDuration(typed)
		return duration.Seconds(), " (s)", err == nil && typed != "0"
	}
	value, err := strconv.ParseFloat(cell.Params.Text(name), 64)
	return value, "", err == nil && name != "seed"
}

// settingValues lists the numbers that a setting takes, upward, or nothing if any value is not one.
func settingValues(r *experiment.Result, name string) (values []float64) {
	for i := range r.Cells {
		if value, _, ok := settingValue(&r.Cells[i], name); ok {
			values = append(values, value)
		} else if r.Cells[i].Params[name] != nil {
			return nil
		}
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// settingFigure plots time and cost against a numeric setting. Without a target, the error takes the place of the iterations.
func settingFigure(r *experiment.Result, name string) (figure plot.Figure, numeric bool) {
	values := settingValues(r, name)
	if len(values) < 2 {
		return figure, false
	}
	figure = plot.Figure{Name: "cost-by-" + name, Caption: fmt.Sprintf(
		"Time and cost against %s. %s A point is faint if some of its trials fell short.", name, bandsCaption)}
	shown := slices.Clone(measures)
	if slices.ContainsFunc(r.Cells, func(c experiment.Cell) bool { return c.Config.Target == 0 }) {
		shown[0] = measure{label: errorAxis.Label, total: func(c *experiment.Cell) experiment.Estimate { return c.RelativeError }}
	}
	// Steps that grow with the values were meant for a logarithmic axis.
	last := len(values) - 1
	logarithmic := spansWidely(values) && values[last]-values[last-1] > 2*(values[1]-values[0])
	// The panels share one kind of scale, so that their shapes compare.
	wide := slices.ContainsFunc(shown, func(m measure) bool {
		var means []float64
		for i := range r.Cells {
			means = append(means, m.total(&r.Cells[i]).Mean)
		}
		return spansWidely(means)
	})
	others := slices.DeleteFunc(slices.Clone(r.Varied), func(other string) bool { return other == name })
	for _, measure := range shown {
		chart := &plot.Chart{X: plot.Axis{Log: logarithmic}, Y: plot.Axis{Label: measure.label, FromZero: true, Log: wide}}
		for _, cells := range groupCells(r.Cells, others) {
			series := plot.Series{Label: cellLabel(cells[0], others)}
			for _, cell := range cells {
				at, unit, ok := settingValue(cell, name)
				places := []float64{at}
				if ok {
					chart.X.Label = name + unit
				} else if places = nil; len(cells) == 1 {
					places, series.Level = []float64{values[0], values[last]}, true // the cell cannot use the setting
				}
				for _, x := range places {
					point := meanPoint(x, measure.total(cell), cell.Runs)
					point.Doubtful = cell.Reached < cell.Runs
					series.Points = append(series.Points, point)
				}
			}
			slices.SortStableFunc(series.Points, func(a, b plot.Point) int { return cmp.Compare(a.X, b.X) })
			chart.Series = append(chart.Series, series)
		}
		figure.Panels = append(figure.Panels, chart)
	}
	return figure, true
}
