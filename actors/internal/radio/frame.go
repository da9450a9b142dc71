package radio

import (
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/internal/measure/ledger"
)

// The sizes of frames, and their time in the air.
const (
	byteTime = 32 * time.Microsecond
	bitTime  = byteTime / 8

	physicalHeaderBytes = 6
	// macBytes are a data frame's header and checksum.
	macBytes        = 11
	ackBytes        = 5
	maxPayloadBytes = 116
	// kindBytes go before the encoded message, and say what it is.
	kindBytes = 1

	ackAirtime = (physicalHeaderBytes + ackBytes) * byteTime
)

// message is one transmission on its way, in one frame or several.
//
// Its sender and its receivers all write to fates, perhaps on different threads. They never do so
// within a Lookahead of each other, and each receiver keeps to its own element.
type message struct {
	proto.Message
	label        clock.Label
	payloadBytes int
	acknowledged bool
	// receivers are in ascending order, and fates has an element for each.
	receivers []int32
	fates     []fate

	// These hold the two for a unicast.
	oneReceiver [1]int32
	oneFate     [1]fate
}

// fate is what has become of a message at one receiver.
type fate struct {
	// arrived counts its frames that have arrived, from the first on without a gap.
	arrived uint8
	// settled is set once it has been delivered, or reported as lost.
	settled bool
	// missed is why the last frame that did not arrive was lost.
	missed ledger.Cause
}

func (m *message) sender() int32 { return int32(m.label.From) }

func (m *message) frames() int { return (m.payloadBytes + maxPayloadBytes - 1) / maxPayloadBytes }

// macFrameBytes is the size of one of its frames, without the physical header.
func (m *message) macFrameBytes(frame int) int {
	return macBytes + min(m.payloadBytes-frame*maxPayloadBytes, maxPayloadBytes)
}

func (m *message) airtime(note frameNote) time.Duration {
	if note.isAck() {
		return ackAirtime
	}
	return time.Duration(physicalHeaderBytes+m.macFrameBytes(note.frame())) * byteTime
}

func (m *message) packet(receiver int) clock.Event {
	return clock.Event{To: m.receivers[receiver], Label: m.label, Message: m.Message}
}

// frameNote is the note of a frame's events. From the lowest bit up, it holds whether the frame is
// an acknowledgement, which of its message's frames it is, and the hearer's place among the receivers.
type frameNote uint32

const (
	ackBit     = 1
	frameShift = 1
	placeShift = 5
)

func dataFrame(frame int) frameNote { return frameNote(frame) << frameShift }

// meantFor marks the note for the hearer that is this receiver.
func (n frameNote) meantFor(receiver int) frameNote { return n | frameNote(receiver+1)<<placeShift }

func (n frameNote) isAck() bool { return n&ackBit != 0 }
func (n frameNote) frame() int  { return int(n % (1 << placeShift) >> frameShift) }

// receiver is -1 at a node that only overhears the frame.
func (n frameNote) receiver() int { return int(n>>placeShift) - 1 }
