package format

import (
	"errors"
	"io"

	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
)

var errItemTooLong = errors.New("item too long")

// metered feeds the standard library's decoders, which would buffer a token of any length.
type metered struct {
	file   *textfile.File
	reader io.Reader // of the file
	since  int       // bytes read since the last call of next
	failed error     // by the file, not the decoder
}

// next starts the count for another item.
func (m *metered) next() { m.since = 0 }

func (m *metered) Read(p []byte) (int, error) {
	if m.since > textfile.MaxItemBytes {
		return 0, errItemTooLong
	}
	const step = 4 << 10
	n, err := m.reader.Read(p[:min(len(p), step)])
	m.since += n
	if err != nil && !errors.Is(err, io.EOF) {
		m.failed = err
	}
	return n, err
}

// explain turns a decoder's error into bad input.
func (m *metered) explain(line int, format string, err error) error {
	switch {
	case m.failed != nil:
		return m.file.Explain(m.failed)
	case errors.Is(err, errItemTooLong):
		return m.file.TooLong(line, "an item")
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return m.file.Errorf(line, "the %s ends too soon; check that the file is whole", format)
	}
	return m.file.Errorf(line, "not valid %s: %.200s; correct it, or name the --format", format, err.Error())
}
