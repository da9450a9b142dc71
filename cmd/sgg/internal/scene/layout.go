package scene

import (
	"cmp"
	"math"
	"slices"

	"github.com/sample-greedy-gossip/sgg/internal/keyed"
)

// The layout makes distances on the page follow distances in hops, by stochastic gradient descent
// on the stress (Zheng, Pawar and Goodman, 2019). gonum's layouts follow map order and forces
// alone, so they neither repeat nor untangle a long network.

const (
	// maxSprings bounds the springs to pivots, a sample of nodes to which all others are held, in all pieces together.
	maxSprings = 500_000
	epochs     = 30
	// nearSprings is how many neighbours, and nodes two hops away, hold a node beside the pivots.
	nearSprings = 12
)

// spring pulls one node to a distance from another.
type spring struct {
	node, anchor int32
	hops, weight float32
}

// layOut places each piece by itself, and the pieces in rows.
func layOut(neighbours [][]int32) [][3]float64 {
	places, hops := make([][3]float64, len(neighbours)), slices.Repeat([]int32{-1}, len(neighbours))
	var pieces [][]int32
	for node := range neighbours {
		if hops[node] < 0 {
			pieces = append(pieces, search(neighbours, int32(node), hops))
		}
	}
	for _, piece := range pieces {
		relax(piece, springsOf(neighbours, piece, hops), places)
		turnLevel(piece, places)
	}
	pack(pieces, places)
	return places
}

// search fills in the hops from start where they are -1, and returns the nodes that it reached.
func search(neighbours [][]int32, start int32, hops []int32) []int32 {
	reached := []int32{start}
	hops[start] = 0
	for at := 0; at < len(reached); at++ {
		for _, other := range neighbours[reached[at]] {
			if hops[other] < 0 {
				hops[other] = hops[reached[at]] + 1
				reached = append(reached, other)
			}
		}
	}
	return reached
}

// maxSearched bounds the links that the searches from a piece's pivots follow.
const maxSearched = 200_000_000

func springsOf(neighbours [][]int32, piece, hops []int32) (springs []spring) {
	ends := 1
	for _, node := range piece {
		ends += len(neighbours[node])
	}
	pivots := min(len(piece), maxSprings/len(neighbours), maxSearched/ends)
	// A pivot stands in for its share of the nodes. Few of those can be near a node, so a near pivot counts for fewer.
	share, pick := float32(len(piece))/float32(pivots), sampler{layoutDraws, pivots, len(piece)}
	for _, pivot := range piece {
		if !pick.next() {
			continue
		}
		for _, node := range piece {
			hops[node] = -1
		}
		for _, node := range search(neighbours, pivot, hops)[1:] {
			far := float32(hops[node])
			springs = append(springs, spring{node, pivot, far, min(share, far) / (far * far)})
		}
	}
	if pivots < len(piece) {
		for _, node := range piece {
			springs = appendNearSprings(springs, neighbours, node)
		}
	}
	return springs
}

func appendNearSprings(springs []spring, neighbours [][]int32, node int32) []spring {
	near, draws := neighbours[node], layoutDraws.At(uint64(node))
	for i := range min(len(near), nearSprings) {
		springs = append(springs, spring{node, near[i*len(near)/min(len(near), nearSprings)], 1, 1})
	}
	for i := range uint64(nearSprings) {
		beyond := neighbours[near[draws.At(2*i).Below(len(near))]]
		other := beyond[draws.At(2*i+1).Below(len(beyond))]
		if _, linked := slices.BinarySearch(near, other); !linked && other != node {
			springs = append(springs, spring{node, other, 2, 1.0 / nearSprings})
		}
	}
	return springs
}

func relax(piece []int32, springs []spring, places [][3]float64) {
	for _, node := range piece {
		draws := layoutDraws.At(uint64(node))
		places[node] = [3]float64{draws.At(0).Float(), draws.At(1).Float()}
	}
	weakest := float32(1)
	for _, s := range springs {
		weakest = min(weakest, s.weight)
	}
	// At first even the weakest spring is met in full, and at last the strongest barely pulls.
	first, last := 1/float64(weakest), 0.02
	for epoch := range epochs {
		step := first * math.Pow(last/first, float64(epoch)/(epochs-1))
		shuffle(springs, layoutDraws.At(uint64(epoch)))
		for _, s := range springs {
			node, anchor := &places[s.node], &places[s.anchor]
			dx, dy := node[0]-anchor[0], node[1]-anchor[1]
			if length := math.Sqrt(dx*dx + dy*dy); length > 0 {
				pull := min(1, step*float64(s.weight)) * (1 - float64(s.hops)/length)
				node[0], node[1] = node[0]-pull*dx, node[1]-pull*dy
			}
		}
	}
}

func shuffle(springs []spring, draws keyed.Key) {
	for i := range springs {
		j := draws.At(uint64(i)).Below(i + 1)
		springs[i], springs[j] = springs[j], springs[i]
	}
}

// turnLevel lays a piece's longest axis across the page, with its lower left corner at the origin.
func turnLevel(piece []int32, places [][3]float64) {
	var x, y, xx, xy, yy float64
	for _, node := range piece {
		p := places[node]
		x, y, xx, xy, yy = x+p[0], y+p[1], xx+p[0]*p[0], xy+p[0]*p[1], yy+p[1]*p[1]
	}
	n := float64(len(piece))
	sin, cos := math.Sincos(math.Atan2(2*(xy-x*y/n), xx-x*x/n-yy+y*y/n) / 2)
	left, bottom := math.Inf(1), math.Inf(1)
	for _, node := range piece {
		p := &places[node]
		p[0], p[1] = p[0]*cos+p[1]*sin, p[1]*cos-p[0]*sin
		left, bottom = min(left, p[0]), min(bottom, p[1])
	}
	for _, node := range piece {
		places[node][0] -= left
		places[node][1] -= bottom
	}
}

// pack gives each piece an area that goes with its nodes, and sets the smaller ones in rows, beside
// the tallest and then below it.
func pack(pieces [][]int32, places [][3]float64) {
	type box struct {
		nodes                []int32
		width, height, scale float64
	}
	const gap, pageShape = 1.0, 1.4
	var boxes []box
	var area, widest float64
	for _, piece := range pieces {
		var width, height float64
		for _, node := range piece {
			width, height = max(width, places[node][0]), max(height, places[node][1])
		}
		scale := math.Sqrt(float64(len(piece)) / ((width + 1) * (height + 1)))
		b := box{piece, width*scale + gap, height*scale + gap, scale}
		boxes = append(boxes, b)
		area += b.width * b.height
		widest = max(widest, b.width)
	}
	slices.SortStableFunc(boxes, func(a, b box) int { return cmp.Compare(b.height, a.height) })
	tallest, right := boxes[0], max(widest, math.Sqrt(area*pageShape))
	var left, top, rowHeight float64
	for i, b := range boxes {
		if left+b.width > right {
			left, top, rowHeight = tallest.width, top-rowHeight, 0
			if top <= -tallest.height || left+b.width > right {
				left, top = 0, min(top, -tallest.height)
			}
		}
		for _, node := range b.nodes {
			places[node] = [3]float64{left + places[node][0]*b.scale, top - b.height + places[node][1]*b.scale}
		}
		left += b.width
		if i > 0 {
			rowHeight = max(rowHeight, b.height)
		}
	}
}
