// Package remote makes Proto.Actor's remote layer safe to rely on. It adds what that lacks: mutual
// TLS, a check of versions, refusals in place of crashes, messages of any size, and heartbeats.
// It knows nothing of gossip. Of the project it imports only control and input.
package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strings"
	"sync"

	"github.com/asynkron/protoactor-go/actor"
	protoremote "github.com/asynkron/protoactor-go/remote"

	"github.com/sample-greedy-gossip/sgg/actors/internal/control"
)

// Station is one process's place on the network. It listens, and has a line to each peer.
type Station struct {
	security Security
	build    string
	answer   Answer
	system   *actor.ActorSystem
	remote   *protoremote.Remote
	// door is the one actor that peers can reach, once open is closed.
	door  *actor.PID
	open  chan struct{}
	lines sync.Map // of *Line, by id
	// ctx ends with the station, and its lines with it.
	ctx context.Context
	end context.CancelCauseFunc
}

// Answer is what a station does about callers. With the zero value it only makes calls.
type Answer struct {
	// Serve gets each new line, on a goroutine of its own.
	Serve func(*Line)
	// Refused is told of each caller that was turned away.
	Refused func(caller, reason string)
}

const doorName = "sgg"

// Listen starts a station. Proto.Actor sets gRPC's global logger as it starts, without a lock,
// so a process should have one at a time.
func Listen(address Address, security Security, answer Answer) (s *Station, err error) {
	if err := security.Allows(address); err != nil {
		return nil, err
	}
	s = &Station{security: security, build: Build(), answer: answer, open: make(chan struct{})}
	s.ctx, s.end = context.WithCancelCause(context.Background())
	s.system = actor.NewActorSystem(actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return slog.New(slog.DiscardHandler) }))
	config := protoremote.Configure(strings.TrimSuffix(address.String(), fmt.Sprint(":", address.port)), address.port,
		protoremote.WithServerOptions(s.serverOptions()...),
		protoremote.WithDialOptions(s.dialOptions(s.dialRoute)...),
		protoremote.WithEndpointWriterBatchSize(framesInBatch),
		protoremote.WithEndpointWriterQueueSize(framesInBatch)) // it grows; the default takes 16 MB a peer
	config.MaxRetryCount = 1
	s.remote = protoremote.NewRemote(s.system, config)
	defer func() {
		if reason := recover(); reason != nil { // which is how Start says that it cannot listen
			s, err = nil, errors.New(strings.TrimPrefix(fmt.Sprint(reason), "failed to listen: "))
		}
	}()
	s.remote.Start()
	s.door, err = s.system.Root.SpawnNamed(actor.PropsFromFunc(s.receive), doorName)
	close(s.open)
	return s, err
}

// Address is where the station listens, with the port that it got.
func (s *Station) Address() string { return s.system.Address() }

// Close hangs up every line, and stops listening.
func (s *Station) Close() {
	s.end(errHungUp)
	s.remote.Shutdown(false)
}

func (s *Station) refused(caller net.Addr, reason string) {
	if s.answer.Refused != nil {
		s.answer.Refused(caller.String(), reason)
	}
}

// receive is the door: it hands each frame to its line, and keeps the death watch.
func (s *Station) receive(ctx actor.Context) {
	switch message := ctx.Message().(type) {
	case *control.Frame:
		if line := s.line(message.Line); line != nil {
			line.take(message)
		} else if message.ReplyTo != "" && s.answer.Serve != nil {
			s.accept(message)
		}
	case *actor.Terminated:
		if line := s.line(lineOf(message.Who.Address)); line != nil {
			line.end(errBroken)
		}
	}
}

func (s *Station) line(id string) *Line {
	found, _ := s.lines.Load(id)
	line, _ := found.(*Line)
	return line
}

func (s *Station) accept(opening *control.Frame) {
	caller, err := ParseAddress(opening.ReplyTo)
	if err == nil {
		err = s.security.Allows(caller)
	}
	if err == nil && !isLineID(opening.Line) {
		err = errors.New("a malformed opening")
	}
	if err != nil {
		if s.answer.Refused != nil {
			s.answer.Refused("a caller", err.Error())
		}
		return
	}
	line := s.newLine(opening.Line, caller)
	line.post(&control.Frame{})
	go s.answer.Serve(line)
}

// Call shakes hands with the station at the address, and opens a line to it.
func (s *Station) Call(ctx context.Context, address Address) (*Line, error) {
	facing, err := s.shakeHands(ctx, address)
	if err != nil {
		return nil, err
	}
	// Replies come on a connection of their own, which the peer makes.
	replyTo, err := ParseAddress(s.Address())
	if err != nil {
		return nil, err
	}
	if replyTo.IsEverywhere() {
		replyTo.host = facing
	}
	line := s.newLine(rand.Text(), address)
	line.post(&control.Frame{ReplyTo: replyTo.String()})
	select {
	case <-line.answered:
		return line, nil
	case <-ctx.Done():
		line.Close()
		return nil, ctx.Err()
	case <-line.ctx.Done():
		return nil, fmt.Errorf("it did not call back to %s; let it through the firewall, or name an address that it can reach with --reply-to", replyTo)
	}
}
