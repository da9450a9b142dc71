package format

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/sample-greedy-gossip/sgg/internal/text"
	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
	"github.com/sample-greedy-gossip/sgg/sim/network/internal/geometry"
)

// role is what a node attribute is kept for.
type role int

const (
	xRole role = iota
	yRole
	zRole
	longitudeRole
	latitudeRole
	positionRole // all coordinates in one
	labelRole
	nameRole
	valueRole
	roles
)

// attribute is one that a node has in the file.
type attribute struct {
	name, text string
	line       int
}

type attributeCell struct {
	text string
	line int32
	// exact is set if the attribute has the role's own name, which wins over a variant of it.
	exact bool
}

// attributes keeps those of the nodes' attributes that have a role, and drops the rest.
type attributes struct {
	column string
	cells  [roles][]attributeCell // by node, as far as any has one
	bytes  int
	roles  map[string][]role // of the first names seen
	names  []string          // those names, in order
}

var roleNames = [roles]string{"x", "y", "z", "longitude", "latitude", "pos", "label", "name"}

func (a *attributes) rolesOf(name string) []role {
	if found, seen := a.roles[name]; seen {
		return found
	}
	var found []role
	key := table.Key(name)
	for r, pattern := range coordinateNames {
		if pattern.MatchString(key) {
			found = append(found, role(r))
		}
	}
	switch key {
	case "pos", "position", "coords", "coordinates":
		found = append(found, positionRole)
	case "label":
		found = append(found, labelRole)
	case "name":
		found = append(found, nameRole)
	}
	if a.column != "" && table.Find([]string{name}, a.column) == 0 {
		found = append(found, valueRole)
	}
	const remembered = 1000
	if a.roles == nil {
		a.roles = map[string][]role{}
	}
	if len(a.names) < remembered && len(name) <= maxNameBytes {
		a.roles[name] = found
		a.names = append(a.names, name)
	}
	return found
}

func (a *attributes) matters(name string) bool { return len(a.rolesOf(name)) > 0 }

func (a *attributes) cell(r role, node int32) attributeCell {
	if int(node) >= len(a.cells[r]) {
		return attributeCell{}
	}
	return a.cells[r][node]
}

// set gives a node attributes; a later one replaces an earlier.
func (c *collector) set(node int32, given ...attribute) error {
	a := &c.attributes
	for _, one := range given {
		for _, r := range a.rolesOf(one.name) {
			exact := r == valueRole && one.name == a.column || r != valueRole && one.name == roleNames[r]
			old := a.cell(r, node)
			if old.exact && !exact {
				continue
			}
			a.bytes += len(one.text) - len(old.text)
			if a.bytes > maxAllNamesBytes {
				return c.file.Errorf(one.line, "the node attributes are past the limit of %d GiB in all; remove some", maxAllNamesBytes>>30)
			}
			a.cells[r] = append(a.cells[r], make([]attributeCell, max(0, int(node)+1-len(a.cells[r])))...)
			a.cells[r][node] = attributeCell{one.text, int32(one.line), exact}
		}
	}
	return nil
}

// labels returns the nodes' labels, or else their name attributes, if each has one of its own.
func (c *collector) labels() []string {
	for _, r := range []role{labelRole, nameRole} {
		var labels nameSet
		for _, cell := range c.attributes.cells[r] {
			if _, err := labels.add([]byte(norm.NFC.String(cell.text))); err != nil {
				break
			}
		}
		if len(labels.names) == len(c.nodes.names) {
			return labels.names
		}
	}
	if c.labelNames && c.attributes.cells[labelRole] != nil {
		c.file.Notef(0, "the nodes are named by their ids, as some labels are missing or shared")
	}
	return nil
}

// readAttributes gives the network its places and readings.
func (c *collector) readAttributes(network *Network, order []int32) error {
	network.Places = c.places(order)
	a := &c.attributes
	switch {
	case a.column == "":
		return nil
	case len(a.names) == 0:
		return c.file.Errorf(0, "the file has no node attributes for --column %q; give the values with --values FILE", a.column)
	case a.cells[valueRole] == nil:
		return c.file.Errorf(0, "no node has the attribute %q (the nearest is %.60q); the attributes are %s", a.column, text.Nearest(a.column, a.names), table.List(a.names))
	}
	network.Readings = newReadings(len(order), func(name string) error {
		return c.file.Errorf(0, "node %q has no attribute %q; fill it in or remove the node", name, a.column)
	})
	for node, index := range order {
		if cell := a.cell(valueRole, index); cell.text != "" {
			value, err := table.ParseNumber(strings.TrimSpace(cell.text))
			if err != nil {
				err = c.file.Errorf(int(cell.line), "node %q has %.60q as its %q, which %v", network.Names[node], cell.text, a.column, err)
			}
			network.Readings.set(node, value, err)
		}
	}
	return nil
}

// places prefers latitude and longitude, because x and y are often only a drawing's.
func (c *collector) places(order []int32) geometry.Places {
	mostPlaced := 0
	for _, kind := range [][]role{{longitudeRole, latitudeRole}, {xRole, yRole, zRole}, {positionRole}} {
		if c.attributes.cells[kind[0]] == nil {
			continue
		}
		places := geometry.Places{Geographic: kind[0] == longitudeRole}
		for _, node := range order {
			if point, ok := c.attributes.point(node, kind); ok && geometry.Check(point, places.Geographic) == nil {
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

func (a *attributes) point(node int32, kind []role) (point geometry.Point, ok bool) {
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
		point[axis], err = table.ParseNumber(coordinate)
		if err != nil {
			return point, false
		}
	}
	return point, true
}
