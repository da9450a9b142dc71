package network

import (
	"fmt"

	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
)

// The ways to treat a node with no reading.
const (
	refuseMissing = "refuse"
	dropMissing   = "drop"
)

// checkReadings warns of fill values, and leaves out the nodes with no reading if the Spec says to.
func (s *Source) checkReadings() error {
	whole := s.graph
	if whole == nil {
		whole = s.numbered()
	}
	if s.changes == nil { // readings that change were all looked at as they were read
		s.warnings = append(s.warnings, s.readings.FillWarnings(whole.Name)...)
	}
	if s.spec.Missing != dropMissing {
		return nil
	}
	var kept []int
	for node := range whole.Nodes() {
		if s.readings.IsMissing(node) {
			s.dropped = append(s.dropped, whole.Name(node))
		} else {
			kept = append(kept, node)
		}
	}
	file := s.readings.File()
	switch {
	case s.dropped == nil:
		return nil
	case kept == nil:
		cause := fmt.Sprintf("%s: no node has a reading, so --missing drop leaves none; check --column and --name-column", file)
		return s.withNotes(cause)
	}
	s.kept, s.readings, s.changes = kept, s.readings.Select(kept), readingsOf(s.changes, kept)
	s.notes = append(s.notes, fmt.Sprintf("%s: left out %d of the %d nodes, with no reading (%s)", file, len(s.dropped), whole.Nodes(), table.List(s.dropped)))
	if s.graph != nil {
		s.graph = s.withoutDropped(s.graph)
	}
	return nil
}

func (s *Source) withoutDropped(whole *Graph) *Graph {
	if s.kept == nil {
		return whole
	}
	g := whole.subgraph(s.kept)
	g.dropped = s.dropped
	return g
}
