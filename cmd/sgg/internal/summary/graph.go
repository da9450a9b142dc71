package summary

import (
	"fmt"
	"io"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// WriteGraph describes a network. Motion is nil if its nodes stand still.
func WriteGraph(w io.Writer, instance *network.Instance, stats network.Stats, motion *network.MotionStats) error {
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
	size := terminal.Count(stats.Nodes, "node") + ", " + terminal.Count(stats.Edges, "link")
	degree := fmt.Sprintf("min %s, mean %.2f, max %s", terminal.Grouped(stats.Degree.Min), stats.Degree.Mean, terminal.Grouped(stats.Degree.Max))
	switch {
	case motion == nil:
	case instance.Motion.Generated():
		size = terminal.Count(stats.Nodes, "moving node") + ", " + terminal.Count(stats.Edges, "link") + " at time 0"
		pieces = terminal.Grouped(stats.Components) + " at time 0; any two nodes meet sooner or later"
		degree = "at time 0: " + degree
	default:
		size = terminal.Count(stats.Nodes, "moving node") + ", " + terminal.Count(stats.Edges, "pair") + " ever linked in " + terminal.Seconds(instance.End.Seconds()) + " of data"
		pieces = "over all the data: " + pieces
		degree = "others that a node ever meets: " + degree
	}
	var readings []string
	if instance.Readings != nil {
		readings = []string{terminal.Count(len(instance.Readings), "change") + " in " + terminal.Seconds(instance.End.Seconds())}
	}
	return writeFacts(w, []Fact{
		{"Size", []string{size}},
		{"Motion", MotionLines(motion)},
		{"Pieces", []string{pieces}},
		{"Degree", []string{degree}},
		{"Positions", []string{positions}},
		{"Readings", readings},
	})
}
