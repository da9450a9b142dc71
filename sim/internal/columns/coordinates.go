package columns

import (
	"regexp"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
)

// Axis is one coordinate of a position.
type Axis int

// The axes.
const (
	X Axis = iota
	Y
	Z
	Longitude
	Latitude
)

var axisHeadings = [...]*regexp.Regexp{
	X:         axisHeading("x|easting|east"),
	Y:         axisHeading("y|northing|north"),
	Z:         axisHeading("z"),
	Longitude: axisHeading("longitude|long|lon|lng"),
	Latitude:  axisHeading("latitude|lat"),
}

func axisHeading(words string) *regexp.Regexp {
	const filler = `(pos|position|coord|coordinate|loc|location|gps|decimal|deg|degrees|dms|m|km|cm|mm)?`
	return regexp.MustCompile(`^` + filler + `(` + words + `)` + filler + `$`)
}

// AxisOf returns the axis that a heading, or an attribute's name, stands for.
func AxisOf(heading string) (Axis, bool) {
	key := table.Key(heading)
	axis := slices.IndexFunc(axisHeadings[:], func(pattern *regexp.Regexp) bool { return pattern.MatchString(key) })
	return Axis(axis), axis >= 0
}

func hasAxes(header []string, first, second Axis) bool {
	return HasPair(header, axisHeadings[first], axisHeadings[second])
}

// HasCoordinates reports whether a header has x and y, or latitude and longitude.
func HasCoordinates(header []string) bool {
	return hasAxes(header, X, Y) || hasAxes(header, Longitude, Latitude)
}

// Hemispheres are those of the longitude and the latitude, in the order of a geographic point.
var Hemispheres = [2]string{table.EastWest, table.NorthSouth}

// Coordinates says where a table has its positions.
type Coordinates struct {
	Columns    []int // of x, y and perhaps z, or of longitude and latitude
	Geographic bool
	// Taken has the Columns, and any others with a coordinate or a hemisphere.
	Taken []int

	// letters is set if each of the Columns has its hemisphere in the next column.
	letters bool
}

// HeadedCoordinates finds the positions in a table whose header HasCoordinates.
func HeadedCoordinates(rows *table.Reader) (c Coordinates) {
	header := rows.Header()
	axes := []Axis{X, Y, Z}
	c.Geographic = hasAxes(header, Longitude, Latitude)
	if c.Geographic {
		axes = []Axis{Longitude, Latitude}
		if hasAxes(header, X, Y) {
			rows.File().Notef(rows.HeaderLine(), "used latitude and longitude, not x and y, so --range is in km")
		}
	}
	for _, axis := range axes {
		if column := rows.Column(Matching(header, axisHeadings[axis])...); column >= 0 {
			c.Columns = append(c.Columns, column)
		}
	}
	for _, pattern := range axisHeadings {
		c.Taken = append(c.Taken, table.Find(header, Matching(header, pattern)...))
	}
	if !c.Geographic && InDegrees(rows, c.Columns[0]) && InDegrees(rows, c.Columns[1]) {
		c.Geographic, c.Columns = true, c.Columns[:2]
	}
	c.letters = c.Geographic && holdsLetters(rows, c.Columns[0]+1, table.EastWest) && holdsLetters(rows, c.Columns[1]+1, table.NorthSouth)
	if c.letters {
		c.Taken = append(c.Taken, c.Columns[0]+1, c.Columns[1]+1)
	}
	return c
}

func holdsLetters(rows *table.Reader, column int, hemispheres string) bool {
	isLetter := func(cell string) bool { return len(cell) == 1 && strings.Contains(hemispheres, strings.ToUpper(cell)) }
	return slices.ContainsFunc(rows.Sample(), func(row table.Row) bool { return isLetter(row.Cell(column)) }) &&
		every(rows, column, func(cell string) bool { return cell == "" || isLetter(cell) })
}

// InDegrees reports whether a column's cells all have a degree sign or a hemisphere.
func InDegrees(rows *table.Reader, column int) bool { return every(rows, column, table.InDegrees) }

// DegreeCoordinates takes two columns that are InDegrees as latitude and then longitude, unless
// their hemispheres say otherwise.
func DegreeCoordinates(rows *table.Reader, first, second int) Coordinates {
	columns := []int{second, first}
	if strings.ContainsAny(table.Hemisphere(rows.Sample()[0].Cell(first)), table.EastWest) {
		columns = []int{first, second}
	}
	return Coordinates{Columns: columns, Geographic: true, Taken: columns}
}

// Point reads the position in the current row, which is that of the named node.
func (c Coordinates) Point(rows *table.Reader, node string) (point [3]float64, err error) {
	for axis, column := range c.Columns {
		if c.Geographic {
			point[axis], err = c.degrees(rows, axis, node)
		} else {
			point[axis], err = rows.Reading(column, node)
		}
		if err != nil {
			break
		}
	}
	return point, err
}

func (c Coordinates) degrees(rows *table.Reader, axis int, node string) (float64, error) {
	column := c.Columns[axis]
	cell := rows.Text(column)
	if c.letters {
		if rows.Text(column+1) == "" {
			return 0, rows.Errorf("node %q has no hemisphere in %s; fill it in", node, rows.Describe(column+1))
		}
		cell += rows.Text(column + 1)
	}
	if cell == "" || table.IsNumber(cell) {
		return rows.Reading(column, node)
	}
	x, err := table.ParseDegrees(cell, Hemispheres[axis])
	if err != nil {
		return 0, rows.Errorf("node %q has %.60q in %s, which %v", node, cell, rows.Describe(column), err)
	}
	return x, nil
}
