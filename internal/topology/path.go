package topology

import "time"

// Point is a place in space.
type Point = [3]float64

// Fix is where a node is at one time. From one fix to the next it moves in a straight line, at constant speed.
type Fix struct {
	At    time.Duration
	Place Point
}

// between is the place at a time from one fix to the next. At the time of either it is exactly that fix's place.
func between(from, to *Fix, at time.Duration) Point {
	switch {
	case at <= from.At:
		return from.Place
	case at >= to.At:
		return to.Place
	}
	share := float64(at-from.At) / float64(to.At-from.At)
	var place Point
	for axis := range place {
		place[axis] = from.Place[axis] + float64(share*(to.Place[axis]-from.Place[axis]))
	}
	return place
}

// walker goes along one node's fixes.
type walker struct {
	// The present time lies between from and to. After the last fix, to is at Never.
	from, to Fix
	// next returns the fix after to, or false if there is none.
	next func() (Fix, bool)
	// The node is present from appears until leaves.
	appears, leaves time.Duration
}

func (w *walker) advance() {
	w.from = w.to
	fix, more := w.next()
	if !more {
		fix = Fix{Never, w.from.Place}
	}
	w.to = fix
}

// Follower gives the nodes' positions as time goes on.
type Follower struct{ walkers []walker }

// Place returns where a node is, and whether it is present. For one node, the times must not fall.
func (f *Follower) Place(node int, at time.Duration) (place Point, present bool) {
	w := &f.walkers[node]
	for w.to.At < at {
		w.advance()
	}
	return between(&w.from, &w.to, at), w.appears <= at && at <= w.leaves
}
