package network

// Size is that of the network before any piece is left out. For a random topology, links is the expected number.
func (s *Source) Size() (nodes, links float64) {
	if s.graph != nil {
		return float64(s.graph.Nodes()), float64(s.graph.Edges())
	}
	if shape, known := topologies[s.spec.Topology]; known {
		links = shape.links(s.spec)
	}
	if s.spec.Mobility != "" {
		links = s.spec.waypointLinks()
	}
	return float64(s.spec.Nodes), links
}

// Reporting returns a Source that calls progress, now and then, with the share of a large random network that it has drawn.
func (s *Source) Reporting(progress func(share float64)) *Source {
	reporting := *s
	reporting.progress = progress
	return &reporting
}
