// Package columns finds which columns of a table hold the nodes' names, their values and their
// coordinates. Of the project it may import only table.
package columns

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
)

// Matching returns the headings whose table.Key fits a pattern, shortest first. Of "X" and "x" the
// second leads, since R heads its row numbers with the first.
func Matching(header []string, pattern *regexp.Regexp) []string {
	names := slices.DeleteFunc(slices.Clone(header), func(name string) bool { return !pattern.MatchString(table.Key(name)) })
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Or(len(a)-len(b), capitals(a)-capitals(b)) })
	return names
}

func capitals(name string) int {
	if name == strings.ToLower(name) {
		return 0
	}
	return 1
}

// HasPair reports whether a header has a match for both patterns.
func HasPair(header []string, first, second *regexp.Regexp) bool {
	return len(Matching(header, first)) > 0 && len(Matching(header, second)) > 0
}

// Others lists the columns that are not taken.
func Others(rows *table.Reader, taken ...int) (columns []int) {
	for column := range rows.Width() {
		if !slices.Contains(taken, column) {
			columns = append(columns, column)
		}
	}
	return columns
}

// Named finds the column that a flag gives: by its heading, or else by its number from 1.
func Named(rows *table.Reader, name string) (int, error) {
	if column := rows.Column(name); column >= 0 {
		return column, nil
	}
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= rows.Width() {
		return number - 1, nil
	}
	return 0, rows.NoColumn(name)
}

// Heading returns a column's heading; "" if the table has no header.
func Heading(rows *table.Reader, column int) string {
	return table.Row{Cells: rows.Header()}.Cell(column)
}

// every reports whether something holds for a column's cell in each row of the sample.
func every(rows *table.Reader, column int, holds func(cell string) bool) bool {
	return table.All(rows.Sample(), func(row table.Row) bool { return holds(row.Cell(column)) })
}
