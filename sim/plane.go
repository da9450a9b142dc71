package sim

import (
	"math"

	"github.com/sample-greedy-gossip/sgg/actors/protocol"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// leastExtent gives nodes on a line a strip of some area, so that their cells have one.
const leastExtent = 1e-3

// flatten maps the nodes into the unit square for routing, keeping their proportions. It drops
// heights, and maps latitude and longitude as they look at the middle latitude.
func flatten(graph *network.Graph) (points []protocol.Point, extent protocol.Point) {
	positions := graph.Positions()
	low, high := protocol.Point{X: math.Inf(1), Y: math.Inf(1)}, protocol.Point{X: math.Inf(-1), Y: math.Inf(-1)}
	for _, position := range positions {
		point := protocol.Point{X: position[0], Y: position[1]}
		if graph.Geographic() {
			point.X = math.Remainder(point.X-positions[0][0], 360) // whole across the date line
		}
		low, high = protocol.Point{X: min(low.X, point.X), Y: min(low.Y, point.Y)}, protocol.Point{X: max(high.X, point.X), Y: max(high.Y, point.Y)}
		points = append(points, point)
	}
	narrowing := 1.0
	if graph.Geographic() {
		narrowing = math.Cos((low.Y + high.Y) / 2 * math.Pi / 180)
	}
	width, height := (high.X-low.X)*narrowing, high.Y-low.Y
	size := max(width, height, math.SmallestNonzeroFloat64)
	for i, point := range points {
		points[i] = protocol.Point{X: (point.X - low.X) * narrowing / size, Y: (point.Y - low.Y) / size}
	}
	return points, protocol.Point{X: max(width/size, leastExtent), Y: max(height/size, leastExtent)}
}
