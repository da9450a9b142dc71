// Package dispatch gets work ready for workers: who they are, and the files that they will need.
// It imports actors and input.
package dispatch

import (
	"bytes"
	"io"
	"maps"
	"strings"
	"sync"

	"github.com/sample-greedy-gossip/sgg/actors"
	"github.com/sample-greedy-gossip/sgg/internal/input"
)

// Roster checks the three settings for workers. It returns nil if they name none.
func Roster(workers []string, certs, replyTo string) (*actors.Roster, error) {
	if len(workers) == 0 {
		if certs != "" || replyTo != "" {
			return nil, input.Errorf("--certs and --reply-to are for talking to workers, and none is named; add --workers, or leave them out")
		}
		return nil, nil
	}
	var addresses []string
	for address := range strings.SplitSeq(strings.Join(workers, ","), ",") {
		addresses = append(addresses, strings.TrimSpace(address))
	}
	return actors.NewRoster(addresses, certs, replyTo)
}

// ErrInstance refuses to send a network that exists only in memory.
var ErrInstance = input.Errorf("workers are sent settings and files, and an Instance is neither; write it to a file, and name that in the Spec")

// Notifier returns the function given, or for nil one that does nothing.
func Notifier(notify func(string)) func(string) {
	if notify == nil {
		return func(string) {}
	}
	return notify
}

// maxBytes keeps all files within one protobuf message.
const maxBytes = 1 << 30

// Files keeps whatever is opened through it, so that workers get the very bytes that were read here.
type Files struct {
	From input.Opener

	mutex    sync.Mutex
	contents map[string][]byte
	bytes    int64
}

// Open reads a file the first time, and gives the same content every time.
func (f *Files) Open(name string) (io.ReadCloser, error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if _, kept := f.contents[name]; !kept {
		if err := f.keep(name); err != nil {
			return nil, err
		}
	}
	return io.NopCloser(bytes.NewReader(f.contents[name])), nil
}

func (f *Files) keep(name string) error {
	file, err := f.From.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, maxBytes-f.bytes+1))
	if err != nil {
		return err
	}
	if f.bytes+int64(len(content)) > maxBytes {
		return input.Errorf("%s: the inputs are larger than the 1 GiB that can be sent to workers; compress it with gzip, or leave --workers out", name)
	}
	if f.contents == nil {
		f.contents = map[string][]byte{}
	}
	f.contents[name], f.bytes = content, f.bytes+int64(len(content))
	return nil
}

// Contents returns the files opened so far, by name.
func (f *Files) Contents() map[string][]byte {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	return maps.Clone(f.contents)
}
