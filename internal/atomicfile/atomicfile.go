// Package atomicfile replaces a file whole or not at all. It imports nothing of the project.
package atomicfile

import (
	"bufio"
	"errors"
	"io"
	"os"
)

// File is a file to be replaced.
type File struct {
	// Draft is written first, and then renamed to Path. The two must be in one folder.
	Path, Draft string
	// Sync waits for the disk before the renaming, so that a power cut also leaves one version whole.
	Sync bool
}

// Write replaces the file with what content writes. After an error the file is as it was.
func (f File) Write(content func(io.Writer) error) error {
	err := f.writeDraft(content)
	if err == nil {
		err = os.Rename(f.Draft, f.Path)
	}
	if err != nil {
		_ = os.Remove(f.Draft)
	}
	return err
}

func (f File) writeDraft(content func(io.Writer) error) error {
	draft, err := os.Create(f.Draft)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(draft)
	err = content(buffer)
	if err == nil {
		err = buffer.Flush()
	}
	if err == nil && f.Sync {
		err = draft.Sync()
	}
	return errors.Join(err, draft.Close())
}
