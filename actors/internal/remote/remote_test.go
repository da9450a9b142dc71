package remote

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/actors/internal/control"
	"github.com/sample-greedy-gossip/sgg/internal/input"
)

func TestPlaintextIsForLoopbackAlone(t *testing.T) {
	for typed, allowed := range map[string]bool{
		"127.0.0.1:1": true, "127.8.9.1:1": true, "[::1]:1": true, "LocalHost:1": true,
		"0.0.0.0:1": false, "[::]:1": false, "192.0.2.1:1": false, "localhost.invalid:1": false, "127.0.0.1.invalid:1": false,
	} {
		address, err := ParseAddress(typed)
		if err != nil || (Security{}.Allows(address) == nil) != allowed {
			t.Errorf("%s: error %v; want it allowed: %v", typed, err, allowed)
		}
	}
	for _, typed := range []string{"", "9000", ":9000", "a", "a:", "a:http", "a:65536", "a:-1", "unix:///a:1", "a b:1", "a/b:1", "::1:9000"} {
		if _, err := ParseAddress(typed); !errors.Is(err, input.ErrBad) {
			t.Errorf("%q: got %v, want bad input", typed, err)
		}
	}
}

func TestCertificatesAreCheckedWhenRead(t *testing.T) {
	good, goodErr := NewCertificates(time.Now().Add(time.Hour))
	expired, expiredErr := NewCertificates(time.Now().Add(-time.Hour))
	if err := errors.Join(goodErr, expiredErr); err != nil {
		t.Fatal(err)
	}
	keyless, _, _ := bytes.Cut(good, []byte("-----BEGIN PRIVATE"))
	for want, content := range map[string][]byte{"": good, "expired": expired, "does not hold": keyless} {
		path := filepath.Join(t.TempDir(), "sgg.pem")
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := LoadSecurity(path); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func task(id, size int) *control.Message {
	return &control.Message{Body: &control.Message_Task{Task: &control.Task{Id: uint64(id), Content: bytes.Repeat([]byte{byte(id), 1, 2}, size/3)}}}
}

// One test has all stations, because they must be started before any calls.
func TestLines(t *testing.T) {
	listen := func(answer Answer) *Station {
		station, err := Listen(Address{host: "127.0.0.1"}, Security{}, answer)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(station.Close)
		return station
	}
	caller, echo := listen(Answer{}), listen(Answer{Serve: func(line *Line) {
		for message, err := line.Receive(); err == nil; message, err = line.Receive() {
			line.Send(message)
		}
	}})
	address, _ := ParseAddress(echo.Address())
	if _, err := Listen(address, Security{}, Answer{}); err == nil {
		t.Error("two stations listen on one port")
	}
	line, err := caller.Call(t.Context(), address)
	if err != nil {
		t.Fatal(err)
	}

	// Unaided, Proto.Actor would lose both the large message and the batch of many small ones.
	sizes := []int{0, 3, 6 << 20}
	for i := range 200 {
		sizes = append(sizes, chunkBytes-100+i)
	}
	for id, size := range sizes {
		line.Send(task(id, size))
	}
	for id, size := range sizes {
		message, err := line.Receive()
		if err != nil || message.GetTask().GetId() != uint64(id) || !bytes.Equal(message.GetTask().GetContent(), task(id, size).GetTask().Content) {
			t.Fatalf("message %d, of %d bytes, came back changed or not at all: %v", id, size, err)
		}
	}

	gapped, err := caller.Call(t.Context(), address)
	if err != nil {
		t.Fatal(err)
	}
	echo.line(gapped.id).post(&control.Frame{Number: 2})
	if _, err := gapped.Receive(); !errors.Is(err, errBroken) {
		t.Errorf("after a gap: got %v, want %v", err, errBroken)
	}

	echo.Close()
	if _, err := line.Receive(); !errors.Is(err, errBroken) {
		t.Errorf("after the peer closed: got %v, want %v from the death watch", err, errBroken)
	}
}
