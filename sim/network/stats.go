package network

import "slices"

// Stats describe a graph's size, pieces and degrees.
type Stats struct {
	Nodes      int `json:"nodes"`
	Edges      int `json:"edges"`
	Components int `json:"components"`
	// LargestComponent is the number of nodes in it.
	LargestComponent int `json:"largest_component"`
	// Isolated counts the nodes that have no neighbour.
	Isolated int `json:"isolated"`
	Degree   struct {
		Min  int     `json:"min"`
		Mean float64 `json:"mean"`
		Max  int     `json:"max"`
	} `json:"degree"`
}

// Stats measures the graph.
func (g *Graph) Stats() Stats {
	labels, components := g.Components()
	stats := Stats{Nodes: g.Nodes(), Edges: g.Edges(), Components: components}
	stats.Degree.Min, stats.Degree.Mean = g.Nodes(), 2*float64(g.Edges())/float64(g.Nodes())
	sizes := make([]int, components)
	for node, label := range labels {
		sizes[label]++
		degree := len(g.Neighbours(node))
		stats.Degree.Min, stats.Degree.Max = min(stats.Degree.Min, degree), max(stats.Degree.Max, degree)
		if degree == 0 {
			stats.Isolated++
		}
	}
	stats.LargestComponent = slices.Max(sizes)
	return stats
}
