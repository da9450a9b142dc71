package format

import (
	"slices"
	"strconv"
	"strings"

	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
)

// lookalikes are tables that are no edge lists, but whose first two columns would pass for one.
var lookalikes = []struct {
	fits         func(rows []table.Row) bool
	what, remedy string
}{
	{isNeighbourLists, "lists of neighbours", "write one link on each line"},
	{isMETIS, "METIS's lists of neighbours", "write one link on each line"},
	{isTransposed, "a matrix that is cut short, or links set out in columns", "write the whole matrix, or one link on each line"},
	{isTruthTable, "a matrix of true and false", "write it with 1 and 0"},
}

// checkNoLookalike takes the file's first rows, with any titles and header.
func (l *edgeList) checkNoLookalike(first []table.Row) error {
	rows := l.rows.Sample()
	if l.options.Format != "" || len(rows) == 0 {
		return nil
	}
	refuse := func(line int, what, remedy string) error {
		return l.file.Errorf(line, "the rows look like %s; %s, or add --format edgelist to read the first two columns", what, remedy)
	}
	if len(first) > 1 && table.All(first, func(row table.Row) bool { return strings.HasSuffix(row.Cell(0), ":") }) {
		return refuse(first[0].Line, lookalikes[0].what, lookalikes[0].remedy)
	}
	if header := l.rows.Header(); header != nil {
		if l.source == 0 && hasRowNumbers(rows, len(header)) {
			return refuse(rows[0].Line, "links after a row number that has no heading", "leave the numbers out")
		}
		return nil
	}
	for _, lookalike := range lookalikes {
		if lookalike.fits(rows) {
			return refuse(rows[0].Line, lookalike.what, lookalike.remedy)
		}
	}
	return nil
}

func everyCell(rows []table.Row, holds func(string) bool) bool {
	return table.All(rows, func(row table.Row) bool { return table.All(row.Cells, holds) })
}

func isWhole(cell string) bool { return wholeNumber(cell) != notWhole }

func distinctLengths(rows []table.Row) int {
	lengths := map[int]bool{}
	for _, row := range rows {
		lengths[len(row.Cells)] = true
	}
	return len(lengths)
}

// isNeighbourLists finds a row for each node: of numbers in many lengths, or of words that all begin a row.
func isNeighbourLists(rows []table.Row) bool {
	starts := map[string]bool{}
	for _, row := range rows {
		starts[row.Cells[0]] = true
	}
	switch {
	case len(starts) < len(rows):
		return false
	case table.All(rows, func(row table.Row) bool { return table.All(row.Cells[1:], isWhole) }):
		return distinctLengths(rows) > 2 || len(rows) > 1 && strings.HasSuffix(rows[0].Cells[0], ":")
	}
	return slices.ContainsFunc(rows, func(row table.Row) bool { return len(row.Cells) > 2 }) && everyCell(rows, func(cell string) bool { return starts[cell] })
}

// isMETIS finds a line of counts, and then each node's neighbours without its own name.
func isMETIS(rows []table.Row) bool {
	// Fewer nodes than this fit the counts by chance, and more lengths than this fit no edge list.
	const fewestNodes, mostLengths = 4, 3
	if len(rows[0].Cells) != 2 || !everyCell(rows, isWhole) {
		return false
	}
	nodes, links, ends := wholeNumber(rows[0].Cells[0]), wholeNumber(rows[0].Cells[1]), int64(0)
	for _, row := range rows[1:] {
		ends += int64(len(row.Cells))
	}
	return nodes >= fewestNodes && nodes == int64(len(rows)-1) && ends == 2*links && links != nodes || distinctLengths(rows) > mostLengths
}

func isTransposed(rows []table.Row) bool {
	return len(rows) > 1 && len(rows[0].Cells) >= max(wideTable, len(rows)+1) && distinctLengths(rows) == 1 && everyCell(rows, table.IsNumber)
}

func isTruthTable(rows []table.Row) bool {
	return len(rows) > 1 && everyCell(rows, func(cell string) bool { return strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false") })
}

// hasRowNumbers finds R's write.table without quotes. A path with weights differs only in its second column.
func hasRowNumbers(rows []table.Row, columns int) bool {
	for i, row := range rows {
		if len(row.Cells) != columns+1 || row.Cells[0] != strconv.Itoa(i+1) {
			return false
		}
	}
	return !table.All(rows, func(row table.Row) bool { return wholeNumber(row.Cell(1)) == wholeNumber(row.Cells[0])+1 })
}
