package clock

import (
	"math/bits"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
)

// orderedQueue hands out events in their total order. It sorts one short interval of a calendar at
// a time, which is quicker than one heap for all.
type orderedQueue struct {
	later calendar
	// events are those of the present interval, which ends at end. The bits of the keys under the mask are their positions.
	events []Event
	end    time.Duration
	keys   []uint64
	mask   uint64
	// taken counts the keys that have been handed out.
	taken int
	// added holds the events that were pushed into the present interval after it was sorted.
	added heap
	// current is the last one taken from there.
	current Event
}

// intervalsInReach leaves the calendar's ring room for events that are pushed further ahead than most.
const intervalsInReach = ringSize / 2

func newOrderedQueue(reach time.Duration) orderedQueue {
	return orderedQueue{later: newCalendar(reach/intervalsInReach + 1)}
}

func (q *orderedQueue) push(at time.Duration, to int32, label Label, message proto.Message) {
	if at < q.end {
		q.added.push(Event{at, to, label, message})
	} else {
		q.later.push(at, to, label, message)
	}
}

// peek returns the next event of the present interval, or nil.
func (q *orderedQueue) peek() (first *Event) {
	if q.taken < len(q.keys) {
		first = &q.events[q.keys[q.taken]&q.mask]
	}
	if len(q.added) > 0 && (first == nil || q.added[0].before(first)) {
		return &q.added[0]
	}
	return first
}

// take removes the event that peek has just returned. The one returned holds until the next take or nextInterval.
func (q *orderedQueue) take(first *Event) *Event {
	if len(q.added) > 0 && first == &q.added[0] {
		q.current = q.added.pop()
		return &q.current
	}
	q.taken++
	return first
}

// nextInterval must follow the last event of one. It returns the first of the next, or nil if there is none.
func (q *orderedQueue) nextInterval() *Event {
	interval := q.later.next()
	if interval == never {
		return nil
	}
	q.later.advance(interval)
	q.later.recycle(q.events)
	q.events, q.end, q.taken = q.later.take(), q.later.start+q.later.width, 0

	positionBits := bits.Len(uint(len(q.events)))
	dropped := max(0, bits.Len64(uint64(q.later.width))+positionBits-64)
	q.keys, q.mask = q.keys[:0], 1<<positionBits-1
	for position := range q.events {
		q.keys = append(q.keys, uint64(q.events[position].At-q.later.start)>>(dropped&63)<<(positionBits&63)|uint64(position))
	}
	if len(q.keys) <= fewEvents {
		sortFew(q.keys)
	} else {
		slices.Sort(q.keys)
	}
	breakAllTies(q.keys, q.mask, q.events)
	return q.peek()
}
