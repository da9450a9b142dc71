package link

import (
	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/messages"
)

// maxSpareOffers bounds the spares of a shard that receives more offers than it sends.
const maxSpareOffers = 1 << 16

// NewOffer returns an offer to fill in, and to send with the mark Reusable.
func (l *Layer) NewOffer() *messages.Offer {
	last := len(l.spareOffers) - 1
	if last < 0 {
		return &messages.Offer{}
	}
	offer := l.spareOffers[last]
	l.spareOffers = l.spareOffers[:last]
	return offer
}

// Reuse takes back a Reusable offer that has been handled.
func (l *Layer) Reuse(message proto.Message) {
	if offer, ok := message.(*messages.Offer); ok && l.reusesOffers && len(l.spareOffers) < maxSpareOffers {
		l.spareOffers = append(l.spareOffers, offer)
	}
}
