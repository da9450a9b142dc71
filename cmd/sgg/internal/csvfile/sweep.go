package csvfile

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/sample-greedy-gossip/sgg/internal/text"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

// paramHeader puts the varied settings before the other columns. One that has a column's name, such
// as the limit on iterations, becomes vary_iterations.
func paramHeader(r *experiment.Result, columns ...string) (header []string) {
	for _, name := range r.Varied {
		if slices.Contains([]string{"seed", "iterations", "transmissions"}, name) {
			name = "vary_" + name
		}
		header = append(header, name)
	}
	return append(header, columns...)
}

func paramRow(r *experiment.Result, cell int, columns ...string) (row []string) {
	for _, name := range r.Varied {
		row = append(row, text.Cell(r.Cells[cell].Params.Text(name)))
	}
	return append(row, columns...)
}

// estimateCells leaves the standard error of a single trial empty.
func estimateCells(estimates ...experiment.Estimate) (cells []string) {
	for _, e := range estimates {
		stderr := ""
		if !math.IsNaN(e.Stderr) {
			stderr = number(e.Stderr)
		}
		cells = append(cells, number(e.Mean), stderr)
	}
	return cells
}

// Trials writes a row for each trial of a sweep.
func Trials(w io.Writer, r *experiment.Result) error {
	out := csv.NewWriter(w)
	if err := out.Write(paramHeader(r, "run", "seed", "stopped", "reached", "iterations", "time_s", "transmissions", "packets", "bytes",
		"relative_error", "bias", "disagreement", "network_nodes", "network_edges")); err != nil {
		return err
	}
	if err := r.Trials(func(t *experiment.Trial) error {
		return out.Write(paramRow(r, t.Cell, strconv.Itoa(t.Run+1), strconv.FormatUint(t.Seed, 10), string(t.Stopped), strconv.FormatBool(t.Reached),
			whole(t.Iterations), number(t.Time), whole(t.Transmissions), whole(t.Packets), whole(t.Bytes),
			number(t.RelativeError), number(t.Bias), number(t.Disagreement), whole(t.Nodes), whole(t.Edges)))
	}); err != nil {
		return err
	}
	out.Flush()
	return out.Error()
}

// Cells writes a row for each cell of a sweep.
func Cells(w io.Writer, r *experiment.Result) error {
	header := paramHeader(r, "runs", "reached", "stalled")
	for _, name := range []string{"iterations", "time_s", "transmissions", "packets", "bytes", "relative_error", "bias", "absolute_bias", "disagreement"} {
		header = append(header, name, name+"_stderr")
	}
	return write(w, header, len(r.Cells), func(i int) []string {
		c := &r.Cells[i]
		return append(paramRow(r, i, strconv.Itoa(c.Runs), strconv.Itoa(c.Reached), strconv.Itoa(c.Stalled)),
			estimateCells(c.Iterations, c.Time, c.Transmissions, c.Packets, c.Bytes, c.RelativeError, c.Bias, c.AbsoluteBias, c.Disagreement)...)
	})
}

// Curves writes a row for each point of each cell's error curves.
func Curves(w io.Writer, r *experiment.Result) error {
	out := csv.NewWriter(w)
	_ = out.Write(paramHeader(r, "against", "at", "relative_error", "relative_error_stderr", "held")) // out.Error reports a failure
	for i := range r.Cells {
		curves := &r.Cells[i].Curves
		for _, curve := range []struct {
			against string
			points  []experiment.CurvePoint
		}{{"iterations", curves.Iterations}, {"time_s", curves.Time}, {"transmissions", curves.Transmissions}, {"packets", curves.Packets}} {
			for _, point := range curve.points {
				_ = out.Write(slices.Concat(paramRow(r, i, curve.against, strconv.FormatFloat(point.At, 'f', -1, 64)),
					estimateCells(point.RelativeError), []string{strconv.Itoa(point.Held)}))
			}
		}
	}
	out.Flush()
	return out.Error()
}

// Frontier writes a row for each p that was tried.
func Frontier(w io.Writer, t *experiment.Tuning) error {
	header := []string{"p", "runs", "reached", "within", "fits", "efficient", "time_s", "time_s_stderr", "cost", "cost_stderr"}
	return write(w, header, len(t.Frontier), func(i int) []string {
		p := &t.Frontier[i]
		return append([]string{number(p.P), strconv.Itoa(p.Runs), strconv.Itoa(p.Reached), strconv.Itoa(p.Within),
			strconv.FormatBool(p.Fits), strconv.FormatBool(p.Efficient)}, estimateCells(p.Time, p.Cost)...)
	})
}
