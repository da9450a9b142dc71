package network_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// npy writes an array as numpy.save does.
func npy(kind, shape string, entries any) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }\n", kind, shape)
	content := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
	var order binary.ByteOrder = binary.LittleEndian
	if kind[0] == '>' {
		order = binary.BigEndian
	}
	content, _ = binary.Append(append(content, header...), order, entries)
	return string(content)
}

func vector(entries ...int32) string { return npy("<i4", fmt.Sprint(len(entries), ","), entries) }

func npz(arrays files) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(arrays)) {
		member, _ := archive.CreateHeader(&zip.FileHeader{Name: name + ".npy"})
		_, _ = member.Write([]byte(arrays[name]))
	}
	_ = archive.Close()
	return packed.String()
}

func sparse(layout string, arrays files) files {
	arrays["format"], arrays["shape"] = npy("|S3", "", []byte(layout)), npy("<i8", "2,", []int64{4, 4})
	return arrays
}

// sparsePaths are the path 0-1-2 and the isolated node 3, in each of SciPy's layouts. Some store a zero.
var sparsePaths = map[string]files{
	"csr":    sparse("csr", files{"data": vector(1, 1, 5, 5, 0), "indices": vector(1, 0, 2, 1, 0), "indptr": vector(0, 1, 3, 4, 5)}),
	"csc":    sparse("csc", files{"data": vector(1, 5), "indices": vector(0, 1), "indptr": vector(0, 0, 1, 2, 2)}),
	"coo":    sparse("coo", files{"data": vector(1, 5), "row": vector(1, 1), "col": vector(0, 2)}),
	"coords": sparse("coo", files{"data": vector(1, 5), "coords": npy("<i4", "2, 2", []int32{0, 2, 1, 1})}),
	"bsr":    sparse("bsr", files{"data": npy("<i4", "2, 2, 2", []int32{0, 1, 1, 0, 0, 0, 5, 0}), "indices": vector(0, 1), "indptr": vector(0, 2, 2)}),
	"dia":    sparse("dia", files{"data": npy("<i4", "1, 4", []int32{9, 1, 5, 0}), "offsets": vector(1)}),
}

func TestNumPyMatrices(t *testing.T) {
	dense := npy("<f8", "4, 4", []float64{1: 0.5, 4: 0.5, 6: 2, 9: 2, 15: 0})
	contents := map[string]string{
		"float":       dense,
		"gzip":        gzipped(dense),
		"Fortran":     strings.Replace(dense, "False, 'shape': (", "True, 'shape': ( ", 1),
		"big-endian":  npy(">i2", "4, 4", []int16{1: 1, 6: 256, 15: 0}),
		"true, false": npy("|b1", "4, 4", []bool{1: true, 6: true, 15: false}),
		"half":        npy("<f2", "4, 4", []uint16{1: 0x3c00, 6: 0x3c00, 3: 0x8000, 15: 0}),
		"complex":     npy("<c8", "4, 4", []complex64{1: 1i, 6: 1, 15: 0}),
		"savez":       npz(files{"adjacency": dense, "labels": vector(1, 2, 3, 4)}),
		"gzip savez":  gzipped(npz(files{"arr_0": dense})),
	}
	for layout, arrays := range sparsePaths {
		contents[layout] = npz(arrays)
	}
	for name, content := range contents {
		path := filepath.Join(t.TempDir(), "matrix")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, from := range []files{nil, {path: content}} { // the disk, and a pipe
			if got := sketch(inspect(t, network.Spec{Graph: path}, from).Graph); got != "0-1 1-2 3" {
				t.Errorf("%s: got %q", name, got)
			}
		}
	}
}

