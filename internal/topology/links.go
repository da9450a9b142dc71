package topology

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// linkFinder is the Feed of nodes that move. It finds the exact times at which pairs cross the
// range. It works in steps, which only limit the pairs that it must look at, and move no crossing.
type linkFinder struct {
	walkers      []walker
	radioRange   float64
	squaredRange float64
	step, now    time.Duration
	// room is how many more links may begin. Once it is below 0 the finder gives up, and has no changes.
	room int

	// fixes holds every node's path during the present step, and areas says where each one is.
	fixes   []Fix
	areas   []area
	changes []Change
}

// area is the rectangle that a node stays in during a step.
type area struct {
	left, right, bottom, top float64
	node                     int32
	// first and end delimit its fixes.
	first, end int32
}

func newLinkFinder(walkers []walker, radioRange float64, step time.Duration) *linkFinder {
	return &linkFinder{walkers: walkers, radioRange: radioRange, squaredRange: radioRange * radioRange, step: step, room: math.MaxInt}
}

// Next covers one step.
func (f *linkFinder) Next() (changes []Change, completeBefore time.Duration) {
	from, until := f.now, f.now+f.step
	f.fixes, f.areas, f.changes = f.fixes[:0], f.areas[:0], f.changes[:0]
	for node := range f.walkers {
		f.trace(int32(node), from, until)
	}
	slices.SortFunc(f.areas, func(a, b area) int { return cmp.Or(cmp.Compare(a.left, b.left), cmp.Compare(a.node, b.node)) })
	// The margin keeps rounding from hiding a pair that is linked.
	reach := f.radioRange * (1 + 1e-6)
	for i := range f.areas {
		a := &f.areas[i]
		right, bottom, top := a.right+reach, a.bottom-reach, a.top+reach
		for j := i + 1; j < len(f.areas) && f.areas[j].left <= right; j++ {
			if b := &f.areas[j]; min(top-b.bottom, b.top-bottom) >= 0 {
				f.follow(a, b)
				if f.room < 0 {
					return nil, Never
				}
			}
		}
	}
	f.now = until
	return f.sorted(from), until
}

// trace notes a node's path for as much of the step as it is present.
func (f *linkFinder) trace(node int32, from, until time.Duration) {
	w := &f.walkers[node]
	from, until = max(from, w.appears), min(until, w.leaves)
	if from >= until {
		return
	}
	for w.to.At <= from {
		w.advance()
	}
	first := len(f.fixes)
	f.fixes = append(f.fixes, Fix{from, between(&w.from, &w.to, from)})
	for w.to.At < until {
		f.fixes = append(f.fixes, w.to)
		w.advance()
	}
	f.fixes = append(f.fixes, Fix{until, between(&w.from, &w.to, until)})
	a := area{left: math.Inf(1), right: math.Inf(-1), bottom: math.Inf(1), top: math.Inf(-1), node: node, first: int32(first), end: int32(len(f.fixes))}
	for _, fix := range f.fixes[first:] {
		a.left, a.right = min(a.left, fix.Place[0]), max(a.right, fix.Place[0])
		a.bottom, a.top = min(a.bottom, fix.Place[1]), max(a.top, fix.Place[1])
	}
	f.areas = append(f.areas, a)
}

// follow finds the changes of one pair during the step. Whether two nodes are linked at a fix or at the
// end of a step depends only on their places then, so the changes of a pair always alternate.
func (f *linkFinder) follow(a, b *area) {
	pathA, pathB := f.fixes[a.first:a.end], f.fixes[b.first:b.end]
	now, end := max(pathA[0].At, pathB[0].At), min(pathA[len(pathA)-1].At, pathB[len(pathB)-1].At)
	if now >= end {
		return
	}
	pair := Change{A: min(a.node, b.node), B: max(a.node, b.node)}
	gapAt := func(at time.Duration) Point {
		for pathA[1].At < at {
			pathA = pathA[1:]
		}
		for pathB[1].At < at {
			pathB = pathB[1:]
		}
		return difference(between(&pathA[0], &pathA[1], at), between(&pathB[0], &pathB[1], at))
	}
	nextFix := func(path []Fix) time.Duration {
		if path[1].At > now {
			return path[1].At
		}
		return path[2].At
	}
	walkerA, walkerB := &f.walkers[a.node], &f.walkers[b.node]
	gap := gapAt(now)
	if now == max(walkerA.appears, walkerB.appears) && f.inRange(gap) {
		f.add(pair, now, true)
	}
	for now < end {
		next := min(nextFix(pathA), nextFix(pathB))
		nextGap := gapAt(next)
		f.cross(pair, now, next, gap, nextGap)
		now, gap = next, nextGap
	}
	if end == min(walkerA.leaves, walkerB.leaves) && f.inRange(gap) {
		f.add(pair, end, false)
	}
}

func (f *linkFinder) inRange(gap Point) bool { return squaredLength(gap) <= f.squaredRange }

// cross adds the changes of a pair whose gap goes in a straight line from one vector to another.
func (f *linkFinder) cross(pair Change, from, until time.Duration, first, last Point) {
	wasLinked, isLinked := f.inRange(first), f.inRange(last)
	if wasLinked && isLinked {
		return
	}
	// The gap is shortest at the share `nearest` of the way, and within range for `half` to either side of that.
	way := difference(last, first)
	length := squaredLength(way)
	nearest := -dot(first, way) / length
	if !wasLinked && !isLinked && !(nearest > 0 && nearest < 1) {
		return
	}
	var shortest Point
	for axis := range shortest {
		shortest[axis] = first[axis] + float64(nearest*way[axis])
	}
	half := math.Sqrt(max(f.squaredRange-squaredLength(shortest), 0) / length)
	timeAt := func(share float64) time.Duration {
		return min(max(from+time.Duration(math.Round(min(max(share, 0), 1)*float64(until-from))), from), until)
	}
	enters, exits := timeAt(nearest-half), timeAt(nearest+half)
	if !wasLinked && (isLinked || enters < exits) {
		f.add(pair, enters, true)
	}
	if !isLinked && (wasLinked || enters < exits) {
		f.add(pair, exits, false)
	}
}

func (f *linkFinder) add(pair Change, at time.Duration, up bool) {
	pair.At, pair.Up = at, up
	if up {
		f.room--
	}
	f.changes = append(f.changes, pair)
}

// sorted returns the step's changes in order of time. Those at one instant stay in the order found.
// It deals them into about as many bins as there are changes first, which leaves little to sort.
func (f *linkFinder) sorted(from time.Duration) []Change {
	width := f.step/time.Duration(len(f.changes)+1) + 1
	ends := make([]int32, len(f.changes)+3)
	for i := range f.changes {
		ends[(f.changes[i].At-from)/width+1]++
	}
	for bin := 1; bin < len(ends); bin++ {
		ends[bin] += ends[bin-1]
	}
	sorted := make([]Change, len(f.changes))
	for _, change := range f.changes {
		bin := (change.At - from) / width
		sorted[ends[bin]] = change
		ends[bin]++
	}
	start := int32(0)
	for _, end := range ends {
		if end-start > 1 {
			slices.SortStableFunc(sorted[start:end], byTime)
		}
		start = end
	}
	return sorted
}

func difference(a, b Point) Point { return Point{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

// The conversions forbid a fused multiply-add, which rounds differently.
func dot(a, b Point) float64 { return float64(a[0]*b[0]) + float64(a[1]*b[1]) + float64(a[2]*b[2]) }

func squaredLength(a Point) float64 { return dot(a, a) }
