// Package plane lays positions flat, for routing and for drawing. Of the project it imports only protocol.
package plane

import (
	"math"

	"github.com/sample-greedy-gossip/sgg/actors/protocol"
)

// leastExtent gives nodes on a line a strip of some area, so that their cells have one.
const leastExtent = 1e-3

// Flatten maps positions into the unit square, keeping their proportions. It drops
// heights, and maps latitude and longitude as they look at the middle latitude.
func Flatten(positions [][3]float64, geographic bool) (points []protocol.Point, extent protocol.Point) {
	low, high := protocol.Point{X: math.Inf(1), Y: math.Inf(1)}, protocol.Point{X: math.Inf(-1), Y: math.Inf(-1)}
	for _, position := range positions {
		point := protocol.Point{X: position[0], Y: position[1]}
		if geographic {
			point.X = math.Remainder(point.X-positions[0][0], 360) // whole across the date line
		}
		low, high = protocol.Point{X: min(low.X, point.X), Y: min(low.Y, point.Y)}, protocol.Point{X: max(high.X, point.X), Y: max(high.Y, point.Y)}
		points = append(points, point)
	}
	narrowing := 1.0
	if geographic {
		narrowing = math.Cos((low.Y + high.Y) / 2 * math.Pi / 180)
	}
	width, height := (high.X-low.X)*narrowing, high.Y-low.Y
	size := max(width, height, math.SmallestNonzeroFloat64)
	for i, point := range points {
		points[i] = protocol.Point{X: (point.X - low.X) * narrowing / size, Y: (point.Y - low.Y) / size}
	}
	return points, protocol.Point{X: max(width/size, leastExtent), Y: max(height/size, leastExtent)}
}
