package cluster

import (
	"bytes"
	"errors"
	"io"
	"sync"

	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster/control"
)

// sentFiles are all that a worker can open: what a coordinator sent, by the names it gave.
type sentFiles struct{ byName sync.Map }

func encodeFiles(contents map[string][]byte) *control.Files {
	files := &control.Files{}
	for name, content := range contents {
		// Settings travel as JSON, which replaces each byte that is not UTF-8 just as this does.
		files.Files = append(files.Files, &control.File{Name: string([]rune(name)), Content: content})
	}
	return files
}

func (s *sentFiles) add(files *control.Files) {
	for _, file := range files.GetFiles() {
		s.byName.Store(file.Name, file.Content)
	}
}

func (s *sentFiles) content(name string) ([]byte, bool) {
	found, sent := s.byName.Load(name)
	content, _ := found.([]byte)
	return content, sent
}

func (s *sentFiles) open(name string) (io.ReadCloser, error) {
	content, sent := s.content(name)
	if !sent {
		return nil, errors.New("it was not sent, and a worker opens no path")
	}
	return io.NopCloser(bytes.NewReader(content)), nil
}
