package experiment

import (
	"bytes"
	"crypto/sha256"
	"io"
	"slices"

	"github.com/sample-greedy-gossip/sgg/internal/input"
)

// fileStore reads each file once for all cells. It copies as the first reader goes, so that a wrong
// file is refused at its first bad line and not after its last.
type fileStore struct {
	source input.Opener
	files  []*storedFile
}

type storedFile struct {
	name    string
	unread  io.ReadCloser
	content bytes.Buffer
	// sum is set once the content is whole.
	sum []byte
}

func (s *fileStore) find(name string) int {
	return slices.IndexFunc(s.files, func(file *storedFile) bool { return file.name == name })
}

func (s *fileStore) open(name string) (io.ReadCloser, error) {
	if s.find(name) >= 0 {
		file, err := s.whole(name)
		if err != nil {
			return nil, err
		}
		return io.NopCloser(bytes.NewReader(file.content.Bytes())), nil
	}
	unread, err := s.source.Open(name)
	if err != nil {
		return nil, err
	}
	file := &storedFile{name: name, unread: unread}
	s.files = append(s.files, file)
	return io.NopCloser(io.TeeReader(unread, &file.content)), nil
}

func (s *fileStore) whole(name string) (*storedFile, error) {
	if s.find(name) < 0 {
		if _, err := s.open(name); err != nil {
			return nil, err
		}
	}
	file := s.files[s.find(name)]
	if file.sum == nil {
		if _, err := file.content.ReadFrom(file.unread); err != nil {
			return nil, input.Errorf("%s: %w; check the file", name, err)
		}
		sum := sha256.Sum256(file.content.Bytes())
		file.sum = sum[:]
	}
	return file, nil
}

func (s *fileStore) close() {
	for _, file := range s.files {
		_ = file.unread.Close()
	}
}
