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

// subgraph returns the graph on some nodes, in ascending order. They keep their names and positions.
func (g *Graph) subgraph(nodes []int) *Graph {
	part := &Graph{adjacency: g.adjacency.Subgraph(nodes), geographic: g.geographic, dropped: g.dropped}
	for _, node := range nodes {
		part.names = append(part.names, g.Name(node))
		if g.positions != nil {
			part.positions = append(part.positions, g.positions[node])
		}
	}
	return part
}
