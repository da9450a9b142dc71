// Package exit is how the program ends: its exit statuses, and Ctrl-C. Of the project it imports only input.
package exit

import (
	"errors"

	"github.com/sample-greedy-gossip/sgg/internal/input"
)

// The exit statuses beside 0.
const (
	Failure     = 1
	BadInput    = 2
	OutOfReach  = 3
	Interrupted = 130
)

// Error ends the program with a status of its own.
type Error struct {
	Status  int
	Message string
}

func (e *Error) Error() string { return e.Message }

// ErrInterrupted ends a command that Ctrl-C stopped.
var ErrInterrupted = &Error{Interrupted, "interrupted"}

// Status is the exit status for an error, or 0 for none.
func Status(err error) int {
	if err == nil {
		return 0
	}
	if special, ok := errors.AsType[*Error](err); ok {
		return special.Status
	}
	if errors.Is(err, input.ErrBad) {
		return BadInput
	}
	return Failure
}
