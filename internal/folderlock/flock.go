//go:build linux || darwin || freebsd || netbsd || openbsd

package folderlock

import (
	"errors"
	"os"
	"syscall"
)

// lock takes a file system that has no locks for free, as some network ones are.
func lock(folder *os.File, wait bool) (busy bool) {
	how := syscall.LOCK_EX
	if !wait {
		how |= syscall.LOCK_NB
	}
	for {
		if err := syscall.Flock(int(folder.Fd()), how); !errors.Is(err, syscall.EINTR) {
			return errors.Is(err, syscall.EWOULDBLOCK)
		}
	}
}

// unlock does not wait for the close, since a child that is being started may share the descriptor.
func unlock(folder *os.File) { _ = syscall.Flock(int(folder.Fd()), syscall.LOCK_UN) }