func TestNumPyFilesThatAreRefused(t *testing.T) {
	changed := func(name, content string) string {
		arrays := maps.Clone(sparsePaths["csr"])
		arrays[name] = content
		return npz(arrays)
	}
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	if _, err := archive.CreateRaw(&zip.FileHeader{Name: "a.npy", Method: zip.Deflate, UncompressedSize64: 9 << 30}); err != nil || archive.Close() != nil {
		t.Fatal(err)
	}
	one := npy("|u1", "1, 1", []uint8{7})
	for name, test := range map[string]struct{ content, want string }{
		"10^12 entries":  {npy("|b1", "1000000, 1000000", []bool{}), "1000000000000 entries, so the content is past the limit"},
		"10^12 nodes":    {changed("shape", npy("<i8", "2,", []int64{1e12, 1e12})), "nodes are past the limit"},
		"10^9 links":     {changed("data", npy("|b1", "1000000000,", []bool{})), "links are past the limit"},
		"unpacks to 9GB": {bomb.String(), "past the limit of 8 GiB"},
		"only its start": {npz(files{"a": npy("<f8", "99999, 99999", []float64{})})[:150], "past the limit of 8 GiB"},
		"huge header":    {"\x93NUMPY\x02\x00\xff\xff\xff\xff{", "does not start as a NumPy array"},
		"damaged header": {"\x93NUMPY\x01\x00\x02\x00{}", "does not start as a NumPy array"},
		"objects":        {npy("|O", "", []byte("\x80\x04")), "never loads"},
		"packed objects": {npz(files{"a": npy("|O", "", []byte("\x80\x04"))}), "scipy.sparse.save_npz"},
		"text":           {npy("<U1", "1, 1", []int32{65}), "astype(float)"},
		"list of links":  {npy("|u1", "3, 2", []uint8{0, 1, 1, 2, 2, 0}), "square"},
		"cut short":      {npy("|u1", "2, 2", []uint8{0, 1, 1}), "fewer entries"},
		"two arrays":     {one + one, "one matrix in each file"},
		"two squares":    {npz(files{"a": one, "b": one}), `2 of the arrays ["a" "b"] are square`},
		"infinity":       {npy("<f8", "2, 2", []float64{0, math.Inf(1), 1, 0}), "the entry [0, 1] is +Inf"},
		"outside":        {changed("indices", vector(1, 0, 4, 1, 0)), "the entry [1, 4] is not in"},
		"falling starts": {changed("indptr", vector(0, 3, 1, 4, 5)), "do not fit each other"},
		"changed bytes":  {strings.Replace(npz(files{"a": one}), "\n\x07", "\n\x00", 1), "checksum"},
	} {
		t.Run(name, func(t *testing.T) {
			wantRefusal(t, network.Spec{Graph: "m"}, files{"m": test.content}, "m: ", test.want)
		})
	}
	wantRefusal(t, network.Spec{Nodes: 1, Values: "m"}, files{"m": one}, "export it as CSV")
	wantRefusal(t, network.Spec{Positions: "m", Range: 1}, files{"m": one}, "export it as CSV")
}

// The archive stops at the header of its large array, so only a check made on the way can name the limit.
func TestAPipedArchiveIsRefusedAtTheArrayThatIsPastTheLimit(t *testing.T) {
	member := func(content string, unpacked uint64) string { // with the 64-bit sizes that NumPy writes
		header := []byte("PK\x03\x04" + strings.Repeat("\x00", 14) + strings.Repeat("\xff", 8) + "\x05\x00\x14\x00a.npy\x01\x00\x10\x00")
		header, _ = binary.Append(header, binary.LittleEndian, []uint64{unpacked, uint64(len(content))})
		return string(header) + content
	}
	for content, want := range map[string]string{
		member("small", 5) + member("", 9<<30):     "past the limit of 8 GiB",
		member("large", 5<<30) + member("", 5<<30): "past the limit of 8 GiB",
		member("small", 5) + member("", 5<<30):     "not a whole .npz archive",
	} {
		wantRefusal(t, network.Spec{Graph: "-"}, files{"-": content}, want)
	}
}
