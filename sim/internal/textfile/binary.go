package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"io"
	"os"
)

const (
	notText = ", not text; unpack it, or export it as CSV"
	pickle  = "a Python pickle, which sgg never loads, as it could run code; " +
		"in Python, export a graph with networkx.write_graphml, a matrix of numbers with numpy.save, or a table with to_csv"
)

// binaryKinds are the files most often mistaken for text, by their first bytes.
var binaryKinds = map[string]string{
	"PK\x03\x04":       "a zip archive or a workbook" + notText,
	"\xd0\xcf\x11\xe0": "an Excel workbook" + notText,
	"MATLAB 5.0 MAT":   "a MATLAB .mat file" + notText,
	"MATLAB 7.3 MAT":   "a MATLAB .mat file" + notText,
	"\x93NUMPY":        "a NumPy array" + notText,
	"BZh91AY":          "packed with bzip2" + notText,
	"\xfd7zXZ":         "packed with xz" + notText,
	"\x28\xb5\x2f\xfd": "packed with zstd" + notText,
	"\x1f\x8b":         "packed twice with gzip" + notText,
	"\x00\x00\x00\x00": "binary" + notText,
	"ccopy_reg\n":      pickle,
	"\x80\x02":         pickle,
	"\x80\x03":         pickle,
	"\x80\x04":         pickle,
	"\x80\x05":         pickle,
}

// unpack returns the file's bytes, within the limit, and finds whether they are binary.
func (f *File) unpack() (io.Reader, error) {
	const magicBytes, tarMagicAt = 512, 257
	content := bufio.NewReader(&stickyError{reader: f.raw})
	head, _ := content.Peek(magicBytes) // an error comes back on the next read
	f.packed = bytes.HasPrefix(head, []byte("\x1f\x8b"))
	if f.packed {
		unpacked, err := gzip.NewReader(content)
		if err != nil {
			return nil, err
		}
		content = bufio.NewReader(&stickyError{reader: unpacked})
		head, _ = content.Peek(magicBytes)
	}
	if len(head) == magicBytes && bytes.HasPrefix(head[tarMagicAt-1:], []byte("\x00ustar")) {
		f.binary = "a tar archive; unpack it, and name the file inside"
	}
	for magic, kind := range binaryKinds {
		if bytes.HasPrefix(head, []byte(magic)) {
			f.binary = kind
		}
	}
	return &limitedReader{content, MaxBytes}, nil
}

// CheckText refuses a binary file.
func (f *File) CheckText() error {
	if f.binary == "" {
		return nil
	}
	return f.Errorf(0, "the file is %s", f.binary)
}

// maxHeldBytes is the most that RandomAccess copies into memory.
const maxHeldBytes = 1 << 30

// RandomAccess gives a binary file to a reader that does not go from start to end. A file on disk
// is read in place. Any other is copied into memory, and check may read it meanwhile, to refuse it early.
func (f *File) RandomAccess(check func(io.Reader) error) (*io.SectionReader, error) {
	if onDisk, ok := f.raw.(*os.File); ok && !f.packed {
		if info, err := onDisk.Stat(); err == nil && info.Mode().IsRegular() {
			return io.NewSectionReader(onDisk, 0, info.Size()), nil
		}
	}
	var content bytes.Buffer
	source := io.LimitReader(f, maxHeldBytes+1)
	err := check(io.TeeReader(source, &content))
	if err == nil {
		_, err = content.ReadFrom(source)
	}
	if err != nil {
		return nil, f.Explain(err)
	}
	if content.Len() > maxHeldBytes {
		return nil, f.Errorf(0, "the archive is past the limit of %d GiB for one that is not read straight from disk; use a smaller one", maxHeldBytes>>30)
	}
	return io.NewSectionReader(bytes.NewReader(content.Bytes()), 0, int64(content.Len())), nil
}
