// Package folderlock keeps two processes from writing in one folder at once. A lock leaves nothing on
// the disk, and ends with its process. Of the project it imports only input.
package folderlock

import (
	"os"

	"github.com/sample-greedy-gossip/sgg/internal/input"
)

// Lock is a folder that this process holds. Keep it, or the garbage collector lets go of the folder.
type Lock struct{ folder *os.File }

// Take refuses a folder that another holds.
func Take(path string) (*Lock, error) { return acquire(path, false) }

// Await waits for such a folder.
func Await(path string) (*Lock, error) { return acquire(path, true) }

func acquire(path string, wait bool) (*Lock, error) {
	folder, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if busy := lock(folder, wait); busy {
		_ = folder.Close()
		return nil, input.Errorf("%s is in use by another sgg; wait for it to end, or choose another folder", path)
	}
	return &Lock{folder}, nil
}

// Release lets go of the folder.
func (l *Lock) Release() error {
	unlock(l.folder)
	return l.folder.Close()
}
