// Package input marks the errors that the user can mend, so that the command line exits 2 on
// them. It also opens the files that the user names, and keeps them in memory. It imports nothing of the project.
package input

import (
	"errors"
	"fmt"
)

// ErrBad matches, with errors.Is, every error made by Errorf.
var ErrBad = errors.New("bad input")

type badInput struct{ error }

func (badInput) Is(target error) bool { return target == ErrBad }
func (e badInput) Unwrap() error      { return e.error }

// Errorf reports bad input. Say where, what is wrong, and after a semicolon what to do:
//
//	readings.csv:14: node "17" has no value in column "temp"; fill it in or remove the node
func Errorf(format string, args ...any) error {
	return badInput{fmt.Errorf(format, args...)}
}
