// Package folderlock keeps two processes from writing in one folder at once. A lock ends with its
// process, so nothing that a kill leaves behind can block a later run. Of the project it imports only input.
package folderlock

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/gofrs/flock"

	"github.com/sample-greedy-gossip/sgg/internal/input"
)

// Lock is a folder that this process holds. Keep it, or the garbage collector releases the folder.
type Lock struct{ file *flock.Flock }

const (
	// windowsFile is locked in place of its folder, since Windows cannot lock one. It stays, and is empty.
	windowsFile   = ".sgg-lock"
	retryInterval = 10 * time.Millisecond
)

// Take refuses a folder that another process holds.
func Take(folder string) (*Lock, error) { return acquire(folder, (*flock.Flock).TryLock) }

// Await waits for a folder that another process holds.
func Await(folder string) (*Lock, error) {
	return acquire(folder, func(file *flock.Flock) (bool, error) {
		return file.TryLockContext(context.Background(), retryInterval)
	})
}

func acquire(folder string, try func(*flock.Flock) (bool, error)) (*Lock, error) {
	file := flock.New(folder, flock.SetFlag(os.O_RDONLY))
	if runtime.GOOS == "windows" {
		file = flock.New(filepath.Join(folder, windowsFile))
	}
	locked, err := try(file)
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	// Any other error means that the file system has no locks, as on some network disks. The work goes on without one.
	if err == nil && !locked {
		return nil, input.Errorf("%s is in use by another sgg; wait for it to end, or choose another folder", folder)
	}
	return &Lock{file}, nil
}

// Release lets other processes have the folder.
func (l *Lock) Release() error { return l.file.Unlock() }
