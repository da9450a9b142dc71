package csr

// Forest holds sets of indices that can be joined. A set's root is its lowest member.
type Forest []int32

// NewForest puts each index in a set of its own.
func NewForest(size int) Forest {
	f := make(Forest, size)
	for i := range f {
		f[i] = int32(i)
	}
	return f
}

// Root returns the lowest member of an index's set.
func (f Forest) Root(i int32) int32 {
	for f[i] != i {
		f[i] = f[f[i]]
		i = f[i]
	}
	return i
}

// Join merges two sets, and reports whether they were apart.
func (f Forest) Join(i, j int32) bool {
	i, j = f.Root(i), f.Root(j)
	f[max(i, j)] = min(i, j)
	return i != j
}

// Components labels each node with its connected piece. Pieces are numbered from 0, in the
// order of their lowest nodes.
//
// A few links from each node join most of a network into one set, whose other links then need
// no look, as in the Afforest algorithm of Sutton, Ben-Nun and Barak (2018).
func (a Adjacency) Components() (labels []int32, count int) {
	sets := NewForest(a.Nodes())
	for node := range sets {
		if row := a.Of(node); len(row) > 0 {
			sets.Join(int32(node), row[0])
			sets.Join(int32(node), row[len(row)/2])
		}
	}
	for node := range sets {
		if sets.Root(int32(node)) != sets.Root(int32(len(sets)/2)) {
			for _, neighbour := range a.Of(node) {
				sets.Join(int32(node), neighbour)
			}
		}
	}
	// Each node's parent is lower, so it already has its label.
	labels = sets
	for node, parent := range sets {
		if int(parent) == node {
			labels[node] = int32(count)
			count++
		} else {
			labels[node] = labels[parent]
		}
	}
	return labels, count
}
