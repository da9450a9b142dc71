package actors

import (
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/sample-greedy-gossip/sgg/actors/internal/control"
)

// sentFiles are all that a worker can open: what a coordinator sent, by the names it gave.
type sentFiles struct{ byName sync.Map }

func encodeFiles(contents map[string][]byte) *control.Files {
	files := &control.Files{}
	for name, content := range contents {
		files.Files = append(files.Files, &control.File{Name: []byte(name), Content: content})
	}
	return files
}

func (s *sentFiles) add(files *control.Files) {
	for _, file := range files.GetFiles() {
		s.byName.Store(string(file.Name), file.Content)
	}
}

func (s *sentFiles) open(name string) (io.ReadCloser, error) {
	content, sent := s.byName.Load(name)
	if !sent {
		return nil, errors.New("it was not sent, and a worker opens no path")
	}
	return io.NopCloser(bytes.NewReader(content.([]byte))), nil
}
