// Package truth knows what the nodes should find: which are alive, which can reach each other, and
// the mean of the readings in each such piece. It knows nothing of their values. It imports scenario.
package truth

import (
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// Nowhere is the piece of a node that is down.
const Nowhere = -1

// Truth is the true means of a run at one moment. Only its methods change it.
type Truth struct {
	// Piece gives each node's index in Means, or Nowhere.
	Piece []int32
	Means []Mean

	Readings []float64
	Down     []bool
	Alive    int
	// Components counts the pieces before any fault.
	Components int

	scenario *scenario.Scenario
}

// New returns the truth before any fault.
func New(s *scenario.Scenario) *Truth {
	t := &Truth{scenario: s, Readings: s.Values, Down: make([]bool, s.Nodes()), Alive: s.Nodes()}
	t.Regroup(-1)
	t.Components = len(t.Means)
	return t
}

// SetDown notes a crash or a recovery. The pieces and means follow at the next Regroup.
func (t *Truth) SetDown(node int32, down bool) {
	if t.Down[node] == down {
		return
	}
	t.Down[node] = down
	if down {
		t.Alive--
	} else {
		t.Alive++
	}
}

// Regroup finds the pieces and their means. Some node must be alive.
func (t *Truth) Regroup(now time.Duration) {
	piece, pieces := findPieces(t.scenario, t.Down, now)
	t.Piece, t.Means = piece, MeansOf(t.Readings, piece, pieces)
}
