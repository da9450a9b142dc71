package summary

import (
	"fmt"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

func trackingLines(r *sim.Result) []string {
	if r.Tracking == nil {
		return nil
	}
	return []string{
		fmt.Sprintf("the nodes were typically %.4g from the changing mean (root mean square, in the readings' unit)", r.Tracking.RMS),
		fmt.Sprintf("without gossip it would have been %.4g", r.Tracking.RMSWithoutGossip),
	}
}

// MotionLines describes the links of a moving network, or is empty for nil.
func MotionLines(m *network.MotionStats) []string {
	if m == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s between %s in %s; a node had %.3g neighbours on average",
		terminal.Count(m.Contacts, "contact"), terminal.Count(m.Pairs, "pair"), terminal.Seconds(m.Span), m.MeanDegree)}
}
