package clock

import (
	"time"

	"google.golang.org/protobuf/proto"
)

// Serial is the plain virtual clock: one heap, on one thread. It alone can run links with no
// latency, whose packets it delivers in the order sent.
type Serial struct {
	mailboxes []Mailbox
	together  bool
	watchdog  Watchdog
	// unwatched counts the deliveries of this step since the watchdog was asked.
	unwatched int
	now       time.Duration
	future    heap
	instant   []Event // packets sent and due now
	spare     []Event
	receiver  int32
}

// NewSerial returns a clock for the nodes behind these mailboxes. If together is set, all ticks
// of an instant come before the packets that they send, and so do all timers. Otherwise one
// tick and all that follows from it at that instant finish before the next.
func NewSerial(mailboxes []Mailbox, together bool, watchdog Watchdog) *Serial {
	return &Serial{mailboxes: mailboxes, together: together, watchdog: watchdog}
}

// Shards is 1.
func (s *Serial) Shards() int { return 1 }

// Shard holds all nodes.
func (s *Serial) Shard(int) (first, end int, queue Queue) { return 0, len(s.mailboxes), s }

// Close has nothing to stop.
func (s *Serial) Close() {}

// Push adds an event.
func (s *Serial) Push(at time.Duration, to int32, label Label, message proto.Message) {
	if at == s.now && label.From.IsPacket() {
		add(&s.instant, at, to, label, message)
	} else {
		s.future.push(Event{at, to, label, message})
	}
}

// Horizon is the time of the next event.
func (s *Serial) Horizon() time.Duration {
	if len(s.future) == 0 {
		return never
	}
	return s.future[0].At
}

// Step delivers the next event and all others of its instant, short of another tick.
func (s *Serial) Step() (now time.Duration, failure *Panic) {
	defer func() {
		if reason := recover(); reason != nil {
			now, failure = s.now, &Panic{s.receiver, reason}
		}
	}()
	s.now, s.unwatched = s.future[0].At, 0
	s.deliverNext()
	for waves := 1; len(s.instant) > 0 || s.dueNow() && s.future[0].From != Tick; waves++ {
		if s.unwatched >= deliveriesPerWatch {
			s.unwatched = 0
			if s.watchdog(0, waves) {
				break
			}
		}
		if len(s.instant) > 0 {
			s.deliverInstant()
		} else {
			s.deliverNext()
		}
	}
	return s.now, nil
}

func (s *Serial) dueNow() bool { return len(s.future) > 0 && s.future[0].At == s.now }

// deliverNext delivers the first event in the heap, with all others of its class and instant
// unless they are ticks that take turns.
func (s *Serial) deliverNext() {
	class := s.future[0].From.class()
	wave := append(s.spare[:0], s.future.pop())
	for (s.together || class != Tick) && s.dueNow() && s.future[0].From.class() == class {
		wave = append(wave, s.future.pop())
	}
	s.deliver(wave)
}

func (s *Serial) deliverInstant() {
	wave := s.instant
	s.instant = s.spare[:0]
	s.deliver(wave)
}

func (s *Serial) deliver(wave []Event) {
	for i := range wave {
		s.receiver = wave[i].To
		s.mailboxes[s.receiver].InvokeUserMessage(&wave[i])
	}
	s.spare = wave
	s.unwatched += len(wave)
}
