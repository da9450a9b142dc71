package input

import (
	"errors"
	"io"
	"io/fs"
	"os"
)

// Stdin is the file name that means standard input.
const Stdin = "-"

// Opener returns the content of a file that a setting names. A nil Opener reads the disk.
type Opener func(name string) (io.ReadCloser, error)

// Open opens the named file, and reports a failure as bad input.
func (open Opener) Open(name string) (io.ReadCloser, error) {
	if open == nil {
		open = openDisk
	}
	file, err := open(name)
	var pathError *fs.PathError
	switch {
	case err == nil:
		return file, nil
	case errors.Is(err, ErrBad):
		return nil, err
	case errors.As(err, &pathError):
		err = pathError.Err
	}
	return nil, Errorf("%s: %w; check the path", name, err)
}

func openDisk(name string) (io.ReadCloser, error) {
	if name == Stdin {
		return io.NopCloser(os.Stdin), nil
	}
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return nil, Errorf("%s is a folder; name a file in it", name)
	}
	return os.Open(name)
}
