package clock

import (
	"math/bits"
	"slices"
)

// orderer puts a frame's events in the order of their receivers, which walks memory forward, and
// each receiver's in the total order.
type orderer struct {
	keys, sorted []uint64
	starts       []int32
}

// A key is a receiver above the position of its event.
const positionMask = 1<<32 - 1

// fewEvents is the most that are quicker to sort by insertion.
const fewEvents = 24

// order returns keys whose low halves are the positions of the events, in order.
func (o *orderer) order(events []Event, first, end int32) []uint64 {
	keys := slices.Grow(o.keys[:0], len(events))[:len(events)]
	for i := range events {
		keys[i] = uint64(events[i].To-first)<<32 | uint64(i)
	}
	o.keys = keys
	if len(keys) <= fewEvents {
		insertionSort(keys, events)
		return keys
	}
	return o.binSort(keys, events, int(end-first))
}

// binSort spreads the keys over about as many bins of neighbouring receivers, then sorts each bin.
func (o *orderer) binSort(keys []uint64, events []Event, receivers int) []uint64 {
	shift := max(0, bits.Len(uint(receivers))-bits.Len(uint(len(keys)))-1)
	bins := receivers>>shift + 1
	starts := slices.Grow(o.starts[:0], bins)[:bins]
	sorted := slices.Grow(o.sorted[:0], len(keys))[:len(keys)]
	o.starts, o.sorted = starts, sorted
	clear(starts)
	for _, key := range keys {
		starts[key>>32>>shift]++
	}
	total, fullest := int32(0), int32(0)
	for bin, count := range starts {
		starts[bin], total, fullest = total, total+count, max(fullest, count)
	}
	for _, key := range keys {
		bin := key >> 32 >> shift
		sorted[starts[bin]] = key
		starts[bin]++
	}
	if fullest > 4*fewEvents { // a hub's offers, which would take insertion quadratic time
		from := int32(0)
		for _, to := range starts {
			slices.SortFunc(sorted[from:to], func(a, b uint64) int {
				if keyBefore(a, b, events) {
					return -1
				}
				return 1
			})
			from = to
		}
		return sorted
	}
	insertionSort(sorted, events)
	return sorted
}

func insertionSort(keys []uint64, events []Event) {
	for i := 1; i < len(keys); i++ {
		key, at := keys[i], i
		for ; at > 0 && keyBefore(key, keys[at-1], events); at-- {
			keys[at] = keys[at-1]
		}
		keys[at] = key
	}
}

func keyBefore(a, b uint64, events []Event) bool {
	if a^b > positionMask {
		return a < b
	}
	return events[a&positionMask].before(&events[b&positionMask])
}
