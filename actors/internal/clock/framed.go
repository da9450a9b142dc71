package clock

import (
	"time"

	"google.golang.org/protobuf/proto"
)

// Framed is the fast virtual clock, for links whose least latency is above zero. It cuts time into
// frames of that width. Nothing sent in a frame arrives in it, so within one the nodes cannot
// affect each other: they can run in any order, and on any number of threads, with the same result.
type Framed struct {
	lanes []*lane
	width time.Duration
	// perLane is the number of nodes in each lane but the last.
	perLane int32
	// side is which of a lane's two sets of outboxes is being filled.
	side int
	crew *crew
	warm Warmer
}

// lane is a run of consecutive nodes with their own calendar, on one thread.
type lane struct {
	calendar
	clock      *Framed
	number     int
	first, end int32
	mailboxes  []Mailbox
	// frameEnd is 0 until the first frame opens.
	frameEnd time.Duration
	// soon holds the timers and ticks that the present node sets within the present frame.
	soon     heap
	current  Event
	orderer  orderer
	outboxes [2][][]Event
	// earliestOut is the time of the first event in the outboxes being filled.
	earliestOut time.Duration
	failure     *Panic
	_           [64]byte // keeps two lanes off one cache line
}

// Warmer is shown two events before their turns, so that it can have their receivers fetched from
// memory. It may read the one that is due soon, but only fetch the later one.
type Warmer func(soon, later *Event, laterReceiver int32)

// NewFramed returns a clock for the nodes behind these mailboxes. Warm may be nil.
func NewFramed(mailboxes []Mailbox, leastLatency time.Duration, threads int, warm Warmer) *Framed {
	nodes := int32(len(mailboxes))
	f := &Framed{warm: warm, width: leastLatency, perLane: (nodes + int32(threads) - 1) / int32(threads)}
	for first := int32(0); first < nodes; first += f.perLane {
		f.lanes = append(f.lanes, &lane{
			calendar: newCalendar(leastLatency), orderer: newOrderer(f.perLane, leastLatency), clock: f, number: len(f.lanes),
			first: first, end: min(first+f.perLane, nodes), mailboxes: mailboxes, earliestOut: never,
			outboxes: [2][][]Event{make([][]Event, threads), make([][]Event, threads)},
		})
	}
	if len(f.lanes) > 1 {
		f.crew = newCrew(len(f.lanes), func(lane int) { f.lanes[lane].run() })
	}
	return f
}

// Lanes is the number of threads.
func (f *Framed) Lanes() int { return len(f.lanes) }

// Lane returns one thread's nodes and queue.
func (f *Framed) Lane(lane int) (first, end int, queue Queue) {
	l := f.lanes[lane]
	return int(l.first), int(l.end), l
}

// Close stops the threads.
func (f *Framed) Close() {
	if f.crew != nil {
		f.crew.close()
	}
}

// Step runs the next frame that holds an event, and returns its end.
func (f *Framed) Step() (time.Duration, *Panic) {
	frame := int64(never)
	for _, l := range f.lanes {
		if frame = min(frame, l.next()); l.earliestOut != never {
			frame = min(frame, int64(l.earliestOut/f.width))
		}
	}
	for _, l := range f.lanes {
		l.advance(frame)
	}
	if f.side ^= 1; f.crew != nil {
		f.crew.runAll()
	} else {
		f.lanes[0].run()
	}
	for _, l := range f.lanes {
		if l.failure != nil {
			return l.frameEnd, l.failure
		}
	}
	return f.lanes[0].frameEnd, nil
}

// Push adds an event. Most go to a later frame of this lane whose slot has room, and take no call.
func (l *lane) Push(at time.Duration, to int32, label Label, message proto.Message) {
	ahead := l.framesAhead(at)
	slot := l.slot(ahead)
	if length := len(*slot); length < cap(*slot) && ahead-1 < ringSize-1 && to >= l.first && to < l.end {
		*slot = (*slot)[:length+1]
		event := &(*slot)[length]
		event.At, event.To, event.Label, event.Message = at, to, label, message
		return
	}
	l.route(at, to, label, message)
}

func (l *lane) route(at time.Duration, to int32, label Label, message proto.Message) {
	switch {
	case to < l.first || to >= l.end:
		add(&l.outboxes[l.clock.side][to/l.clock.perLane], at, to, label, message)
		l.earliestOut = min(l.earliestOut, at)
	case at < l.frameEnd:
		l.soon.push(Event{at, to, label, message})
	default:
		l.push(at, to, label, message)
	}
}

// warmAhead deliveries take longer than a fetch from memory.
const warmAhead = 12

func (l *lane) run() {
	defer func() {
		if reason := recover(); reason != nil {
			l.failure = &Panic{l.current.To, reason}
		}
	}()
	l.frameEnd, l.earliestOut = l.start+l.width, never
	if l.clock.crew != nil {
		l.collect()
	}
	events := l.take()
	keys, mask := l.orderer.order(events, l.first, l.start)
	if warm := l.clock.warm; warm != nil && len(keys) > fewEvents {
		for ; len(keys) > 2*warmAhead; keys = keys[1:] {
			later := keys[2*warmAhead]
			warm(&events[keys[warmAhead]&mask], &events[later&mask], l.first+l.orderer.receiver(later))
			l.deliver(&events[keys[0]&mask])
		}
	}
	for _, key := range keys {
		l.deliver(&events[key&mask])
	}
	l.deliverSoon(nil)
	l.recycle(events)
}

func (l *lane) deliver(event *Event) {
	if len(l.soon) > 0 {
		l.deliverSoon(event)
	}
	l.current.To = event.To
	l.mailboxes[event.To].InvokeUserMessage(event)
}

// deliverSoon delivers what the present node has set for itself, up to the next event, if that is its own.
func (l *lane) deliverSoon(next *Event) {
	for len(l.soon) > 0 && (next == nil || next.To != l.soon[0].To || l.soon[0].before(next)) {
		l.current = l.soon.pop()
		l.mailboxes[l.current.To].InvokeUserMessage(&l.current)
	}
}

// collect takes in what the other lanes sent here during the last frame.
func (l *lane) collect() {
	for _, other := range l.clock.lanes {
		outbox := &other.outboxes[l.clock.side^1][l.number]
		for _, event := range *outbox {
			l.push(event.At, event.To, event.Label, event.Message)
		}
		*outbox = (*outbox)[:0]
	}
}
