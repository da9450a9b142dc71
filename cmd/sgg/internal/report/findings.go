package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/scene"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/summary"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim"
)

// findings are the summary, the cost and the load of a finished run.
type findings struct {
	Summary []summary.Fact
	Kinds   []kindRow
	Total   sim.Cost
	Spread  string
	Busiest []loadRow
}

// bar is a count, with its length as a percentage of the longest.
type bar struct {
	Count  int64
	Length string
}

func newBar(count, longest int64) bar {
	return bar{count, fmt.Sprintf("%.1f%%", 100*float64(count)/float64(max(longest, 1)))}
}

type kindRow struct {
	Kind                          string
	Transmissions, Packets, Bytes bar
}

type loadRow struct {
	Name           string
	Dot            int
	Neighbours     int64
	Sent, Received bar
}

const busiestShown = 8

func newFindings(network *scene.Network, ending *Ending) *findings {
	result := ending.Result
	f := &findings{Summary: ending.Summary, Kinds: kindRows(&result.Messages), Total: result.Messages.Cost}

	order, mostReceived := make([]int, len(result.Nodes)), int64(0)
	for node := range order {
		order[node] = node
		mostReceived = max(mostReceived, result.Nodes[node].Received)
	}
	sent := func(rank int) int64 { return result.Nodes[order[rank]].Transmissions }
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(result.Nodes[b].Transmissions, result.Nodes[a].Transmissions), a-b)
	})
	for rank, node := range order[:min(len(order), busiestShown)] {
		f.Busiest = append(f.Busiest, loadRow{
			network.Name(node), network.Dot(node), int64(len(result.Instance.Graph.Neighbours(node))),
			newBar(sent(rank), sent(0)), newBar(result.Nodes[node].Received, mostReceived),
		})
	}
	f.Spread = fmt.Sprintf("A node sent from %s to %s, and %.1f on average.",
		terminal.Grouped(sent(len(order)-1)), terminal.Count(sent(0), "transmission"), float64(f.Total.Transmissions)/float64(len(order)))
	return f
}

func kindRows(messages *sim.Messages) (rows []kindRow) {
	total := messages.Cost
	for _, kind := range summary.KindsSent(messages) {
		cost := messages.ByKind[kind]
		rows = append(rows, kindRow{kind,
			newBar(cost.Transmissions, total.Transmissions), newBar(cost.Packets, total.Packets), newBar(cost.Bytes, total.Bytes)})
	}
	return rows
}
