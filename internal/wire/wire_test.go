package wire

import (
	"testing"

	"google.golang.org/protobuf/proto"
	"pgregory.net/rapid"

	"github.com/sample-greedy-gossip/sgg/messages"
)

func TestSizesAreThoseOfTheEncoding(t *testing.T) {
	doubles := rapid.OneOf(rapid.Just(0.0), rapid.Float64())
	replies := rapid.Custom(func(t *rapid.T) *messages.Reply {
		return &messages.Reply{
			Id: rapid.Uint32().Draw(t, "id"), Addressee: rapid.Uint32().Draw(t, "addressee"),
			Delta: doubles.Draw(t, "delta"), Total: doubles.Draw(t, "total"), Value: -doubles.Draw(t, "value"),
		}
	})
	for seed := range 500 {
		reply := replies.Example(seed)
		for message, size := range map[proto.Message]int{
			reply:                         ReplySize(reply),
			&messages.Probe{Id: reply.Id}: ProbeSize(reply.Id),
			&messages.Offer{Id: reply.Id, Value: reply.Value}:    ValueSize(reply.Id, reply.Value),
			&messages.Exchange{Id: reply.Id, Value: reply.Value}: ValueSize(reply.Id, reply.Value),
		} {
			if encoded, err := proto.Marshal(message); err != nil || len(encoded) != size {
				t.Fatalf("%T %v: size %d, but encoded in %d (%v)", message, message, size, len(encoded), err)
			}
		}
	}
}

func TestKindIsTheNameInSnakeCase(t *testing.T) {
	if got := Kind(Name(&messages.RouteReply{})); got != "route_reply" {
		t.Error(got)
	}
}
