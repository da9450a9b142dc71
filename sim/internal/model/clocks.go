package model

import (
	"math"
	"math/bits"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// clocks finds the node that ticks next, with a tournament tree: entry i holds the winner of
// entries 2i and 2i+1, and the second half holds the nodes. Ties go to the lowest index.
type clocks []nextTick

type nextTick struct{ at, node uint64 }

func newClocks(s *scenario.Scenario) clocks {
	leaves := 1 << bits.Len(uint(s.Nodes()-1))
	c := make(clocks, 2*leaves)
	for node := range leaves {
		c[leaves+node] = nextTick{math.MaxUint64, uint64(node)}
		if node < s.Nodes() {
			c[leaves+node].at = uint64(s.UntilTick(node, 0))
		}
	}
	for i := leaves - 1; i > 0; i-- {
		c[i] = earlier(c[2*i], c[2*i+1])
	}
	return c
}

func (c clocks) first() (node int, at time.Duration) { return int(c[1].node), time.Duration(c[1].at) }

func (c clocks) postponeFirst(to time.Duration) {
	winner := nextTick{uint64(to), c[1].node}
	i := len(c)/2 + int(winner.node)
	for ; i > 1; i /= 2 {
		c[i] = winner
		winner = earlier(winner, c[i^1])
	}
	c[1] = winner
}

// earlier compares by a subtraction of 128 bits and chooses by a mask, since a branch could not be predicted.
func earlier(a, b nextTick) nextTick {
	_, borrow := bits.Sub64(b.node, a.node, 0)
	_, borrow = bits.Sub64(b.at, a.at, borrow)
	return nextTick{a.at ^ (a.at^b.at)&-borrow, a.node ^ (a.node^b.node)&-borrow}
}
