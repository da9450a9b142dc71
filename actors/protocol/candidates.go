package protocol

// Candidates is a set of neighbours with their values, for a greedy choice. The furthest from
// any value is the lowest or the highest, so it keeps only those. The zero value is empty.
type Candidates struct {
	low, high       float64
	lowest, highest int32
	count           int32
}

// Add adds a neighbour.
func (c *Candidates) Add(neighbour int, value float64) {
	if c.count == 0 || value < c.low || value == c.low && int32(neighbour) < c.lowest {
		c.low, c.lowest = value, int32(neighbour)
	}
	if c.count == 0 || value > c.high || value == c.high && int32(neighbour) < c.highest {
		c.high, c.highest = value, int32(neighbour)
	}
	c.count++
}

// Len is how many were added.
func (c *Candidates) Len() int { return int(c.count) }

// Furthest is the paper's t*: the one whose value differs most from own. Equal gaps go to the
// lowest index.
func (c *Candidates) Furthest(own float64) int {
	below, above := own-c.low, c.high-own
	if below > above || below == above && c.lowest < c.highest {
		return int(c.lowest)
	}
	return int(c.highest)
}
