package protocol

import (
	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/messages"
)

// pathAveraging is Benezit, Dimakis, Thiran and Vetterli, "Order-Optimal Consensus Through
// Randomized Path Averaging" (IEEE Trans. Information Theory, 2010). A route gathers the mean
// of its nodes on the way out, and hands it to them on the way back. A node is a member of one
// route at a time and only relays the others, because overlapping routes diverge.
type pathAveraging struct {
	member     bool
	origin, id uint32  // the route of which it is a member
	joined     uint32  // how many routes it has joined, which names the timer
	changed    float64 // by how much its reading has changed since it joined
}

func (p *pathAveraging) Busy() bool { return p.member }

func (p *pathAveraging) Tick(node Node) {
	route := &messages.Route{Id: node.Ticks()}
	aim(node, route)
	p.join(node, uint32(node.Index()), route)
	depart(node, route)
}

func (p *pathAveraging) Receive(node Node, _ int, message proto.Message) {
	switch message := message.(type) {
	case *messages.Route:
		route := arrive(node, message)
		if !p.member {
			p.join(node, route.Path[0], route)
		}
		// On a longer route some members would give up while the others average, which loses the sum.
		settings := node.Settings()
		if tooLong := settings.Unreliable && len(route.Path) >= patience(settings); tooLong || !forward(node, route) {
			before := node.Value()
			p.adopt(node, route.Path[0], route.Id, route.Value)
			node.Complete(Iteration{Node: int(route.Path[0]), Partner: node.Index(), Choice: Path,
				NodeValue: route.Value, PartnerValue: before, Delta: node.Value() - before})
			retrace(node, route.Id, route.Value, route.Path)
		}
	case *messages.RouteReply:
		p.adopt(node, message.Path[0], message.Id, message.Value)
		relay(node, message)
	}
}

func (p *pathAveraging) ReadingChanged(node Node, change float64) {
	p.changed += change
	node.SetValue(node.Value() + change)
}

func (p *pathAveraging) Timeout(_ Node, joined uint32) {
	if joined == p.joined {
		p.member = false
	}
}

func (p *pathAveraging) join(node Node, origin uint32, route *messages.Route) {
	p.member, p.origin, p.id, p.joined = true, origin, route.Id, p.joined+1
	p.changed = 0
	route.Members++
	route.Value += (node.Value() - route.Value) / float64(route.Members)
	awaitRoute(node, p.joined)
}

func (p *pathAveraging) adopt(node Node, origin, id uint32, mean float64) {
	if p.member && p.origin == origin && p.id == id {
		p.member = false
		node.SetValue(mean + p.changed)
	}
}
