// Package textfile opens a user's file as UTF-8 text, however it was packed or encoded, and
// holds the limits on every file. Of the project it may import only internal/input and internal/text.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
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

const bufferBytes = 256 << 10

// File is text with \n for every line end.
type File struct {
	*bufio.Reader
	Name string // as messages call it

	closer  io.Closer
	decoded io.Reader
	notes   []string
}

// Open opens the named file through open, and unpacks it if it is gzip.
func Open(open input.Opener, name, encoding string) (*File, error) {
	raw, err := open.Open(name)
	if err != nil {
		return nil, err
	}
	f := &File{Name: Display(name), closer: raw}
	content, err := unpack(raw)
	if err == nil {
		f.decoded, err = text.Decode(&limitedReader{content, MaxBytes}, encoding)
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

// binaryKinds are the files most often mistaken for text, by their first bytes.
var binaryKinds = map[string]string{
	"PK\x03\x04":       "a zip archive or a workbook",
	"\xd0\xcf\x11\xe0": "an Excel workbook",
	"MATLAB 5.0 MAT":   "a MATLAB .mat file",
	"MATLAB 7.3 MAT":   "a MATLAB .mat file",
	"\x93NUMPY":        "a NumPy array",
	"\x80\x04\x95":     "a Python pickle",
	"\x80\x05\x95":     "a Python pickle",
	"BZh91AY":          "packed with bzip2",
	"\xfd7zXZ":         "packed with xz",
	"\x28\xb5\x2f\xfd": "packed with zstd",
	"\x1f\x8b":         "packed twice with gzip",
	"\x00\x00\x00\x00": "binary",
}

func unpack(raw io.Reader) (io.Reader, error) {
	const magicBytes, tarMagicAt = 512, 257
	content := bufio.NewReader(&stickyError{reader: raw})
	head, _ := content.Peek(magicBytes) // an error comes back on the next read
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		unpacked, err := gzip.NewReader(content)
		if err != nil {
			return nil, err
		}
		content = bufio.NewReader(&stickyError{reader: unpacked})
		head, _ = content.Peek(magicBytes)
	}
	for magic, kind := range binaryKinds {
		if bytes.HasPrefix(head, []byte(magic)) {
			return nil, input.Errorf("the file is %s, not text; unpack it, or export it as CSV", kind)
		}
	}
	if len(head) == magicBytes && bytes.HasPrefix(head[tarMagicAt-1:], []byte("\x00ustar")) {
		return nil, input.Errorf("the file is a tar archive; unpack it, and name the file inside")
	}
	return content, nil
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
		return 0, input.Errorf("the content is past the limit of %d GiB; use a smaller file", MaxBytes>>30)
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

// Close releases the file. Nothing was written to it, so nothing can fail.
func (f *File) Close() { _ = f.closer.Close() }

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
