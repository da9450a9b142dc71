// Package placement splits a network into equal parts with few links between them. It imports
// nothing of the project.
package placement

// Among returns the part of each node. The parts' sizes differ by one at most. It halves the
// network again and again, each time across a breadth-first sweep from a far end (George and Liu,
// 1979), which takes time in proportion to the links and the logarithm of the parts.
func Among(parts, nodes int, neighbours func(node int) []int32) []int32 {
	d := divider{neighbours: neighbours, parts: parts, part: make([]int32, nodes), seen: make([]int, nodes)}
	all := make([]int32, nodes)
	for node := range all {
		all[node] = int32(node)
	}
	d.halve(all, 0, parts)
	return d.part
}

type divider struct {
	neighbours func(int) []int32
	parts      int
	// part is, for a node not yet settled, the first of the parts that it may end in.
	part []int32
	// seen is the last sweep that reached each node.
	seen   []int
	sweeps int
}

// halve shares the group among the parts from first up to end.
func (d *divider) halve(group []int32, first, end int) {
	if end-first < 2 || len(group) == 0 {
		return
	}
	start := group[0]
	for range 3 {
		var reached int
		group, reached = d.sweep(start, group)
		start = group[reached-1]
	}
	middle := (first + end) / 2
	size := d.nodesBefore(middle) - d.nodesBefore(first)
	for _, node := range group[size:] {
		d.part[node] = int32(middle)
	}
	d.halve(group[:size], first, middle)
	d.halve(group[size:], middle, end)
}

func (d *divider) nodesBefore(part int) int { return part * len(d.part) / d.parts }

// sweep orders the group breadth first, piece by piece, and says how large the start's piece is.
func (d *divider) sweep(start int32, group []int32) (order []int32, reached int) {
	d.sweeps++
	order = d.spread(make([]int32, 0, len(group)), start)
	reached = len(order)
	for _, node := range group {
		if d.seen[node] != d.sweeps {
			order = d.spread(order, node)
		}
	}
	return order, reached
}

func (d *divider) spread(order []int32, start int32) []int32 {
	d.seen[start], order = d.sweeps, append(order, start)
	for next := len(order) - 1; next < len(order); next++ {
		for _, other := range d.neighbours(int(order[next])) {
			if d.seen[other] != d.sweeps && d.part[other] == d.part[start] {
				d.seen[other], order = d.sweeps, append(order, other)
			}
		}
	}
	return order
}
