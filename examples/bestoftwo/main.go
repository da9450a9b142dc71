// Bestoftwo adds an algorithm of its own to sgg, and compares it with SGG over lossy links.
//
// A node asks two random neighbours for their values, and averages with the further one.
package main

import (
	"context"
	"fmt"
	"log"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/actors/protocol"
	"github.com/sample-greedy-gossip/sgg/messages"
	"github.com/sample-greedy-gossip/sgg/sim"
)

// bestOfTwo is the state of one node.
type bestOfTwo struct {
	asking  bool
	answers protocol.Candidates
}

func (b *bestOfTwo) Busy() bool { return b.asking }

func (b *bestOfTwo) Tick(node protocol.Node) {
	b.asking, b.answers = true, protocol.Candidates{}
	for range 2 {
		node.Send(node.RandomNeighbour(), &messages.Probe{Id: node.Ticks()})
	}
	node.After(node.Settings().Window, 0)
}

func (b *bestOfTwo) Receive(node protocol.Node, from int, message proto.Message) {
	switch message := message.(type) {
	case *messages.Probe:
		node.Offer(from, message.Id)
	case *messages.Offer:
		b.answers.Add(from, message.Value)
	}
}

func (b *bestOfTwo) Timeout(node protocol.Node, _ uint32) {
	if b.asking = false; b.answers.Len() > 0 {
		node.Average(b.answers.Furthest(node.Value()), protocol.Greedy, b.answers.Len())
	}
}

func main() {
	protocol.Register(protocol.Algorithm{
		Name:     "best-of-two",
		New:      func() protocol.Protocol { return &bestOfTwo{} },
		Uses:     []string{"window"},
		Pairwise: true, // values change only through Average, so repair covers it
	})
	for _, algorithm := range []string{"best-of-two", "sgg"} {
		result, err := sim.Run(context.Background(), sim.Config{
			Algorithm: algorithm,
			Latency:   sim.Latency{Min: time.Millisecond, Max: 5 * time.Millisecond},
			Loss:      0.1,
		})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %s after %.0f s and %d packets\n", algorithm, result.Stopped, result.Time, result.Messages.Packets)
	}
}
