package failure

import "time"

// watched is what a detector knows of one neighbour.
type watched struct {
	// key is the neighbour plus one, or 0 in an empty slot.
	key       int32
	suspected bool
	heard     time.Duration
}

// table is a hash table of neighbours, with linear probing. Every packet needs a lookup, and in a
// large network each costs a cache miss. A map or a sorted list would cost several.
type table struct {
	// slots number a power of two, and at most three quarters are used.
	slots []watched
	used  int
}

// slot returns the neighbour's, or the empty one that it would take.
func (t *table) slot(neighbour int) *watched {
	mask := uint32(len(t.slots) - 1)
	at := uint32(neighbour) * 0x9e3779b1 >> 7 & mask
	for t.slots[at].key != 0 && t.slots[at].key != int32(neighbour)+1 {
		at = (at + 1) & mask
	}
	return &t.slots[at]
}

// find returns nil for a neighbour that is not in the table.
func (t *table) find(neighbour int) *watched {
	if t.used == 0 {
		return nil
	}
	if w := t.slot(neighbour); w.key != 0 {
		return w
	}
	return nil
}

// add takes a neighbour that is not in the table.
func (t *table) add(neighbour int, heard time.Duration) {
	t.used++
	if old := t.slots; 4*t.used > 3*len(old) {
		t.slots = make([]watched, max(2*len(old), 8))
		for _, w := range old {
			if w.key != 0 {
				*t.slot(int(w.key) - 1) = w
			}
		}
	}
	*t.slot(neighbour) = watched{key: int32(neighbour) + 1, heard: heard}
}
