package figures

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/plot"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

// Sweep plots the error against each measure, and the cost against each varied setting that is a number.
func Sweep(r *experiment.Result) (figures []plot.Figure) {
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
	figure.Notes = caveats(r, "relative_error", against.metric)
	inPanels, inLines := splitIntoPanels(r)
	for _, cells := range groupCells(r.Cells, inPanels) {
		chart := &plot.Chart{Title: cellLabel(cells[0], inPanels), X: plot.Axis{Label: against.label, FromZero: true}, Y: errorAxis}
		var ends []float64
		for _, cell := range cells {
			series := curveSeries(cellLabel(cell, inLines), against.curve(cell), cell.Runs)
			chart.Series = append(chart.Series, series)
			if len(series.Points) > 1 {
				ends = append(ends, series.Points[len(series.Points)-1].X)
			}
		}
		chart.X.Log = spansWidely(ends)
		if chart.X.Log {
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

// splitIntoPanels chooses the settings that get a panel for each value, until a panel has few enough
// lines to tell apart. Algorithms always share a panel, and numeric settings are split last.
func splitIntoPanels(r *experiment.Result) (inPanels, inLines []string) {
	candidates := slices.DeleteFunc(slices.Clone(r.Varied), func(name string) bool { return name == "algorithm" })
	slices.Reverse(candidates)
	slices.SortStableFunc(candidates, func(a, b string) int { return len(settingValues(r, a)) - len(settingValues(r, b)) })
	inLines = slices.Clone(r.Varied)
	for _, name := range candidates {
		if len(inLines) > 1 && len(groupCells(r.Cells, inLines)) > plot.Distinct && len(groupCells(r.Cells, append(inPanels, name))) <= mostPanels {
			inPanels = append(inPanels, name)
			inLines = slices.DeleteFunc(inLines, func(other string) bool { return other == name })
		}
	}
	return inPanels, inLines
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
		"Time and cost against %s. %s A cell is left out if some of its trials fell short.", name, bandsCaption)}
	shown := slices.Clone(measures)
	if slices.ContainsFunc(r.Cells, func(c experiment.Cell) bool { return c.Config.Target == 0 }) {
		shown[0] = errorMeasure(r)
	}
	var metrics []string
	for _, measure := range shown {
		metrics = append(metrics, measure.metric)
	}
	figure.Notes = costNotes(r, metrics...)
	// Steps that grow with the values were meant for a logarithmic axis.
	last := len(values) - 1
	logarithmic := spansWidely(values) && values[last]-values[last-1] > 2*(values[1]-values[0])
	// The panels share one kind of scale, so that their shapes compare.
	wide := slices.ContainsFunc(shown, func(m measure) bool {
		var means []float64
		for i := range r.Cells {
			if cell := &r.Cells[i]; !fellShort(cell) {
				means = append(means, cell.Means[m.metric].Mean)
			}
		}
		return spansWidely(means)
	})
	others := slices.DeleteFunc(slices.Clone(r.Varied), func(other string) bool { return other == name })
	for _, measure := range shown {
		chart := &plot.Chart{X: plot.Axis{Label: settingLabel(r, name), Log: logarithmic}, Y: plot.Axis{Label: measure.label, FromZero: true, Log: wide}}
		for _, cells := range groupCells(r.Cells, others) {
			chart.Series = append(chart.Series, settingLines(cells, name, cellLabel(cells[0], others), measure.metric, values)...)
		}
		figure.Panels = append(figure.Panels, chart)
	}
	return figure, true
}

// errorMeasure is the error at the limit, where that is known and is not the final one.
func errorMeasure(r *experiment.Result) measure {
	const atLimit = "relative_error_at_limit"
	if r.ErrorsDiffer() && !slices.ContainsFunc(r.Cells, func(c experiment.Cell) bool { return math.IsNaN(c.Means[atLimit].Mean) }) {
		return measure{label: errorAxis.Label + " at the limit", metric: atLimit}
	}
	return measure{label: errorAxis.Label, metric: "relative_error"}
}

func settingLabel(r *experiment.Result, name string) string {
	for i := range r.Cells {
		if _, unit, ok := settingValue(&r.Cells[i], name); ok {
			return name + unit
		}
	}
	return name
}

// settingLines is the line of cells that differ only in the setting. It is broken at each cell that fell short.
func settingLines(cells []*experiment.Cell, name, label, metric string, values []float64) []plot.Series {
	point := func(x float64, c *experiment.Cell) plot.Point { return meanPoint(x, c.Means[metric], c.Runs) }
	lines := []plot.Series{{Label: label}}
	if _, _, ok := settingValue(cells[0], name); !ok && len(cells) == 1 {
		// The cell cannot use the setting, so it is a level line across all its values.
		lines[0].Level = true
		if !fellShort(cells[0]) {
			lines[0].Points = []plot.Point{point(values[0], cells[0]), point(values[len(values)-1], cells[0])}
		}
		return lines
	}
	var placed []placedCell
	for _, cell := range cells {
		if at, _, ok := settingValue(cell, name); ok {
			placed = append(placed, placedCell{cell, at})
		}
	}
	slices.SortStableFunc(placed, func(a, b placedCell) int { return cmp.Compare(a.at, b.at) })
	for _, cell := range placed {
		if last := &lines[len(lines)-1]; fellShort(cell.Cell) {
			lines = append(lines, plot.Series{Label: label})
		} else {
			last.Points = append(last.Points, point(cell.at, cell.Cell))
		}
	}
	return lines
}

type placedCell struct {
	*experiment.Cell
	at float64
}
