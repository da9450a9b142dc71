package protocol

import (
	"math"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/messages"
)

// aim points the route at a uniform place in the network's rectangle.
func aim(node Node, route *messages.Route) {
	extent := node.Settings().Extent
	route.X, route.Y = float32(node.Random()*extent.X), float32(node.Random()*extent.Y)
}

// forward passes the route to the neighbour nearest its point. It returns false if none is
// nearer than this node, which is then the route's end: the destination, or a dead end.
func forward(node Node, route *messages.Route) bool {
	if route.Last {
		return false
	}
	point := Point{float64(route.X), float64(route.Y)}
	next, nearest := -1, squaredDistance(node.Position(node.Index()), point)
	for _, neighbour := range node.Neighbours() {
		if distance := squaredDistance(node.Position(int(neighbour)), point); distance < nearest {
			next, nearest = int(neighbour), distance
		}
	}
	if next >= 0 {
		hop(node, next, route)
	}
	return next >= 0
}

// depart forwards a route from its origin. Where it would end at once, a random neighbour
// serves instead, so that no layout can keep two linked nodes from ever averaging.
func depart(node Node, route *messages.Route) {
	if !forward(node, route) {
		route.Last = true
		hop(node, node.RandomNeighbour(), route)
	}
}

func hop(node Node, next int, route *messages.Route) {
	route.Path = append(route.Path, uint32(node.Index()))
	node.Send(next, route)
}

// arrive returns this node's own copy of the route, with any loop cut from the way back.
func arrive(node Node, route *messages.Route) *messages.Route {
	route = proto.CloneOf(route)
	if at := slices.Index(route.Path, uint32(node.Index())); at >= 0 {
		route.Path = route.Path[:at]
	}
	return route
}

// retrace sends a reply to the last node of the path.
func retrace(node Node, id uint32, value float64, path []uint32) {
	node.Send(int(path[len(path)-1]), &messages.RouteReply{Id: id, Value: value, Path: path})
}

// relay passes a reply on, and returns false if this node is its origin.
func relay(node Node, reply *messages.RouteReply) bool {
	if len(reply.Path) > 1 {
		retrace(node, reply.Id, reply.Value, reply.Path[:len(reply.Path)-1])
	}
	return len(reply.Path) > 1
}

// patience is the hops out and back that a node allows a route that may be lost: twice those across a grid.
func patience(settings *Settings) int { return int(4 * math.Sqrt(float64(settings.Nodes))) }

// awaitRoute bounds the wait for a reply that may be lost.
func awaitRoute(node Node, id uint32) {
	if settings := node.Settings(); settings.Unreliable {
		node.After(settings.RoundTrip*time.Duration(patience(settings)), id)
	}
}

func squaredDistance(a, b Point) float64 { return (a.X-b.X)*(a.X-b.X) + (a.Y-b.Y)*(a.Y-b.Y) }
