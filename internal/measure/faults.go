package measure

import (
	"slices"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/measure/ledger"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// maxFaults bounds the list of faults in an outcome, since churn never ends.
const maxFaults = 10_000

// faultHistory holds the faults that have happened, and the partitions that are to come. No node reports those.
type faultHistory struct {
	// first are the first maxFaults of count.
	first []ledger.Record
	count int64
	// cuts are the partitions and heals still to come, in order of time.
	cuts []ledger.Record
}

func newFaultHistory(s *scenario.Scenario) (h faultHistory) {
	for number, partition := range s.Faults.Partitions {
		for _, cut := range []ledger.Record{{At: partition.From, What: ledger.Partition}, {At: partition.Until, What: ledger.Heal}} {
			cut.Node = int32(number)
			if cut.At < min(s.Limits.Deadline(), scenario.EndOfTime) {
				h.cuts = append(h.cuts, cut)
			}
		}
	}
	slices.SortStableFunc(h.cuts, byTime)
	return h
}

// takeCuts appends the partitions and heals that have happened by now.
func (h *faultHistory) takeCuts(records []ledger.Record, now time.Duration) []ledger.Record {
	for len(h.cuts) > 0 && h.cuts[0].At <= now {
		records, h.cuts = append(records, h.cuts[0]), h.cuts[1:]
	}
	return records
}

func (h *faultHistory) add(fault *ledger.Record) {
	h.count++
	if len(h.first) < maxFaults {
		h.first = append(h.first, *fault)
	}
}
