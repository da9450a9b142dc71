//go:build !race

// Two stations in one process race in Proto.Actor: see Listen. The command's tests, with a
// process for each, run lines under the race detector.

package remote

import (
	"bytes"
	"errors"
	"testing"

	"github.com/sample-greedy-gossip/sgg/actors/internal/control"
)

func task(id, size int) *control.Message {
	return &control.Message{Body: &control.Message_Task{Task: &control.Task{Id: uint64(id), Content: bytes.Repeat([]byte{byte(id), 1, 2}, size/3)}}}
}

func TestALineDeliversAllInOrderOrEnds(t *testing.T) {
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
