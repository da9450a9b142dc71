package main

import (
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/internal/text"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

// table is rows under a header, and lines of prose after them. Either part may be missing.
type table struct {
	// heading stands above the notes.
	heading string
	header  []string
	rows    [][]string
	notes   []string
}

func writeTables(w io.Writer, tables []table) error {
	var parts []string
	for _, t := range tables {
		if t.header != nil {
			var aligned strings.Builder
			columns := tabwriter.NewWriter(&aligned, 0, 0, 3, ' ', 0)
			for _, row := range append([][]string{t.header}, t.rows...) {
				cells := make([]string, len(row))
				for i, cell := range row {
					cells[i] = strings.ReplaceAll(text.Terminal(cell), "\t", " ")
				}
				_, _ = fmt.Fprintln(columns, strings.TrimRight(strings.Join(cells, "\t"), "\t"))
			}
			_ = columns.Flush()
			header, rows, _ := strings.Cut(aligned.String(), "\n")
			parts = append(parts, terminal.Bold(w, header)+"\n"+rows)
		}
		var prose strings.Builder
		if t.heading != "" {
			prose.WriteString(terminal.Bold(w, t.heading) + "\n")
		}
		for _, note := range t.notes {
			prose.WriteString(text.Terminal(note) + "\n")
		}
		if prose.Len() > 0 {
			parts = append(parts, prose.String())
		}
	}
	_, err := io.WriteString(w, strings.Join(parts, "\n"))
	return err
}

// plusMinus writes a mean to the second figure of its standard error. An error too small to matter is left out.
func plusMinus(e experiment.Estimate) string {
	power := func(value float64) int { return int(math.Floor(math.Log10(math.Abs(value)))) }
	size := math.Abs(e.Mean)
	switch known := e.Stderr > size*1e-5 && !math.IsInf(e.Stderr, 0); {
	case !known && size >= 1000 && size < 1e15:
		return terminal.Grouped(int64(math.Round(e.Mean)))
	case !known:
		return fmt.Sprintf("%.4g", e.Mean)
	case max(size, e.Stderr) < 1e-2 || max(size, e.Stderr) >= 1e15:
		return fmt.Sprintf("%.*e ± %.0e", min(max(power(max(size, e.Stderr))-power(e.Stderr), 1), 4), e.Mean, e.Stderr)
	case e.Stderr >= 10 || size >= 1000 && e.Stderr >= 1:
		return terminal.Grouped(int64(math.Round(e.Mean))) + " ± " + terminal.Grouped(int64(math.Round(e.Stderr)))
	}
	places := 1 - power(e.Stderr)
	return fmt.Sprintf("%.*f ± %.*f", places, e.Mean, places, e.Stderr)
}
