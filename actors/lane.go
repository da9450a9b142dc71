package actors

import (
	"sync"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/internal/measure"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
	"github.com/sample-greedy-gossip/sgg/messages"
)

// lane is the emulator as a group of nodes sees it: the time, a queue, and a ledger to report
// in. Only one node of a lane runs at a time.
type lane struct {
	measure.Ledger
	scenario *scenario.Scenario
	queue    clock.Queue
	now      time.Duration
	// sender is that of the packet being handled, or -1.
	sender int
	detail measure.Detail
	halted bool
	// plainLinks are all alike, and lose and repeat nothing.
	plainLinks bool
	// reusesOffers is false if a record or a second copy may still point to a delivered offer.
	reusesOffers bool
	// spareOffers were delivered, and wait to be sent again. Offers are nearly all messages,
	// so reusing them leaves the garbage collector little to do.
	spareOffers []*messages.Offer

	// The rest is for the real clock.
	wall           *wallClock
	mutex          sync.Mutex
	closed         bool
	timed, overdue int64
	_              [64]byte // keeps two lanes off one cache line
}

func newLane(s *scenario.Scenario, queue clock.Queue, detail measure.Detail) *lane {
	return &lane{
		scenario: s, queue: queue, sender: -1, detail: detail,
		plainLinks:   !s.Settings.Unreliable && len(s.Links.Special) == 0,
		reusesOffers: detail < measure.Packets && s.Links.Duplicate == 0,
	}
}

// begin queues a packet or a timer, for which a run that is stopping waits.
func (l *lane) begin(at time.Duration, to int32, label clock.Label, message proto.Message) {
	l.Underway++
	l.queue.Push(at, to, label, message)
}

func (l *lane) note(by int32, record *measure.Record) {
	if l.detail >= measure.Exchanges {
		record.At, record.By = l.now, by
		l.Note(*record)
	}
}

func (l *lane) notePacket(by int32, packet *clock.Event, lost bool) {
	if l.detail < measure.Packets {
		return
	}
	l.note(by, &measure.Record{
		What: measure.Packet, Node: int32(packet.From), Peer: packet.To, Message: packet.Message,
		Transmission: packet.Number, Lost: lost, Duplicate: packet.Note&duplicateMark != 0,
	})
}

func (l *lane) newOffer() *messages.Offer {
	last := len(l.spareOffers) - 1
	if last < 0 {
		return &messages.Offer{}
	}
	offer := l.spareOffers[last]
	l.spareOffers = l.spareOffers[:last]
	return offer
}

// maxSpareOffers bounds a lane that receives more offers than it sends.
const maxSpareOffers = 1 << 16

func (l *lane) reclaim(message proto.Message) {
	if offer, ok := message.(*messages.Offer); ok && l.reusesOffers && len(l.spareOffers) < maxSpareOffers {
		l.spareOffers = append(l.spareOffers, offer)
	}
}
