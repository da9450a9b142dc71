package columns

import (
	"slices"

	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
)

// ValueHeadings head a column of values, in order of preference. The first is that of a run's values.csv.
var ValueHeadings = []string{"initial", "value", "reading"}

// FindValues finds the values when no flag does: a column headed so, or else the only one of numbers that
// holds neither names, row numbers nor coordinates. Unless gaps are allowed, a column that is mostly
// empty gives way to a full one. Names is the column of the names, or -1.
func FindValues(rows *table.Reader, gapsAllowed bool, names int, taken ...int) (int, error) {
	header := rows.Header()
	if column := rows.Column(ValueHeadings...); column >= 0 {
		return column, nil
	}
	placed := HasCoordinates(header)
	columns := Others(rows, append(taken, names)...)
	if header != nil && len(columns) > 1 {
		columns = slices.DeleteFunc(columns, func(column int) bool {
			_, isAxis := AxisOf(header[column])
			return header[column] == "" || placed && isAxis
		})
	}
	plain := len(columns) == 1
	if plain && columns[0] < names && HoldsRowNumbers(rows, columns[0]) && countsUp(rows, columns[0]) {
		columns = nil
	}
	columns = narrow(columns, func(column int) bool {
		kind := kindOf(rows, column)
		return kind == headed || (kind == rowNumbers || column == 0 && len(rows.Sample()) > 2) && countsUp(rows, column)
	})
	columns = narrow(columns, func(column int) bool { return !rows.HoldsNumbers(column) })
	if !gapsAllowed {
		columns = narrow(columns, func(column int) bool { return mostlyEmpty(rows, column) })
	}
	switch {
	case len(columns) == 1:
		if !plain {
			rows.File().Notef(rows.HeaderLine(), "took the values from %s, the only other one of plain numbers; --column chooses", rows.Describe(columns[0]))
		}
		return columns[0], nil
	case len(columns) == 0:
		return 0, rows.File().Errorf(0, "no column of values was found; each row needs a node's name and its value")
	case header == nil:
		return 0, rows.File().Errorf(0, "several columns could hold the values; give the number of one with --column, as in --column %d", columns[0]+1)
	}
	headings := make([]string, len(columns))
	for i, column := range columns {
		headings[i] = header[column]
	}
	return 0, rows.File().Errorf(rows.HeaderLine(), "the values could be in any of %s; choose one with --column", table.List(headings))
}

// narrow leaves out the unlikely columns, unless all are.
func narrow(columns []int, unlikely func(column int) bool) []int {
	if likely := slices.DeleteFunc(slices.Clone(columns), unlikely); len(likely) > 0 {
		return likely
	}
	return columns
}

func mostlyEmpty(rows *table.Reader, column int) bool {
	empty := 0
	for _, row := range rows.Sample() {
		if row.Cell(column) == "" {
			empty++
		}
	}
	return 2*empty > len(rows.Sample())
}
