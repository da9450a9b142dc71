package format

import (
	"regexp"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/sim/internal/columns"
	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
	"github.com/sample-greedy-gossip/sgg/sim/network/internal/geometry"
)

// geographicSystem finds the usual coordinate reference systems whose x and y are longitude and latitude.
var geographicSystem = regexp.MustCompile(`(?i)^\s*(GEOGCS|GEOGCRS|WGS ?84\s*$)|^[^\[]*(epsg:+(4326|4269|4258|4283|4979)\b|crs84|proj=(longlat|latlong))`)

// setSystem takes the graph's attribute "crs".
func (c *collector) setSystem(name string) { c.geographic = geographicSystem.MatchString(name) }

// places takes the first kind of position that every node has. Latitude and longitude lead, because
// x and y are often only a layout's.
func (c *collector) places(order []int32) geometry.Places {
	planar := []role{xRole, yRole, zRole}
	mostPlaced := 0
	for _, kind := range []struct {
		of         *attributes
		roles      []role
		geographic bool
		applies    bool
	}{
		{&c.attributes, []role{longitudeRole, latitudeRole}, true, true},
		{&c.attributes, []role{xRole, yRole}, true, c.geographic},
		{&c.attributes, planar, false, true},
		{&c.attributes, []role{positionRole}, false, true},
		{&c.drawn, planar, false, true},
	} {
		if !kind.applies || !kind.of.has(kind.roles[0]) {
			continue
		}
		places := geometry.Places{Geographic: kind.geographic}
		for _, node := range order {
			if point, ok := kind.of.point(node, kind.roles, kind.geographic); ok && geometry.Check(point, kind.geographic) == nil {
				places.Points = append(places.Points, point)
			}
		}
		if len(places.Points) == len(order) {
			return places
		}
		mostPlaced = max(mostPlaced, len(places.Points))
	}
	if mostPlaced > 0 {
		c.file.Notef(0, "positions are not used, as only %d of the %d nodes have one", mostPlaced, len(order))
	}
	return geometry.Places{}
}

func (a *attributes) point(node int32, kind []role, geographic bool) (point geometry.Point, ok bool) {
	var coordinates []string
	for _, r := range kind {
		coordinates = append(coordinates, strings.TrimSpace(a.cell(r, node).text))
	}
	if kind[0] == positionRole {
		coordinates = strings.FieldsFunc(coordinates[0], func(r rune) bool { return strings.ContainsRune("[](), \t\n!", r) })
	}
	if len(coordinates) == len(point) && coordinates[2] == "" {
		coordinates = slices.Delete(coordinates, 2, 3)
	}
	if len(coordinates) < 2 || len(coordinates) > len(point) {
		return point, false
	}
	for axis, coordinate := range coordinates {
		var err error
		if geographic {
			point[axis], err = table.ParseDegrees(coordinate, columns.Hemispheres[axis])
		} else {
			point[axis], err = table.ParseNumber(coordinate)
		}
		if err != nil {
			return point, false
		}
	}
	return point, true
}
