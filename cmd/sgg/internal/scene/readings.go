package scene

import (
	"cmp"
	"slices"

	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// presentReadings are those of all nodes at one time.
type presentReadings struct {
	values []float64
	toCome []network.Reading
}

func newPresentReadings(instance *network.Instance) *presentReadings {
	return &presentReadings{slices.Clone(instance.Values), instance.Readings}
}

// advance returns how many readings there were on the way.
func (r *presentReadings) advance(to float64) (count int) {
	for ; count < len(r.toCome) && seconds(r.toCome[count].At) <= to; count++ {
		r.values[r.toCome[count].Node] = r.toCome[count].Value
	}
	r.toCome = r.toCome[count:]
	return count
}

// reachOf is the distance from the mean to the furthest reading, averaged over a sample of moments. It is never 0.
func reachOf(instance *network.Instance) (reach float64) {
	const moments = 32
	all, present := instance.Readings, newPresentReadings(instance)
	for moment := range moments {
		if moment > 0 && len(all) > 0 {
			present.advance(seconds(all[(len(all)-1)*moment/(moments-1)].At))
		}
		mean := meanOf(present.values)
		reach += max(slices.Max(present.values)-mean, mean-slices.Min(present.values)) / moments
	}
	return cmp.Or(reach, 1)
}

// meanOf does not overflow, and lies within the values' range.
func meanOf(values []float64) float64 {
	low, above := slices.Min(values), 0.0
	for _, value := range values {
		above += (value - low) / float64(len(values))
	}
	return min(low+above, slices.Max(values))
}
