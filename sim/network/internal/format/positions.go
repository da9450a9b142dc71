package format

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
	"github.com/sample-greedy-gossip/sgg/sim/network/internal/geometry"
)

// positionColumns says where a table of positions has what; -1 for what it lacks.
type positionColumns struct {
	name        int
	coordinates []int
	value       int
	geographic  bool
}

// ReadPositions reads a table with a row for each node, and, if withValues, its values too.
func ReadPositions(file *textfile.File, options Options, withValues bool) (*Network, error) {
	rows, err := table.New(file, options.Dialect)
	if err != nil {
		return nil, err
	}
	rows.ReadHeader(func(cells []string) bool { return hasPlanar(cells) || hasGeographic(cells) })
	if len(rows.Sample()) == 0 {
		return nil, file.Errorf(0, "the file has no positions; each row needs a node's name, then x and y, or latitude and longitude")
	}
	columns, err := findPositionColumns(rows, options.Column, withValues)
	if err != nil {
		return nil, err
	}
	c := newCollector(file, options)
	var points []geometry.Point
	readings := newReadings(0, func(name string) error { return file.Errorf(0, "node %q has no sound value; correct it", name) })
	for rows.Next() {
		name := strconv.Itoa(len(points))
		if columns.name >= 0 {
			name = rows.Name(columns.name)
		}
		point, err := columns.point(rows, name)
		if err != nil {
			return nil, err
		}
		if isTotal(name, point, points) {
			file.Notef(rows.Line(), "skipped the row %q, which sums up those above it", name)
			continue
		}
		if err := geometry.Check(point, columns.geographic); err != nil {
			return nil, rows.Errorf("node %q %v", name, err)
		}
		if _, err := c.declare(rows.Line(), name); err != nil {
			return nil, err
		}
		if withValues {
			readings.values = append(readings.values, math.NaN())
			value, fault := rows.Reading(columns.value, name)
			readings.set(len(points), value, fault)
		}
		points = append(points, point)
	}
	if err := rows.Err(); err != nil {
		return nil, err
	}
	order := nameOrder(c.nodes.names)
	network := &Network{Names: inOrder(c.nodes.names, order), Notes: rows.Notes()}
	network.Places = geometry.Places{Points: inOrder(points, order), Geographic: columns.geographic}
	if withValues {
		network.Readings = readings.inOrder(order)
	}
	return network, nil
}

func (p positionColumns) point(rows *table.Reader, name string) (point geometry.Point, err error) {
	for axis, column := range p.coordinates {
		point[axis], err = rows.Reading(column, name)
		if err != nil {
			break
		}
	}
	return point, err
}

// isTotal finds a spreadsheet's last row, by both its name and its arithmetic.
func isTotal(name string, point geometry.Point, above []geometry.Point) bool {
	if !slices.Contains([]string{"total", "totals", "grand total", "sum", "average", "mean"}, strings.ToLower(strings.TrimSuffix(name, ":"))) || len(above) < 2 {
		return false
	}
	var sum geometry.Point
	for _, other := range above {
		sum[0], sum[1] = sum[0]+other[0], sum[1]+other[1]
	}
	isSumOver := func(count float64) bool {
		return math.Hypot(point[0]-sum[0]/count, point[1]-sum[1]/count) <= 1e-3*math.Hypot(point[0], point[1])
	}
	return isSumOver(1) || isSumOver(float64(len(above)))
}

func findPositionColumns(rows *table.Reader, wanted string, withValues bool) (p positionColumns, err error) {
	p.value = -1
	if withValues && wanted != "" {
		p.value, err = namedColumn(rows, wanted)
		if err != nil {
			return p, err
		}
	}
	if header := rows.Header(); hasPlanar(header) || hasGeographic(header) {
		p.byHeader(rows)
	} else if err := p.byOrder(rows); err != nil {
		return p, err
	}
	if withValues && wanted == "" {
		p.value, err = valueColumn(rows, append([]int{p.name}, p.coordinates...)...)
	}
	return p, err
}

func (p *positionColumns) byHeader(rows *table.Reader) {
	header := rows.Header()
	axes := []role{xRole, yRole, zRole}
	p.geographic = hasGeographic(header)
	if p.geographic {
		axes = []role{longitudeRole, latitudeRole}
		if hasPlanar(header) {
			rows.File().Notef(rows.HeaderLine(), "used latitude and longitude, not x and y, so --range is in km")
		}
	}
	for _, axis := range axes {
		if column := rows.Column(matching(header, coordinateNames[axis])...); column >= 0 {
			p.coordinates = append(p.coordinates, column)
		}
	}
	taken := append([]int{p.value}, p.coordinates...)
	for _, pattern := range coordinateNames {
		taken = append(taken, table.Find(header, matching(header, pattern)...))
	}
	// A column that is not headed as names holds them only if it comes first, or has words that all differ.
	columns := nameColumns(rows, taken...)
	at := slices.IndexFunc(columns, func(column int) bool {
		return slices.Contains(table.NodeColumns, table.Key(header[column])) ||
			!rows.HoldsNumbers(column) && !repeats(rows, column) || column == 0 && holdsNames(rows, 0)
	})
	p.name = -1
	if at >= 0 {
		p.name = columns[at]
	} else if len(columns) > 0 {
		rows.File().Notef(rows.HeaderLine(), "no column holds names, so the nodes are numbered from 0; head one \"node\" to use it")
	}
}

func repeats(rows *table.Reader, column int) bool {
	seen := map[string]bool{}
	for _, row := range rows.Sample() {
		seen[row.Cell(column)] = true
	}
	return len(seen) < len(rows.Sample())
}

// byOrder takes the columns as a name, if there are three or more and the first can be that,
// and then x, y and z.
func (p *positionColumns) byOrder(rows *table.Reader) error {
	header, columns := rows.Header(), otherColumns(rows, p.value)
	p.name = -1
	if len(columns) > 2 && holdsNames(rows, 0) || header != nil && len(columns) > 0 && slices.Contains(table.NodeColumns, table.Key(header[0])) {
		p.name, columns = columns[0], columns[1:]
	}
	// Under a header, a third column of an unknown name is as likely a reading as a height.
	if len(columns) < 2 || len(columns) > 3 || header != nil && len(columns) != 2 || !rows.HoldsNumbers(columns[0]) {
		return rows.File().Errorf(max(rows.HeaderLine(), 1), "cannot tell which columns are the coordinates; head them x and y, or latitude and longitude")
	}
	p.coordinates = columns
	layout := strings.Join([]string{"x", "y", "z"}[:len(columns)], ", ")
	if p.name >= 0 {
		layout = "name, " + layout
	}
	rows.File().Notef(0, "read the columns as %s; head them x and y, or latitude and longitude, to say otherwise", layout)
	return nil
}

// holdsNames reports whether a column has words, or whole numbers of which few repeat. Those
// few are then refused as given twice.
func holdsNames(rows *table.Reader, column int) bool {
	if !rows.HoldsNumbers(column) {
		return true
	}
	seen := map[string]bool{}
	for _, row := range rows.Sample() {
		name := table.Name(row.Cell(column))
		if table.IsNumber(name) && strings.ContainsAny(name, ".,-") {
			return false
		}
		seen[name] = true
	}
	return 3*len(seen) >= 2*len(rows.Sample())
}
