package geometry

import (
	"cmp"
	"math"
	"slices"

	"github.com/sample-greedy-gossip/sgg/sim/network/internal/csr"
)

// widestGap returns the longest link of the shortest tree that joins the pieces. Each round of
// Borůvka's algorithm joins every piece to its nearest, found in a k-d tree that skips the
// branches lying wholly in the piece itself.
func widestGap(points []Point, labels []int32, pieces int) float64 {
	members := make([]member, len(points))
	for i := range members {
		members[i] = member{points[i], labels[i]}
	}
	tree := newBranch(members)
	joined := csr.NewForest(pieces)
	widest := 0.0
	for left := pieces; left > 1; {
		tree.relabel(joined)
		nearest := slices.Repeat([]gap{{squared: math.Inf(1), to: mixed}}, pieces)
		for i := range members {
			tree.search(&members[i], &nearest[members[i].piece])
		}
		for piece, found := range nearest {
			if found.to != mixed && joined.Join(int32(piece), found.to) {
				widest = max(widest, found.squared)
				left--
			}
		}
	}
	return math.Sqrt(widest)
}

// mixed stands for no piece, or for several.
const mixed = -1

type member struct {
	at    Point
	piece int32
}

type gap struct {
	squared float64
	to      int32
}

type branch struct {
	members     []member
	low, high   Point
	piece       int32
	left, right *branch
}

func newBranch(members []member) *branch {
	const leafMembers = 16
	b := &branch{members: members, low: members[0].at, high: members[0].at}
	longest := 0
	for axis := range b.low {
		for i := range members {
			b.low[axis], b.high[axis] = min(b.low[axis], members[i].at[axis]), max(b.high[axis], members[i].at[axis])
		}
		if b.high[axis]-b.low[axis] > b.high[longest]-b.low[longest] {
			longest = axis
		}
	}
	if len(members) > leafMembers {
		slices.SortFunc(members, func(x, y member) int { return cmp.Compare(x.at[longest], y.at[longest]) })
		b.left, b.right = newBranch(members[:len(members)/2]), newBranch(members[len(members)/2:])
	}
	return b
}

func (b *branch) relabel(joined csr.Forest) int32 {
	if b.left != nil {
		b.piece = b.left.relabel(joined)
		if b.right.relabel(joined) != b.piece {
			b.piece = mixed
		}
		return b.piece
	}
	b.piece = joined.Root(b.members[0].piece)
	for i := range b.members {
		b.members[i].piece = joined.Root(b.members[i].piece)
		if b.members[i].piece != b.piece {
			b.piece = mixed
		}
	}
	return b.piece
}

func (b *branch) squaredDistance(from *Point) float64 {
	var closest Point
	for axis := range closest {
		closest[axis] = min(max(from[axis], b.low[axis]), b.high[axis])
	}
	return squaredDistance(from, &closest)
}

// search improves best with the members of other pieces.
func (b *branch) search(from *member, best *gap) {
	switch {
	case b.piece == from.piece || b.squaredDistance(&from.at) >= best.squared:
	case b.left == nil:
		for i := range b.members {
			if d := squaredDistance(&from.at, &b.members[i].at); d < best.squared && b.members[i].piece != from.piece {
				*best = gap{d, b.members[i].piece}
			}
		}
	case b.left.squaredDistance(&from.at) < b.right.squaredDistance(&from.at):
		b.left.search(from, best)
		b.right.search(from, best)
	default:
		b.right.search(from, best)
		b.left.search(from, best)
	}
}
