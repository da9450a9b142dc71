//go:build !race

// Two endpoints in one process race in Proto.Actor: see Listen. The command's tests, with a
// process for each, run connections under the race detector.

package transport

import (
	"bytes"
	"errors"
	"io"
	"net"
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster/control"
)

func task(id, size int) *control.Message {
	return &control.Message{Body: &control.Message_Task{Task: &control.Task{Id: uint64(id), Content: bytes.Repeat([]byte{byte(id), 1, 2}, size/3)}}}
}

func listen(t *testing.T, answer Answer) *Endpoint {
	t.Helper()
	endpoint, err := Listen(Address{host: "127.0.0.1"}, Security{}, answer)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(endpoint.Close)
	return endpoint
}

func echoAll(conn *Conn) {
	for message, err := conn.Receive(); err == nil; message, err = conn.Receive() {
		conn.Send(message)
	}
}

func TestALineDeliversAllInOrderOrEnds(t *testing.T) {
	caller, echo := listen(t, Answer{}), listen(t, Answer{Serve: echoAll})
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

// throttle returns an address that leads to the endpoint at 80 kB/s.
func throttle(t *testing.T, to *Endpoint) Address {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	forward := func(caller net.Conn) {
		defer caller.Close()
		called, err := net.Dial("tcp", to.Address())
		if err != nil {
			return
		}
		defer called.Close()
		go func() { _, _ = io.Copy(caller, called) }()
		buffer := make([]byte, 800)
		for size, err := caller.Read(buffer); err == nil; size, err = caller.Read(buffer) {
			time.Sleep(10 * time.Millisecond)
			_, _ = called.Write(buffer[:size])
		}
	}
	go func() {
		for caller, err := listener.Accept(); err == nil; caller, err = listener.Accept() {
			go forward(caller)
		}
	}()
	address, _ := ParseAddress(listener.Addr().String())
	return address
}

func TestDataOnASlowLinkIsASignOfLife(t *testing.T) {
	conn, err := listen(t, Answer{}).Call(t.Context(), throttle(t, listen(t, Answer{Serve: echoAll})))
	if err != nil {
		t.Fatal(err)
	}
	// This fills at least one batch of frames, which takes longer than the Silence to arrive.
	sent := task(1, (framesInBatch+4)*chunkBytes)
	conn.Send(sent)
	if echoed, err := conn.Receive(); !bytes.Equal(echoed.GetTask().GetContent(), sent.GetTask().Content) {
		t.Error(err)
	}
}
