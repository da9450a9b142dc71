package protocol

import (
	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/messages"
)

// geographic is Dimakis, Sarwate and Wainwright, "Geographic Gossip: Efficient Averaging for
// Sensor Networks" (IEEE Trans. Signal Processing, 2008). A node averages with the one nearest
// a random point. Large cells are hit too often, so they turn some routes away.
type geographic struct {
	awaited    uint32  // this node's own unanswered route, or 0
	acceptance float64 // found on first use
}

// maxRejections ends a route's wandering where every end within reach has a large cell.
const maxRejections = 8

func (g *geographic) Busy() bool { return g.awaited != 0 }

func (g *geographic) Tick(node Node) {
	g.awaited = node.Ticks()
	route := &messages.Route{Id: g.awaited, Value: node.Value()}
	aim(node, route)
	depart(node, route)
	awaitRoute(node, g.awaited)
}

func (g *geographic) Receive(node Node, _ int, message proto.Message) {
	switch message := message.(type) {
	case *messages.Route:
		g.carry(node, arrive(node, message))
	case *messages.RouteReply:
		if !relay(node, message) {
			node.SetValue(node.Value() - message.Value)
			g.Timeout(node, message.Id)
		}
	}
}

func (g *geographic) Timeout(_ Node, id uint32) {
	if id == g.awaited {
		g.awaited = 0
	}
}

func (g *geographic) carry(node Node, route *messages.Route) {
	if len(route.Path) == 0 { // a rejection sent it back to its origin
		depart(node, route)
		return
	}
	for !forward(node, route) {
		if route.Last || route.Rejections == maxRejections || g.accepts(node) {
			g.average(node, route)
			return
		}
		route.Rejections++
		aim(node, route)
	}
}

// accepts is the paper's rejection sampling, with the mean cell as its threshold.
func (g *geographic) accepts(node Node) bool {
	if g.acceptance == 0 {
		g.acceptance = min(1, 1/(float64(node.Settings().Nodes)*cellShare(node)))
	}
	return node.Random() < g.acceptance
}

func (g *geographic) average(node Node, route *messages.Route) {
	origin, own := int(route.Path[0]), node.Value()
	delta := (route.Value - own) / 2
	if g.Busy() && node.Index() > origin {
		delta = 0 // its own route may end at the origin, and the two would swap values
	}
	node.SetValue(own + delta)
	node.Complete(Iteration{Node: origin, Partner: node.Index(), Choice: Routed, NodeValue: route.Value, PartnerValue: own, Delta: delta})
	retrace(node, route.Id, delta, route.Path)
}
