package format

import (
	"fmt"
	"math"
	"slices"

	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
)

// Readings are the values that a file gives to a network's nodes. One that is absent or unsound
// is an error only when it is asked for, since its node may be left out of the run.
type Readings struct {
	values []float64 // NaN where there is none
	faults map[int]error
	absent func(name string) error
}

func newReadings(nodes int, absent func(name string) error) *Readings {
	return &Readings{values: slices.Repeat([]float64{math.NaN()}, nodes), faults: map[int]error{}, absent: absent}
}

func (r *Readings) set(node int, value float64, fault error) {
	const remembered = 100_000
	if fault == nil {
		r.values[node] = value
	} else if len(r.faults) < remembered {
		r.faults[node] = fault
	}
}

func (r *Readings) inOrder(order []int32) *Readings {
	ordered := newReadings(len(order), r.absent)
	for node, index := range order {
		ordered.set(node, r.values[index], r.faults[int(index)])
	}
	return ordered
}

// Of returns the readings of some nodes, or of all if nodes is nil.
func (r *Readings) Of(nodes []int, name func(node int) string) ([]float64, error) {
	values := slices.Clone(r.values)
	if nodes != nil {
		values = values[:len(nodes)]
		for i, node := range nodes {
			values[i] = r.values[node]
		}
	}
	node := slices.IndexFunc(values, math.IsNaN)
	if node < 0 {
		return values, nil
	}
	if nodes != nil {
		node = nodes[node]
	}
	if fault := r.faults[node]; fault != nil {
		return nil, fault
	}
	return nil, r.absent(name(node))
}

// Finder returns the node with a name.
type Finder func(name string) (node int, found bool)

// ReadValues reads a table of names and values, for a network of so many nodes. The finders are
// the ways to name those; the one that knows most of the table's names is used for all of it.
func ReadValues(file *textfile.File, options Options, nodes int, finders ...Finder) (*Readings, []string, error) {
	if options.Dialect.Header == table.HeaderNo {
		options.Dialect.Header = "" // it is meant for the network's file: a header here has no reading to lose
	}
	rows, err := table.New(file, options.Dialect)
	if err != nil {
		return nil, nil, err
	}
	words := slices.Concat(table.NodeColumns, valueColumns, []string{options.Column})
	rows.ReadHeader(func(cells []string) bool {
		if len(cells) < 2 || table.Find(cells, words...) < 0 || !holdsNoReading(cells, finders) {
			return false
		}
		// Columns may be headed by numbers, such as years.
		return !slices.ContainsFunc(cells[:2], table.IsNumber) || slices.Equal(cells, rows.Sample()[0].Cells) && table.Find(cells[:1], table.NodeColumns...) == 0
	})
	if len(rows.Sample()) == 0 {
		return nil, nil, file.Errorf(0, "the file has no readings; each row needs a node's name and its value")
	}
	nameColumn, column, find, err := findValueColumns(rows, options.Column, append(finders, byNumber(finders[0])))
	if err != nil {
		return nil, nil, err
	}
	var unknown unknownNodes
	readings := newReadings(nodes, func(name string) error {
		if unknown.count > 0 {
			return file.Errorf(0, "node %q has no reading, and the file has %v; spell the names as the network does", name, unknown)
		}
		return file.Errorf(0, "node %q has no reading; add one, or remove the node", name)
	})
	lines := make([]int, nodes)
	for rows.Next() {
		name := rows.Name(nameColumn)
		node, found := find(name)
		switch {
		case name == "":
			return nil, nil, rows.Errorf("the row has no node's name in %s; fill it in or remove the row", rows.Describe(nameColumn))
		case !found:
			unknown.add(name, rows.Line())
		case lines[node] > 0:
			return nil, nil, rows.Errorf("node %q is given twice, first on line %d; keep one reading for each node", name, lines[node])
		default:
			lines[node] = rows.Line()
			value, fault := rows.Reading(column, name)
			readings.set(node, value, fault)
		}
	}
	if unknown.count > 0 {
		file.Notef(0, "ignored %v", unknown)
	}
	return readings, rows.Notes(), rows.Err()
}

// byNumber matches "12" and "12.0", for files of which only one went through floating point.
func byNumber(find Finder) Finder {
	return func(name string) (int, bool) {
		whole := withoutZeroFraction(name)
		for _, spelling := range []string{name, whole, whole + ".0"} {
			if node, found := find(spelling); found {
				return node, true
			}
		}
		return 0, false
	}
}

// holdsNoReading keeps the row of a node called "station" or "value" from passing for a header.
func holdsNoReading(cells []string, finders []Finder) bool {
	_, isNode := finders[0](table.Name(cells[0]))
	return !isNode || !slices.ContainsFunc(cells, table.IsNumber)
}

func findValueColumns(rows *table.Reader, wanted string, finders []Finder) (names, values int, find Finder, err error) {
	values = -1
	if wanted != "" {
		values, err = namedColumn(rows, wanted)
		if err != nil {
			return 0, 0, nil, err
		}
	}
	if rows.Width() < 2 {
		return 0, 0, nil, rows.File().Errorf(rows.Sample()[0].Line, "the table has one column; each row needs a node's name and its value (if they are there, name the --delimiter)")
	}
	names, find = findNames(rows, nameColumns(rows, values), finders)
	if values < 0 {
		values, err = valueColumn(rows, names)
	}
	return names, values, find, err
}

// findNames returns the first of the columns that names any node, with the finder that knows
// most of it; failing that, the first column.
func findNames(rows *table.Reader, columns []int, finders []Finder) (int, Finder) {
	const mostTried = 20
	for i, column := range columns[:min(len(columns), mostTried)] {
		// Values that happen to be node numbers are no names, unless their header says so.
		if i > 0 && rows.HoldsNumbers(column) && (rows.Header() == nil || !slices.Contains(table.NodeColumns, table.Key(rows.Header()[column]))) {
			continue
		}
		best, most := finders[0], 0
		for _, find := range finders {
			known := 0
			for _, row := range rows.Sample() {
				if _, found := find(table.Name(row.Cell(column))); found {
					known++
				}
			}
			if known > most {
				best, most = find, known
			}
		}
		if most > 0 {
			return column, best
		}
	}
	return columns[0], finders[0]
}

// unknownNodes are the readings for nodes that the network does not have.
type unknownNodes struct {
	count     int
	names     []string // the first few
	firstLine int
}

func (s *unknownNodes) add(name string, line int) {
	const remembered = 10
	s.count++
	if s.count == 1 {
		s.firstLine = line
	}
	if len(s.names) < remembered {
		s.names = append(s.names, name)
	}
}

func (s unknownNodes) String() string {
	return fmt.Sprintf("%s for unknown nodes, from line %d (%s)", table.Count(s.count, "reading"), s.firstLine, table.List(s.names))
}
