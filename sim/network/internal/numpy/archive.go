package numpy

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"encoding/binary"
	"errors"
	"io"
	"strings"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
)

const mostArrays = 100

// memberHeader stands before each member of a zip archive, and is followed by its name and extra fields.
type memberHeader struct {
	Signature               [4]byte
	_, Flags, Method        uint16
	_                       [8]byte
	Packed, Unpacked        uint32
	NameLength, ExtraLength uint16
}

// memberStart is what an archive says of an array before its content.
type memberStart struct {
	name             string
	deflated         bool
	sized            bool // if not, the sizes follow the content
	packed, unpacked uint64
}

// nextMember reads up to a member's content. It returns false if no member starts here.
func nextMember(source io.Reader) (m memberStart, found bool) {
	const sizesFollow, zip64Field = 1 << 3, "\x01\x00\x10\x00"
	var header memberHeader
	if binary.Read(source, binary.LittleEndian, &header) != nil || string(header.Signature[:]) != "PK\x03\x04" {
		return m, false
	}
	rest := make([]byte, int(header.NameLength)+int(header.ExtraLength))
	if _, err := io.ReadFull(source, rest); err != nil {
		return m, false
	}
	m = memberStart{
		name: string(rest[:header.NameLength]), deflated: header.Method == zip.Deflate, sized: header.Flags&sizesFollow == 0,
		packed: uint64(header.Packed), unpacked: uint64(header.Unpacked),
	}
	if sizes, found := bytes.CutPrefix(rest[header.NameLength:], []byte(zip64Field)); found && len(sizes) >= 16 {
		m.unpacked, m.packed = binary.LittleEndian.Uint64(sizes), binary.LittleEndian.Uint64(sizes[8:])
	}
	return m, true
}

// IsArchive reports whether a file starts as a zip archive whose first member is an array.
func IsArchive(head []byte) bool {
	first, _ := nextMember(bytes.NewReader(head))
	return strings.HasSuffix(first.name, ".npy")
}

// CheckSizes follows an archive as it comes from a pipe, and refuses it at the array that takes it past the limit.
// It leaves any other fault to ReadArchive.
func CheckSizes(source io.Reader) error {
	unpacked := 0.0
	for range mostArrays {
		m, found := nextMember(source)
		if !found {
			break
		}
		if !m.sized {
			return checkUnsized(m, source)
		}
		unpacked += float64(m.unpacked)
		if unpacked > textfile.MaxBytes {
			return textfile.ErrTooLarge
		}
		_, _ = io.CopyN(io.Discard, source, int64(min(m.packed, textfile.MaxBytes))) // after a failure no member is found
	}
	return nil
}

// checkUnsized goes by the array's own header. Nothing tells where the next member starts.
func checkUnsized(m memberStart, content io.Reader) error {
	if m.deflated {
		content = flate.NewReader(content)
	}
	if _, err := openArray(content); errors.Is(err, textfile.ErrTooLarge) {
		return err
	}
	return nil
}

// archive is an .npz file. The library's own reader would not show how large its members unpack to.
type archive struct {
	members map[string]*zip.File // by the name of the array
	names   []string
}

// ReadArchive reads an .npz file with a sparse matrix, or with just one square array, and returns the number of rows.
func ReadArchive(source *io.SectionReader, visit Visit) (size int, err error) {
	packed, err := zip.NewReader(source, source.Size())
	if err != nil {
		return 0, input.Errorf("the file is not a whole .npz archive; copy it again, or name another --format")
	}
	if len(packed.File) > mostArrays {
		return 0, input.Errorf("the archive is past the limit of %d arrays; save the matrix alone", mostArrays)
	}
	z := archive{members: map[string]*zip.File{}}
	unpacked := 0.0
	for _, member := range packed.File {
		unpacked += float64(member.UncompressedSize64) // archive/zip fails a member that is larger than it says
		name := strings.TrimSuffix(member.Name, ".npy")
		z.members[name], z.names = member, append(z.names, name)
	}
	if unpacked > textfile.MaxBytes {
		return 0, textfile.ErrTooLarge
	}
	if z.members["format"] != nil && z.members["data"] != nil {
		return z.readSparse(visit)
	}
	return z.readOnlySquare(visit)
}

func (z *archive) open(name string) (*array, error) {
	member := z.members[name]
	if member == nil {
		return nil, input.Errorf("the sparse matrix lacks its array %q; save it with scipy.sparse.save_npz", name)
	}
	content, err := member.Open() // it holds nothing but memory, so it need not be closed
	if err != nil {
		return nil, err
	}
	return openArray(content)
}

func (z *archive) readOnlySquare(visit Visit) (size int, err error) {
	var squares []*array
	var firstErr error
	for _, name := range z.names {
		a, err := z.open(name)
		switch {
		case len(z.names) == 1 && err == nil, err == nil && len(a.shape) == 2 && a.shape[0] == a.shape[1]:
			squares = append(squares, a)
		case firstErr == nil:
			firstErr = err
		}
	}
	switch {
	case len(squares) == 1:
		return readDense(squares[0], visit)
	case len(squares) == 0 && firstErr != nil:
		return 0, firstErr
	}
	return 0, input.Errorf("%d of the arrays %.60q are square; save the adjacency matrix alone, with numpy.save or scipy.sparse.save_npz", len(squares), z.names)
}
