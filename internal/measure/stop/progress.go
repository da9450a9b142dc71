package stop

import "time"

// This file tells whether the nodes are still nearing each other.

// fruitlessTurns is the fewest iterations for each node that show a lack of progress.
const fruitlessTurns = 100

// progress is the state of a run at one look.
type progress struct {
	disagreement          float64
	iteration, suspicions int64
	at                    time.Duration
}

// longAfter reports whether three quarters of the run so far have come after an earlier look.
func (p progress) longAfter(earlier progress, nodes int) bool {
	return p.iteration > 4*earlier.iteration+fruitlessTurns*int64(nodes)
}

func (w *stallWatch) recordProgress(disagreement float64) {
	s, counts := w.run.Scenario, w.run.Counts
	w.previous = w.latest
	w.latest = progress{disagreement, counts.Completed(), counts.Suspicions, w.run.Now}
	if disagreement < w.closest.disagreement {
		w.closest = w.latest
	}
	// Taking totals back makes the disagreement jump, so gains count only from then on.
	mayStillJump := s.Repair != nil && w.lastGain.at < w.lastFault+s.Repair.Settle
	if mayStillJump || disagreement < w.lastGain.disagreement*(1-leastGain) {
		w.lastGain = w.latest
	}
}

// mayNotConverge reports whether the run is of a kind that often fails to. Departed is one
// such kind, since nodes that are never told of a departed neighbour may go on choosing it.
func (w *stallWatch) mayNotConverge(departed bool) bool {
	s := w.run.Scenario
	suspectsTheLiving := s.Repair != nil && s.Repair.ShortTimeout && w.latest.suspicions > w.previous.suspicions
	return s.Drifts() || suspectsTheLiving || departed
}

// stuck reports whether a run that no limit will end has gained nothing for a very long time,
// as when its nodes swap their values in each round.
func (w *stallWatch) stuck() bool {
	s := w.run.Scenario
	endless := s.Limits.Duration == 0 && s.Limits.Iterations == 0 && s.Limits.Transmissions == 0
	return endless && w.latest.longAfter(w.lastGain, s.Nodes()) && float64(w.latest.at-w.lastGain.at) > w.patience()
}
