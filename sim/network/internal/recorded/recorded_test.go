package recorded

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim/internal/columns"
	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
)

// endless is a file whose rows never stop, so only a limit ends its reading.
type endless struct {
	pending string
	// row is a format, and takes the row's number.
	row  string
	rows int
}

func (e *endless) Read(into []byte) (int, error) {
	if e.pending == "" {
		e.rows++
		e.pending = fmt.Sprintf(e.row, e.rows)
	}
	n := copy(into, e.pending)
	e.pending = e.pending[n:]
	return n, nil
}

func open(t *testing.T, content io.Reader) *textfile.File {
	t.Helper()
	file, err := textfile.Open(func(string) (io.ReadCloser, error) { return io.NopCloser(content), nil }, "f", "")
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func wantRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if !errors.Is(err, input.ErrBad) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want bad input with %q", err, words)
	}
}

func TestReadingStopsAtTheFirstRowPastTheLimit(t *testing.T) {
	options := Options{Most: 100, Range: 1}
	for want, content := range map[string]*endless{
		"f:101: the contacts are past the limit of 100": {row: "%d a b\n"},
		"f:102: the contacts are past the limit of 100": {pending: "source,target,start,end\n", row: "a,b,0,%d\n"},
		"f:103: the contacts are past the limit of 100": {pending: "0 C M1 a b 9\n0 C M2 a b 9\n", row: "%d CONN a b up\n"},
	} {
		_, err := ReadContacts(open(t, content), options)
		wantRefusal(t, err, want)
	}
	for want, content := range map[string]*endless{
		"f:102: the positions are past the limit of 100": {pending: "node,time,x,y\n", row: "a,%d,0,0\n"},
		"f:101: the positions are past the limit of 100": {row: "$ns_ at %d \"$node_(0) setdest 1 1 1\"\n"},
	} {
		_, err := ReadTracks(open(t, content), options)
		wantRefusal(t, err, want)
	}
	two := columns.Network{Nodes: 2, Namings: []columns.Naming{{Find: func(name string) (int, bool) {
		return strings.Index("ab", name), name == "a" || name == "b"
	}}}}
	for want, content := range map[string]*endless{
		"f:102: the readings are past the limit of 100": {pending: "time,node,value\n", row: "%d,a,1\n"},
		"f:52: the readings are past the limit of 100":  {pending: "time,a,b\n", row: "%d,1,2\n"},
	} {
		_, err := ReadReadings(open(t, content), options, two)
		wantRefusal(t, err, want)
	}
}

func TestWhatFollowsFromTracksIsLimitedToo(t *testing.T) {
	options := Options{Most: 100, Range: 1}
	_, err := ReadTracks(open(t, strings.NewReader("node,time,lat,lon\na,0,0,0\na,9000,0,170\n")), options)
	wantRefusal(t, err, "f:3: the positions, with those added along great circles, are past the limit of 100")

	crowd := "node,time,x,y\n0,9,0,0\n"
	for node := range 15 {
		crowd += fmt.Sprint(node, ",0,0,0\n")
	}
	network, err := ReadTracks(open(t, strings.NewReader(crowd)), options)
	if err != nil {
		t.Fatal(err)
	}
	_, err = network.Motion(0)
	wantRefusal(t, err, "at --range 1 the contacts are past the limit of 100")
}

// FuzzDate checks that no cell panics, and that one in RFC 3339 is the instant that the standard library finds.
func FuzzDate(f *testing.F) {
	for _, seed := range []string{"2024-01-31T13:45:00.5+01:00", "2024-02-29T00:00:00Z", "31/01/2024 1:45 PM", "Jan 31, 2024 24:00 UTC", "1.2.24"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		var got time.Time
		err := errNotTime
		if d, ok := splitDate(cell); ok {
			got, err = d.instant(d.order())
		}
		// The library takes some forms that RFC 3339 does not, such as an offset of 24 hours.
		want, wantErr := time.Parse(time.RFC3339Nano, cell)
		_, offset := want.Zone()
		if wantErr != nil || want.Format(time.RFC3339Nano) != cell || max(offset, -offset) >= 24*3600 {
			return
		}
		if err != nil || !got.Equal(want) {
			t.Errorf("%q gives %v, %v; want %v", cell, got, err, want)
		}
	})
}
