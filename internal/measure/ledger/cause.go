package ledger

// Cause says why a packet was lost.
type Cause uint8

// The causes.
const (
	NotLost Cause = iota
	RandomLoss
	Partitioned
	ReceiverDown
	OutOfRange
	// The rest happen only on a radio.
	Collision
	AccessFailure
	QueueFull
	SenderDown
)

// String is the cause's name in the log.
func (c Cause) String() string {
	return [...]string{"", "loss", "partition", "receiver_down", "out_of_range", "collision", "access_failure", "queue_full", "sender_down"}[c]
}
