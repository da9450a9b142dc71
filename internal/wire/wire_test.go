package wire

import (
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/messages"
)

func TestASizeIsThatOfTheEncodingWithNoValueLeftOut(t *testing.T) {
	for _, id := range []uint32{0, 1, 127, 128, 1 << 31} {
		of := func(v float64) []proto.Message {
			return []proto.Message{
				&messages.Probe{Id: id}, &messages.Offer{Id: id, Value: v}, &messages.Exchange{Id: id, Value: v}, &messages.Retry{Id: id, Value: v},
				&messages.Reply{Id: id, Delta: v}, &messages.Reply{Id: id, Total: v}, &messages.Reply{Id: id, Total: v, Addressee: id + 1, Value: v},
				&messages.Heartbeat{}, &messages.Announcement{Value: v}, &messages.Share{Sum: v, Weight: v}, &messages.State{Round: id, Value: v},
				&messages.Route{Id: id, Value: v, X: float32(v), Y: float32(v), Path: []uint32{0, id}}, &messages.RouteReply{Id: id, Value: v},
			}
		}
		for i, message := range of(1.5) {
			encoded, err := proto.Marshal(message)
			if err != nil || Size(message) != len(encoded) || Size(of(0)[i]) != len(encoded) {
				t.Errorf("%T %v: size %d, and %d with zeros, but encoded in %d (%v)", message, message, Size(message), Size(of(0)[i]), len(encoded), err)
			}
		}
	}
}

func TestKindIsTheNameInSnakeCase(t *testing.T) {
	if got := Kind(Name(&messages.RouteReply{})); got != "route_reply" {
		t.Error(got)
	}
}
