// Package csr holds a simple undirected graph in compressed sparse rows, and the limits on its
// size. Of the project it may import only internal/input.
package csr

import (
	"slices"

	"github.com/sample-greedy-gossip/sgg/internal/input"
)

// The largest network. Links count as they are listed, before repeats are folded away.
const (
	MaxNodes = 10_000_000
	MaxLinks = 200_000_000
)

// CheckSize refuses a network past the limits. It takes floats so that no product overflows.
func CheckSize(nodes, links float64) error {
	switch {
	case nodes > MaxNodes:
		return input.Errorf("%.0f nodes are past the limit of %d; use a smaller network", nodes, MaxNodes)
	case links > MaxLinks:
		return input.Errorf("%.0f links are past the limit of %d; use a smaller or sparser network", links, MaxLinks)
	}
	return nil
}

// Adjacency lists each link under both of its nodes.
type Adjacency struct {
	Offsets    []int // node i's neighbours lie from Offsets[i] up to Offsets[i+1]
	Neighbours []int32
}

// Nodes counts the nodes.
func (a Adjacency) Nodes() int { return max(len(a.Offsets)-1, 0) }

// Of returns a node's neighbours, in ascending order.
func (a Adjacency) Of(node int) []int32 {
	end := a.Offsets[node+1]
	return a.Neighbours[a.Offsets[node]:end:end]
}

// Subgraph returns the given nodes, which must be in ascending order, and the links between them.
func (a Adjacency) Subgraph(nodes []int) Adjacency {
	renumbered := slices.Repeat([]int32{-1}, a.Nodes())
	most := 0
	for i, node := range nodes {
		renumbered[node] = int32(i)
		most += len(a.Of(node))
	}
	part := Adjacency{make([]int, len(nodes)+1), make([]int32, 0, most)}
	for i, node := range nodes {
		for _, neighbour := range a.Of(node) {
			if renumbered[neighbour] >= 0 {
				part.Neighbours = append(part.Neighbours, renumbered[neighbour])
			}
		}
		part.Offsets[i+1] = len(part.Neighbours)
	}
	return part
}
