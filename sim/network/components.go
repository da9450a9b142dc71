package network

import "slices"

// The ways to run on a network in pieces.
const (
	largestComponent = "largest"
	eachComponent    = "each"
)

func (g *Graph) connected() bool {
	_, count := g.Components()
	return count == 1
}

// largestPiece returns the nodes of the largest component; of equals, the one with the lowest node.
func (g *Graph) largestPiece() []int {
	labels, count := g.Components()
	sizes := make([]int, count)
	for _, label := range labels {
		sizes[label]++
	}
	largest := slices.Index(sizes, slices.Max(sizes))
	nodes := make([]int, 0, sizes[largest])
	for node, label := range labels {
		if int(label) == largest {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// piece returns the graph on whole components, whose nodes keep their names and positions.
func (g *Graph) piece(nodes []int) *Graph {
	piece := &Graph{adjacency: g.adjacency.Piece(nodes), geographic: g.geographic, isPiece: true}
	for _, node := range nodes {
		piece.names = append(piece.names, g.Name(node))
		if g.positions != nil {
			piece.positions = append(piece.positions, g.positions[node])
		}
	}
	return piece
}
