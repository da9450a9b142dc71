package columns

import (
	"slices"

	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
)

// HeadedAsNames reports whether a column's heading says that it holds the names of nodes.
func HeadedAsNames(rows *table.Reader, column int) bool { return kindOf(rows, column) == headed }

// RecurringNames finds the names in a table that defines the nodes and has many rows for each. They are
// in the column headed so, or else the only other one. It refuses two that group the rows differently.
func RecurringNames(rows *table.Reader, taken ...int) (int, error) {
	const movebankAnimal = "individuallocalidentifier"
	if column := rows.Column("node", movebankAnimal); column >= 0 {
		return column, nil
	}
	columns := slices.DeleteFunc(Others(rows, taken...), func(column int) bool { return HoldsRowNumbers(rows, column) })
	columns = likeliestFirst(rows, narrow(columns, func(column int) bool { return !HeadedAsNames(rows, column) }))
	if len(columns) == 0 {
		return 0, rows.File().Errorf(rows.HeaderLine(), "no column holds the nodes' names; add one headed node")
	}
	for _, other := range columns[1:] {
		if !HeadedAsNames(rows, other) || !groupAlike(rows, columns[0], other) {
			return 0, rows.File().Errorf(rows.HeaderLine(), "the nodes' names could be in %s or %s; head one node, or choose with --name-column", rows.Describe(columns[0]), rows.Describe(other))
		}
	}
	return columns[0], nil
}

// groupAlike reports whether the sampled rows that agree in one column are those that agree in the other.
func groupAlike(rows *table.Reader, first, second int) bool {
	pairs := map[[2]string]bool{}
	for _, row := range rows.Sample() {
		pairs[[2]string{row.Cell(first), row.Cell(second)}] = true
	}
	return len(pairs) == distinct(rows, first) && len(pairs) == distinct(rows, second)
}

// MatchHeadings finds the naming under which headings name the most nodes. The Match has no Column,
// and its Find takes a heading as it stands, with or without a unit in brackets.
func (n Network) MatchHeadings(headings []string) (best Match) {
	for place, naming := range n.Namings {
		find := byNumber(naming.Find)
		match := Match{Column: -1, Naming: place, Find: func(heading string) (int, bool) {
			if node, found := find(table.Name(heading)); found {
				return node, true
			}
			return find(table.Name(table.WithoutUnit(heading)))
		}}
		for _, heading := range headings {
			if _, found := match.Find(heading); found {
				match.nodes++
			}
		}
		if place == 0 || match.nodes > best.nodes && !naming.RowNumbers {
			best = match
		}
	}
	return best
}

// Nodes counts those that were found, in the sample or in the headings.
func (m Match) Nodes() int { return m.nodes }
