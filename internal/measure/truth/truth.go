// Package truth knows what the nodes should find: which are alive, which can reach each other, and
// the mean of the readings in each such piece. It knows nothing of their values. It imports scenario.
package truth

import (
	"slices"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// Nowhere is the piece of a node that is down.
const Nowhere = -1

// Truth is the true means of a run at one moment. Only its methods change it.
//
// Where the departed are dropped, a piece is the live nodes that can reach each other, and its mean
// is that of their readings. Where they are kept, the pieces and their means are those before any fault.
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
	// component gives each node's piece before any fault.
	component []int32
	// majority is nil until HasMajority has been asked about the present pieces.
	majority *bool
}

// New returns the truth before any fault.
func New(s *scenario.Scenario) *Truth {
	t := &Truth{scenario: s, Readings: s.Values, Down: make([]bool, s.Nodes()), Alive: s.Nodes()}
	if len(s.Readings) > 0 {
		t.Readings = slices.Clone(s.Values)
	}
	t.component, t.Components = t.Reachable(-1)
	t.Piece, t.Means = t.component, MeansOf(t.Readings, t.component, t.Components)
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
	t.majority = nil
	if !t.scenario.KeepsDeparted {
		piece, pieces := t.Reachable(now)
		t.Piece, t.Means = piece, MeansOf(t.Readings, piece, pieces)
		return
	}
	t.Piece = slices.Clone(t.component)
	for node, down := range t.Down {
		if down {
			t.Piece[node] = Nowhere
		}
	}
}

// members gives the piece whose mean each node's reading is in, or Nowhere.
func (t *Truth) members() []int32 {
	if t.scenario.KeepsDeparted {
		return t.component
	}
	return t.Piece
}

// SetReading changes one. It returns the piece whose mean that moves, or Nowhere, and by how much.
func (t *Truth) SetReading(node int32, reading float64) (piece int32, shift float64) {
	piece = t.members()[node]
	if piece != Nowhere {
		shift = (reading - t.Readings[node]) / float64(t.Means[piece].Nodes)
		t.Means[piece].move(shift)
	}
	t.Readings[node] = reading
	return piece, shift
}

// Refresh works the means out afresh, since each move of one rounds a little.
func (t *Truth) Refresh() { t.Means = MeansOf(t.Readings, t.members(), len(t.Means)) }

// Whole is the true mean over all pieces together.
func (t *Truth) Whole() Mean {
	if len(t.Means) == 1 {
		return t.Means[0]
	}
	return MeanOf(t.Readings, t.members())
}

// HasMajority reports whether, in each piece of the network before any fault, over half of the nodes are alive and in one piece.
func (t *Truth) HasMajority() bool {
	if t.majority != nil {
		return *t.majority && t.Alive > 0
	}
	inComponent, inPiece, inLargestPiece := make([]int, t.Components), make([]int, len(t.Means)), make([]int, t.Components)
	for node, component := range t.component {
		inComponent[component]++
		if piece := t.Piece[node]; piece != Nowhere {
			inPiece[piece]++
			inLargestPiece[component] = max(inLargestPiece[component], inPiece[piece])
		}
	}
	t.majority = new(slices.EqualFunc(inLargestPiece, inComponent, func(joined, all int) bool { return 2*joined > all }))
	return t.HasMajority()
}
