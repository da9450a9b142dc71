package truth

import "time"

// This file keeps the pieces up to date by looking only near each crash and recovery.

// join puts a node that has recovered in the largest piece that it touches, with all the others that it touches.
func (t *Truth) join(node int32, now time.Duration, move Mover) {
	largest := int32(Nowhere)
	for _, next := range t.scenario.Neighbours(int(node)) {
		if piece := t.Piece[next]; t.linked(node, next, now) && (largest == Nowhere || t.Means[piece].Nodes > t.Means[largest].Nodes) {
			largest = piece
		}
	}
	if largest == Nowhere {
		largest = t.newPiece()
	}
	move(node, largest)
	for stack := []int32{node}; len(stack) > 0; {
		node, stack = stack[len(stack)-1], stack[:len(stack)-1]
		for _, next := range t.scenario.Neighbours(int(node)) {
			if t.Piece[next] != largest && t.linked(node, next, now) {
				move(next, largest)
				stack = append(stack, next)
			}
		}
	}
}

func (t *Truth) linked(node, neighbour int32, now time.Duration) bool {
	return t.Piece[neighbour] != Nowhere && !t.scenario.Faults.Cuts(node, neighbour, now, now)
}

func (t *Truth) newPiece() int32 {
	t.Means = append(t.Means, Mean{})
	return int32(len(t.Means) - 1)
}

// search is a breadth-first search from one neighbour of a crashed node.
type search struct {
	// joined is the index of the search that this one has met and become part of, or its own.
	joined   int32
	frontier []int32
	// piece is set once the search has found all of a piece.
	piece int32
}

// leave takes a crashed node out of its piece, which may fall apart. It searches from all the node's neighbours
// in turns, until at most one search goes on. So it visits the small pieces only, and in a dense network just the neighbourhood.
func (t *Truth) leave(node int32, now time.Duration, move Mover) {
	move(node, Nowhere)
	if t.foundBy == nil {
		t.foundBy = make([]int32, len(t.Piece))
	}
	var searches []search
	var visited, going []int32
	for _, next := range t.scenario.Neighbours(int(node)) {
		if t.linked(node, next, now) {
			own := int32(len(searches))
			searches, visited, going = append(searches, search{own, []int32{next}, Nowhere}), append(visited, next), append(going, own)
			t.foundBy[next] = own + 1
		}
	}
	for remaining := len(going); remaining > 1; going = going[1:] {
		own := going[0]
		s := &searches[own]
		switch {
		case s.joined != own:
		case len(s.frontier) == 0:
			s.piece = t.newPiece()
			remaining--
		default:
			var met int
			visited, met = t.widen(searches, own, visited, now)
			remaining, going = remaining-met, append(going, own)
		}
	}
	for _, found := range visited {
		if piece := searches[root(searches, t.foundBy[found]-1)].piece; piece != Nowhere {
			move(found, piece)
		}
		t.foundBy[found] = 0
	}
}

// widen takes one step of a search, and takes over the others that it meets.
func (t *Truth) widen(searches []search, own int32, visited []int32, now time.Duration) (_ []int32, met int) {
	s := &searches[own]
	node := s.frontier[0]
	s.frontier = s.frontier[1:]
	for _, next := range t.scenario.Neighbours(int(node)) {
		if !t.linked(node, next, now) {
			continue
		}
		if t.foundBy[next] == 0 {
			t.foundBy[next], s.frontier, visited = own+1, append(s.frontier, next), append(visited, next)
		} else if other := &searches[root(searches, t.foundBy[next]-1)]; other != s {
			if len(other.frontier) > len(s.frontier) {
				s.frontier, other.frontier = other.frontier, s.frontier
			}
			s.frontier, other.joined, other.frontier = append(s.frontier, other.frontier...), own, nil
			met++
		}
	}
	return visited, met
}

func root(searches []search, at int32) int32 {
	for searches[at].joined != at {
		searches[at].joined = searches[searches[at].joined].joined
		at = searches[at].joined
	}
	return at
}
