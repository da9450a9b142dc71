package exchange

// totals are one node's running totals on one link. A reply carries the total and not the delta,
// so a lost, repeated or late one does no harm. At all times
//
//	value = reading + the sum, over the links that are not suspected, of net().
type totals struct {
	// taken is all that this node has taken from the neighbour, up to the neighbour's exchange `applied`.
	taken float64
	// given is the newest such total that the neighbour has reported.
	given   float64
	applied uint32
}

// isNew reports whether the neighbour's exchange has yet to be applied.
func (t *totals) isNew(id uint32) bool { return id > t.applied }

// take applies a new exchange. It returns the delta as the total's rounding leaves it, so that both ends move alike.
func (t *totals) take(id uint32, delta float64) (taken float64) {
	total := t.taken + delta
	taken = total - t.taken
	t.taken, t.applied = total, id
	return taken
}

// give accepts the neighbour's newest total, and returns what this node has yet to give up.
func (t *totals) give(total float64) (owed float64) {
	owed = total - t.given
	t.given = total
	return owed
}

// net is all that the node has gained over the link.
func (t *totals) net() float64 { return t.taken - t.given }
