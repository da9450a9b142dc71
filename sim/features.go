package sim

import (
	"slices"

	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// listFeatures lists those that the plan uses. A setting that changes what nodes or links do needs a line here.
func (p *Plan) listFeatures(onWorkers bool) (features scenario.Features) {
	c, worst := &p.config, p.worstLink()
	for feature, used := range map[scenario.Features]bool{
		scenario.OtherAlgorithm:    !slices.Contains([]string{"sgg", "randomised", "greedy"}, c.Algorithm),
		scenario.InitiatorSampling: c.Sampling == "initiator",
		scenario.Rounds:            c.Schedule == "rounds",
		scenario.NodeRates:         p.rates != nil,
		scenario.Window:            valueOr(c.Window) > 0,
		scenario.RealClock:         c.realClock(),
		scenario.Workers:           onWorkers,
		scenario.Latency:           worst.MaxLatency > 0,
		scenario.LinkTable:         p.links != nil,
		scenario.Loss:              worst.Loss > 0,
		scenario.Duplicates:        c.Duplicate > 0,
		scenario.RepeatsRead:       c.Duplicate > 0 && !p.algorithm.DropsRepeats,
		scenario.Radio:             c.Radio != "",
		scenario.Spread:            valueOr(c.Spread) > 0,
		scenario.ShortReplyTimeout: c.ReplyTimeout != 0 && c.ReplyTimeout < p.roundTrip,
		scenario.Motion:            c.moves(),
		scenario.LinksBreak:        c.moves() && p.roundTrip+valueOr(c.Window)+valueOr(c.Spread) > 0,
		scenario.Readings:          c.readingsChange(),
		scenario.Crashes:           len(c.Crash) > 0,
		scenario.Partitions:        len(c.Partition) > 0,
		scenario.Churn:             c.Churn != Churn{},
	} {
		if used {
			features |= feature
		}
	}
	return features
}
