package summary

import (
	"fmt"
	"io"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// WriteGraph describes a network.
func WriteGraph(w io.Writer, instance *network.Instance, stats network.Stats) error {
	g := instance.Graph
	pieces, positions := "1, so the network is connected", "none"
	if stats.Components > 1 {
		pieces = fmt.Sprintf("%s; the largest has %s; %s", terminal.Grouped(stats.Components),
			terminal.Count(stats.LargestComponent, "node"), terminal.Count(stats.Isolated, "isolated node"))
	}
	if instance.Redraws > 0 {
		pieces += fmt.Sprintf(" (after %s in pieces)", terminal.Count(instance.Redraws, "draw"))
	}
	if g.Geographic() {
		positions = "latitude and longitude"
	} else if g.Positions() != nil {
		positions = "Cartesian"
	}
	degree := &stats.Degree
	return writeFacts(w, []Fact{
		{"Size", []string{terminal.Count(stats.Nodes, "node") + ", " + terminal.Count(stats.Edges, "link")}},
		{"Pieces", []string{pieces}},
		{"Degree", []string{fmt.Sprintf("min %s, mean %.2f, max %s", terminal.Grouped(degree.Min), degree.Mean, terminal.Grouped(degree.Max))}},
		{"Positions", []string{positions}},
	})
}
