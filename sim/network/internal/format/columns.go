package format

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
)

// The names of columns and attributes, as table.Key gives them.
var (
	coordinateNames = [...]*regexp.Regexp{
		xRole:         coordinateName("x|easting|east"),
		yRole:         coordinateName("y|northing|north"),
		zRole:         coordinateName("z"),
		longitudeRole: coordinateName("longitude|long|lon|lng"),
		latitudeRole:  coordinateName("latitude|lat"),
	}
	valueColumns = []string{"value", "reading"}
)

func coordinateName(words string) *regexp.Regexp {
	const filler = `(pos|position|coord|coordinate|loc|location|gps|decimal|deg|degrees|m|km|cm|mm)?`
	return regexp.MustCompile(`^` + filler + `(` + words + `)` + filler + `$`)
}

// matching returns the names in a header that fit a pattern, shortest first. Of "X" and "x" the second leads,
// since R heads its row numbers with the first.
func matching(header []string, pattern *regexp.Regexp) []string {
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

func hasPair(header []string, first, second *regexp.Regexp) bool {
	return len(matching(header, first)) > 0 && len(matching(header, second)) > 0
}

func hasPlanar(header []string) bool {
	return hasPair(header, coordinateNames[xRole], coordinateNames[yRole])
}

func hasGeographic(header []string) bool {
	return hasPair(header, coordinateNames[longitudeRole], coordinateNames[latitudeRole])
}

// otherColumns lists the columns that are not taken.
func otherColumns(rows *table.Reader, taken ...int) (columns []int) {
	for column := range rows.Width() {
		if !slices.Contains(taken, column) {
			columns = append(columns, column)
		}
	}
	return columns
}

// nameColumns lists the columns that may hold the nodes' names, likeliest first: those headed
// so, those of words, and those of numbers. The row numbers that pandas and R add come last.
func nameColumns(rows *table.Reader, taken ...int) []int {
	header := rows.Header()
	ranks := make([]int, rows.Width())
	for column := range ranks {
		ranks[column] = len(table.NodeColumns)
		if rows.HoldsNumbers(column) {
			ranks[column]++
		}
		if len(header) == 2 && header[column] == "" { // the index of a series
			ranks[column] = -1
		} else if header != nil && header[column] == "" {
			ranks[column] = len(table.NodeColumns) + 2
		} else if header == nil && column == 0 {
			ranks[column] = 0
		} else if header != nil && slices.Contains(table.NodeColumns, table.Key(header[column])) {
			ranks[column] = slices.Index(table.NodeColumns, table.Key(header[column]))
		}
	}
	columns := otherColumns(rows, taken...)
	slices.SortStableFunc(columns, func(a, b int) int { return ranks[a] - ranks[b] })
	return columns
}

// namedColumn finds the column of --column: by its name, or else by its number from 1.
func namedColumn(rows *table.Reader, name string) (int, error) {
	if column := rows.Column(name); column >= 0 {
		return column, nil
	}
	if number, err := strconv.Atoi(name); err == nil && number >= 1 && number <= rows.Width() {
		return number - 1, nil
	}
	return 0, rows.NoColumn(name)
}

// valueColumn finds the values when --column does not say: a column headed so, or the only one
// of numbers that is neither the names nor a coordinate.
func valueColumn(rows *table.Reader, taken ...int) (int, error) {
	header := rows.Header()
	if column := rows.Column(append([]string{"initial"}, valueColumns...)...); column >= 0 {
		return column, nil
	}
	columns := otherColumns(rows, taken...)
	if header != nil && len(columns) > 1 {
		placed := hasPlanar(header) || hasGeographic(header)
		columns = slices.DeleteFunc(columns, func(column int) bool {
			isCoordinate := func(pattern *regexp.Regexp) bool { return pattern.MatchString(table.Key(header[column])) }
			return header[column] == "" || placed && slices.ContainsFunc(coordinateNames[:], isCoordinate)
		})
	}
	if len(columns) > 1 {
		columns = slices.DeleteFunc(columns, func(column int) bool { return !rows.HoldsNumbers(column) })
		if len(columns) == 1 {
			rows.File().Notef(rows.HeaderLine(), "took the values from %s, the only other one of plain numbers; --column chooses", rows.Describe(columns[0]))
		}
	}
	switch {
	case len(columns) == 1:
		return columns[0], nil
	case len(columns) == 0:
		return 0, rows.File().Errorf(0, "no column of values was found; each row needs a node's name and its value")
	case header == nil:
		return 0, rows.File().Errorf(0, "several columns could hold the values; give the number of one with --column, as in --column %d", columns[0]+1)
	}
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = header[column]
	}
	return 0, rows.File().Errorf(rows.HeaderLine(), "the values could be in any of %s; choose one with --column", table.List(names))
}
