package folderlock_test

import (
	"errors"
	"os"
	"runtime"
	"testing"

	"github.com/sample-greedy-gossip/sgg/internal/folderlock"
	"github.com/sample-greedy-gossip/sgg/internal/input"
)

func TestAFolderHasOneHolderAtATime(t *testing.T) {
	folder := t.TempDir()
	first, err := folderlock.Take(folder)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := folderlock.Take(folder); !errors.Is(err, input.ErrBad) {
		t.Errorf("a second holder got %v", err)
	}
	if files, _ := os.ReadDir(folder); len(files) > 0 && runtime.GOOS != "windows" {
		t.Errorf("the lock made %v", files)
	}
	waited := make(chan error)
	go func() {
		second, err := folderlock.Await(folder)
		if err == nil {
			err = second.Release()
		}
		waited <- err
	}()
	if err := errors.Join(first.Release(), <-waited); err != nil {
		t.Error(err)
	}
}
