package protocol

import "math"

// cellShare is the share of the network's rectangle that lies nearer to this node than to any
// neighbour: its Voronoi cell, as far as it can know.
func cellShare(node Node) float64 {
	extent, own := node.Settings().Extent, node.Position(node.Index())
	cell := []Point{{0, 0}, {extent.X, 0}, extent, {0, extent.Y}}
	for _, neighbour := range node.Neighbours() {
		cell = clip(cell, own, node.Position(int(neighbour)))
	}
	twiceArea := 0.0
	for i, a := range cell {
		b := cell[(i+1)%len(cell)]
		twiceArea += a.X*b.Y - b.X*a.Y
	}
	return math.Abs(twiceArea) / 2 / (extent.X * extent.Y)
}

// clip keeps the part of a convex polygon that is no nearer to other than to own.
func clip(polygon []Point, own, other Point) []Point {
	excess := func(p Point) float64 { return squaredDistance(p, own) - squaredDistance(p, other) }
	var kept []Point
	for i, a := range polygon {
		b := polygon[(i+1)%len(polygon)]
		excessA, excessB := excess(a), excess(b)
		if excessA <= 0 {
			kept = append(kept, a)
		}
		if (excessA <= 0) != (excessB <= 0) {
			along := excessA / (excessA - excessB)
			kept = append(kept, Point{a.X + along*(b.X-a.X), a.Y + along*(b.Y-a.Y)})
		}
	}
	return kept
}
