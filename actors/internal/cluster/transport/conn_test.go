//go:build !race

// Two endpoints in one process race in Proto.Actor: see Listen. The command's tests, with a
// process for each, run connections under the race detector.

package transport

import (
	"bytes"
	"errors"
	"testing"

	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster/control"
)

func task(id, size int) *control.Message {
	return &control.Message{Body: &control.Message_Task{Task: &control.Task{Id: uint64(id), Content: bytes.Repeat([]byte{byte(id), 1, 2}, size/3)}}}
}

func TestALineDeliversAllInOrderOrEnds(t *testing.T) {
	listen := func(answer Answer) *Endpoint {
		endpoint, err := Listen(Address{host: "127.0.0.1"}, Security{}, answer)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(endpoint.Close)
		return endpoint
	}
	caller, echo := listen(Answer{}), listen(Answer{Serve: func(conn *Conn) {
		for message, err := conn.Receive(); err == nil; message, err = conn.Receive() {
			conn.Send(message)
		}
	}})
	address, _ := ParseAddress(echo.Address())
	if _, err := Listen(address, Security{}, Answer{}); err == nil {
		t.Error("two endpoints listen on one port")
	}
	conn, err := caller.Call(t.Context(), address)
	if err != nil {
		t.Fatal(err)
	}

	// Unaided, Proto.Actor would lose both the large message and the batch of many small ones.
	sizes := []int{0, 3, 6 << 20}
	for i := range 200 {
		sizes = append(sizes, chunkBytes-100+i)
	}
	for id, size := range sizes {
		conn.Send(task(id, size))
	}
	for id, size := range sizes {
		message, err := conn.Receive()
		if err != nil || message.GetTask().GetId() != uint64(id) || !bytes.Equal(message.GetTask().GetContent(), task(id, size).GetTask().Content) {
			t.Fatalf("message %d, of %d bytes, came back changed or not at all: %v", id, size, err)
		}
	}

	gapped, err := caller.Call(t.Context(), address)
	if err != nil {
		t.Fatal(err)
	}
	echo.conn(gapped.id).post(&control.Frame{Number: 2})
	if _, err := gapped.Receive(); !errors.Is(err, errBroken) {
		t.Errorf("after a gap: got %v, want %v", err, errBroken)
	}

	echo.Close()
	if _, err := conn.Receive(); !errors.Is(err, errBroken) {
		t.Errorf("after the peer closed: got %v, want %v from the death watch", err, errBroken)
	}
}
