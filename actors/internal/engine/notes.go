package engine

// These are the notes of the events that a node sets for itself. See clock.Label.

// timerNote says whether a run that is stopping waits for a protocol's timer.
type timerNote = uint32

const (
	blockingTimer timerNote = iota
	// nonBlockingTimer is so long that it can only be for giving up on a lost message. Waiting
	// for it, or for an alarm, would count idle time in the result.
	nonBlockingTimer
)

// alarmNote is the partner whose reply is overdue.
type alarmNote = uint32
