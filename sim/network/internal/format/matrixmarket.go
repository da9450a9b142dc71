package format

import (
	"cmp"
	"math"
	"regexp"
	"strings"

	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
)

var (
	matrixMarketSignature = regexp.MustCompile(`(?i)^\s*%+ ?MatrixMarket`)
	matrixMarketBanner    = regexp.MustCompile(`^\s*%+ ?matrixmarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+([\w-]+)(?:[ \t]+([\w-]+))?`)
)

// matrixMarket reads the format of https://math.nist.gov/MatrixMarket. Nodes are 1 to N.
type matrixMarket struct {
	*collector
	rows     *table.Reader
	size     int64
	pattern  bool  // the entries have no values
	triangle bool  // only the lower one is stored
	gap      int64 // 1 if the triangle has no diagonal
}

func readMatrixMarket(c *collector) error {
	head, _ := c.file.Head()
	const bannerBytes = 200
	banner := matrixMarketBanner.FindStringSubmatch(strings.ToLower(string(head[:min(len(head), bannerBytes)])))
	if banner == nil && matrixMarketSignature.Match(head) {
		return c.file.Errorf(1, "the first line does not describe a matrix; it should read like %q", "%%MatrixMarket matrix coordinate pattern symmetric")
	} else if banner == nil {
		banner = []string{"", "coordinate", "", "general"}
	}
	rows, err := table.New(c.file, table.Dialect{Delimiter: "space", Decimal: "point"})
	if err != nil {
		return err
	}
	rows.Ragged = true
	m := matrixMarket{collector: c, rows: rows, pattern: banner[2] == "pattern" && banner[1] == "coordinate", triangle: banner[3] != "general" && banner[3] != ""}
	c.symmetric = !m.triangle
	if banner[3] == "skew-symmetric" {
		m.gap = 1
	}
	dense := banner[1] == "array"
	entries, err := m.readSize(dense)
	if err != nil {
		return err
	}
	count, row, column := int64(0), m.gap, int64(0)
	for ; rows.Next(); count++ {
		switch {
		case count == entries:
			return rows.Errorf("the file has more than the %d entries that its header counts; correct the count", entries)
		case dense:
			err = m.readEntry(row, column, 0)
			row, column = m.below(row, column)
		default:
			err = m.readCoordinates()
		}
		if err != nil {
			return err
		}
	}
	if err := rows.Err(); err != nil {
		return err
	}
	if count < entries {
		return c.file.Errorf(0, "the header counts %d entries, but the file has %d; check that it is whole", entries, count)
	}
	return c.numberNodes(1, int(m.size))
}

// readSize returns how many entries follow.
func (m *matrixMarket) readSize(dense bool) (entries int64, err error) {
	rows, numbers := m.rows, 3
	if dense {
		numbers = 2
	}
	if !rows.Next() && rows.Err() != nil {
		return 0, rows.Err()
	}
	var size [3]float64
	for i := range numbers {
		size[i], err = table.ParseNumber(rows.Text(i))
		if err != nil || rows.Len() != numbers || size[i] < 0 || size[i] != math.Trunc(size[i]) {
			return 0, rows.Errorf("the matrix's size is missing; check that the file is whole, and give its rows, its columns and, unless it is an array, its entries")
		}
	}
	if err := m.checkSize(rows.Line(), max(size[0], size[1]), size[2]); err != nil {
		return 0, err
	}
	if size[0] != size[1] {
		return 0, rows.Errorf("the matrix has %.0f rows and %.0f columns; an adjacency matrix is square", size[0], size[1])
	}
	m.size = int64(size[0])
	switch {
	case !dense:
		return int64(size[2]), nil
	case m.triangle:
		return m.size*(m.size+1)/2 - m.gap*m.size, nil
	}
	return m.size * m.size, nil
}

// below steps through an array, column by column.
func (m *matrixMarket) below(row, column int64) (int64, int64) {
	switch {
	case row+1 < m.size:
		return row + 1, column
	case m.triangle:
		return column + 1 + m.gap, column + 1
	}
	return 0, column + 1
}

func (m *matrixMarket) readCoordinates() error {
	row, column := table.Whole(m.rows.NameBytes(0)), table.Whole(m.rows.NameBytes(1))
	if min(row, column) < 1 || max(row, column) > m.size {
		return m.rows.Errorf("the entry %s is not in the matrix; give a row and a column from 1 to %d", table.List([]string{m.rows.Text(0), m.rows.Text(1)}), m.size)
	}
	return m.readEntry(row-1, column-1, 2)
}

// readEntry makes a link unless the entry has a value, real or complex, that is zero.
func (m *matrixMarket) readEntry(row, column int64, firstValue int) error {
	if m.pattern || m.rows.Len() == firstValue {
		return m.link(m.rows.Line(), int32(row), int32(column))
	}
	value := 0.0
	for cell := firstValue; cell < m.rows.Len(); cell++ {
		x, err := m.rows.Number(cell)
		if err != nil {
			return err
		}
		value = cmp.Or(value, x)
	}
	return m.entry(m.rows.Line(), int32(row), int32(column), value)
}
