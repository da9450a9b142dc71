// Package wire names and sizes messages, for counting. It imports only messages.
package wire

import (
	"math"
	"strings"
	"unicode"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/sample-greedy-gossip/sgg/messages"
)

// Kind returns the name under which messages of this type are counted and logged.
func Kind(name protoreflect.Name) string {
	var kind strings.Builder
	for i, letter := range name {
		if i > 0 && unicode.IsUpper(letter) {
			kind.WriteByte('_')
		}
		kind.WriteRune(unicode.ToLower(letter))
	}
	return kind.String()
}

// Name returns the message's name in its schema.
func Name(message proto.Message) protoreflect.Name {
	return message.ProtoReflect().Descriptor().Name()
}

// The sizes below equal proto.Size, which would cost as much as the rest of a delivery.

// ProbeSize is the encoded size of a probe.
func ProbeSize(id uint32) int { return wholeSize(id) }

// ValueSize is the encoded size of an offer or an exchange, and of a reply with only a delta.
func ValueSize(id uint32, value float64) int { return wholeSize(id) + doubleSize(value) }

// ReplySize is the encoded size of any reply.
func ReplySize(reply *messages.Reply) int {
	return ValueSize(reply.Id, reply.Delta) + doubleSize(reply.Total) + ValueSize(reply.Addressee, reply.Value)
}

func wholeSize(field uint32) int {
	if field == 0 {
		return 0
	}
	return 1 + protowire.SizeVarint(uint64(field))
}

func doubleSize(field float64) int {
	if math.Float64bits(field) == 0 {
		return 0
	}
	return 1 + protowire.SizeFixed64()
}
