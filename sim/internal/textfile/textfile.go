// Package textfile opens a user's file as UTF-8 text, however it was packed or encoded, and
// holds the limits on every file. Of the project it may import only internal/input and internal/text.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/text"
)

// The limits on a file.
const (
	MaxBytes     = 8 << 30 // after unpacking
	MaxItemBytes = 4 << 20 // a row of a table; a string, tag, node or link of another format
	MaxDepth     = 10_000  // of nesting; encoding/json has the same
)

// ErrTooLarge reports content past MaxBytes. It does not name the file.
var ErrTooLarge = input.Errorf("the content is past the limit of %d GiB; use a smaller file", MaxBytes>>30)

const bufferBytes = 256 << 10

// File is text with \n for every line end, unless it is binary.
type File struct {
	*bufio.Reader
	Name string // as messages call it

	raw     io.ReadCloser
	packed  bool
	binary  string // what the file is, and what to do about it; "" for text
	decoded io.Reader
	notes   []string

	lines  int    // that NextLine has read
	joined []byte // a line longer than the buffer
}

// Open opens the named text file through open, and unpacks it if it is gzip.
func Open(open input.Opener, name, encoding string) (*File, error) {
	f, err := OpenAny(open, name, encoding)
	if err != nil {
		return nil, err
	}
	if err := f.CheckText(); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// OpenAny is Open for a caller that reads some binary files too. It gives those byte for byte.
func OpenAny(open input.Opener, name, encoding string) (*File, error) {
	raw, err := open.Open(name)
	if err != nil {
		return nil, err
	}
	f := &File{Name: Display(name), raw: raw}
	f.decoded, err = f.unpack()
	if err == nil && f.binary == "" {
		f.decoded, err = text.Decode(f.decoded, encoding)
	}
	if err != nil {
		f.Close()
		return nil, f.Explain(err)
	}
	f.Reader = bufio.NewReaderSize(&stickyError{reader: f.decoded}, bufferBytes)
	return f, nil
}

// Display returns a file's name as messages give it.
func Display(name string) string {
	if name == input.Stdin {
		return "standard input"
	}
	return text.Terminal(name)
}

// stickyError repeats its first error, which bufio.Reader's Peek would otherwise swallow.
type stickyError struct {
	reader io.Reader
	err    error
}

func (s *stickyError) Read(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.reader.Read(p)
	}
	return n, s.err
}

type limitedReader struct {
	reader io.Reader
	left   int64
}

func (b *limitedReader) Read(p []byte) (int, error) {
	n, err := b.reader.Read(p)
	b.left -= int64(n)
	if b.left < 0 {
		return 0, ErrTooLarge
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = input.Errorf("the packed file is cut short; copy or download it again")
	}
	return n, err
}

// Head returns the start of the file without consuming it, and whether that is all of it.
func (f *File) Head() (head []byte, whole bool) {
	head, err := f.Peek(bufferBytes)
	return head, errors.Is(err, io.EOF)
}

// Preview returns the whole lines of Head as a file of their own, on which to try a format.
func (f *File) Preview() (preview *File, whole bool) {
	head, whole := f.Head()
	if !whole {
		head = head[:bytes.LastIndexByte(head, '\n')+1]
	}
	return &File{Reader: bufio.NewReaderSize(bytes.NewReader(head), bufferBytes), Name: f.Name}, whole
}

// NextLine returns the next line without its end, until the next call; after the last, io.EOF.
func (f *File) NextLine() ([]byte, error) {
	f.lines++
	line, err := f.ReadSlice('\n')
	if err == nil {
		return line[:len(line)-1], nil
	}
	f.joined = append(f.joined[:0], line...)
	for errors.Is(err, bufio.ErrBufferFull) {
		line, err = f.ReadSlice('\n')
		f.joined = append(f.joined, line...)
		if len(f.joined) > MaxItemBytes {
			return nil, f.TooLong(f.lines, "the line")
		}
	}
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, f.Explain(err)
	case len(f.joined) == 0:
		return nil, io.EOF
	}
	return bytes.TrimSuffix(f.joined, []byte("\n")), nil
}

// Line is the number of the line that NextLine last returned.
func (f *File) Line() int { return f.lines }

// Close releases the file. Nothing was written to it, so nothing can fail.
func (f *File) Close() { _ = f.raw.Close() }

// Errorf reports bad input at a line, or in the file as a whole if line is 0.
func (f *File) Errorf(line int, format string, args ...any) error {
	return input.Errorf("%s: %s", f.place(line), text.Terminal(fmt.Sprintf(format, args...)))
}

// TooLong reports something past MaxItemBytes.
func (f *File) TooLong(line int, what string) error {
	return f.Errorf(line, "%s is past the limit of %d MiB; check that this is the right file, and for a quote left open", what, MaxItemBytes>>20)
}

// TooDeep reports nesting past MaxDepth.
func (f *File) TooDeep(line int) error {
	return f.Errorf(line, "nesting is past the limit of %d levels; check that this is the right file", MaxDepth)
}

// Explain turns an error from reading into bad input that names the file.
func (f *File) Explain(err error) error {
	if encoding, ok := errors.AsType[*text.EncodingError](err); ok {
		return f.Errorf(encoding.Line, "%s", encoding.Cause())
	}
	if errors.Is(err, input.ErrBad) {
		return f.Errorf(0, "%v", err)
	}
	return f.Errorf(0, "cannot be read: %v; check that the file is whole", err)
}

// Notef records something that the user should know of how the file was read.
func (f *File) Notef(line int, format string, args ...any) {
	f.notes = append(f.notes, f.place(line)+": "+text.Terminal(fmt.Sprintf(format, args...)))
}

// Notes returns what was recorded so far.
func (f *File) Notes() []string {
	line := text.Guessed(f.decoded)
	if line == 0 {
		return f.notes
	}
	return append([]string{f.place(line) + ": the text is not UTF-8, and was read as Windows-1252; if accents look wrong, name the code page with --encoding"}, f.notes...)
}

func (f *File) place(line int) string {
	if line == 0 {
		return f.Name
	}
	return fmt.Sprintf("%s:%d", f.Name, line)
}
