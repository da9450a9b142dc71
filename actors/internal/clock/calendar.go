package clock

import (
	"math"
	"math/bits"
	"time"

	"google.golang.org/protobuf/proto"
)

const (
	ringSize = 64
	never    = math.MaxInt64
)

// calendar sorts events into intervals of equal width: the next few in a ring, the rest in a heap.
// Packets and timers fall in the ring, so that only ticks pay for the heap.
type calendar struct {
	width time.Duration
	// perWidth is 2^64 / width, rounded down.
	perWidth uint64
	// interval is the number of the present interval, and start its first instant.
	interval int64
	start    time.Duration
	ring     [ringSize][]Event
	// filled has a bit for each slot of the ring that holds events. The others are nil.
	filled uint64
	// spare holds emptied slots. Reusing the latest keeps them few, and in the cache.
	spare [][]Event
	far   heap
}

func newCalendar(width time.Duration) calendar {
	return calendar{width: width, perWidth: math.MaxUint64 / uint64(width)}
}

// intervalsAhead is a multiplication that may come out one short, in place of a division.
func (c *calendar) intervalsAhead(at time.Duration) uint64 {
	ahead, _ := bits.Mul64(uint64(at-c.start), c.perWidth)
	if at-c.start >= time.Duration(ahead+1)*c.width {
		ahead++
	}
	return ahead
}

func (c *calendar) slot(ahead uint64) *[]Event { return &c.ring[(uint64(c.interval)+ahead)%ringSize] }

func (c *calendar) push(at time.Duration, to int32, label Label, message proto.Message) {
	ahead := c.intervalsAhead(at)
	// A tick would hold a slot, and a large spare, long before anything else falls in it.
	if ahead >= ringSize || label.From == Tick {
		c.far.push(Event{at, to, label, message})
		return
	}
	slot := c.slot(ahead)
	if *slot == nil {
		c.filled |= 1 << ((uint64(c.interval) + ahead) % ringSize)
		*slot = c.empty()
	}
	add(slot, at, to, label, message)
}

// next is the number of the first interval that holds an event, or never.
func (c *calendar) next() int64 {
	next := int64(never)
	if c.filled != 0 {
		next = c.interval + int64(bits.TrailingZeros64(bits.RotateLeft64(c.filled, -int(c.interval%ringSize))))
	}
	if len(c.far) > 0 && (c.filled == 0 || c.far[0].At < time.Duration(next)*c.width) {
		next = int64(c.far[0].At / c.width)
	}
	return next
}

// advance moves to an interval, which must be no later than next.
func (c *calendar) advance(interval int64) {
	c.interval, c.start = interval, time.Duration(interval)*c.width
}

// take removes the present interval's events, in no order. Recycle the slice afterwards.
func (c *calendar) take() (events []Event) {
	if slot := uint64(c.interval) % ringSize; c.filled&(1<<slot) != 0 {
		c.filled &^= 1 << slot
		events, c.ring[slot] = c.ring[slot], nil
	} else {
		events = c.empty()
	}
	for len(c.far) > 0 && c.far[0].At < c.start+c.width {
		events = append(events, c.far.pop())
	}
	return events
}

func (c *calendar) recycle(events []Event) { c.spare = append(c.spare, events[:0]) }

func (c *calendar) empty() (events []Event) {
	if last := len(c.spare) - 1; last >= 0 {
		events, c.spare = c.spare[last], c.spare[:last]
	}
	return events
}
