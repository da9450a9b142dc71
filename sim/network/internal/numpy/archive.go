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

// The places of the fields in the header before each member of a zip archive.
const (
	methodAt      = 8
	nameLengthAt  = 26
	extraLengthAt = 28
	nameAt        = 30
)

// firstMember returns the name of an archive's first member, and as much of its packed content as the head has.
func firstMember(head []byte) (name string, content []byte) {
	if len(head) < nameAt || !bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return "", nil
	}
	nameEnd := min(nameAt+int(binary.LittleEndian.Uint16(head[nameLengthAt:])), len(head))
	contentAt := min(nameEnd+int(binary.LittleEndian.Uint16(head[extraLengthAt:])), len(head))
	return string(head[nameAt:nameEnd]), head[contentAt:]
}

// IsArchive reports whether a file starts as a zip archive whose first member is an array.
func IsArchive(head []byte) bool {
	name, _ := firstMember(head)
	return strings.HasSuffix(name, ".npy")
}

// CheckStart refuses an archive whose first array is past the limit, before the rest is taken from a pipe.
func CheckStart(head []byte) error {
	if !IsArchive(head) {
		return nil
	}
	_, packed := firstMember(head)
	var content io.Reader = bytes.NewReader(packed)
	if binary.LittleEndian.Uint16(head[methodAt:]) == zip.Deflate {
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
