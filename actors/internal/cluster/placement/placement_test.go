package placement

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func divided(parts, nodes int, links [][2]int) (sizes []int, cut int) {
	neighbours := make([][]int32, nodes)
	for _, link := range links {
		neighbours[link[0]] = append(neighbours[link[0]], int32(link[1]))
		neighbours[link[1]] = append(neighbours[link[1]], int32(link[0]))
	}
	part := Among(parts, nodes, func(node int) []int32 { return neighbours[node] })
	sizes = make([]int, parts)
	for _, p := range part {
		sizes[p]++
	}
	for _, link := range links {
		if part[link[0]] != part[link[1]] {
			cut++
		}
	}
	return sizes, cut
}

func TestPartsAreEqualOnAnyNetwork(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		nodes, parts := rapid.IntRange(1, 60).Draw(t, "nodes"), rapid.IntRange(1, 9).Draw(t, "parts")
		links := rapid.SliceOf(rapid.Custom(func(t *rapid.T) [2]int {
			return [2]int{rapid.IntRange(0, nodes-1).Draw(t, "a"), rapid.IntRange(0, nodes-1).Draw(t, "b")}
		})).Draw(t, "links")
		if sizes, _ := divided(parts, nodes, links); slices.Max(sizes)-slices.Min(sizes) > 1 {
			t.Fatalf("sizes %v", sizes)
		}
	})
}

// The nodes are numbered out of order, so that splitting by index would cut most links.
func TestNeighboursStayTogether(t *testing.T) {
	const side, nodes = 30, 900
	scrambled := func(node int) int { return (node*367 + 11) % nodes }
	var path, grid [][2]int
	for node := range nodes - 1 {
		path = append(path, [2]int{scrambled(node), scrambled(node + 1)})
		if node%side < side-1 {
			grid = append(grid, path[node])
		}
		if node+side < nodes {
			grid = append(grid, [2]int{scrambled(node), scrambled(node + side)})
		}
	}
	if _, cut := divided(5, nodes, path); cut != 4 {
		t.Errorf("a path in five has %d links cut, want 4", cut)
	}
	// The best is two straight cuts. A diagonal one crosses twice as many links.
	if _, cut := divided(4, nodes, grid); cut > 2*2*side {
		t.Errorf("a grid in four has %d links cut, want at most %d", cut, 2*2*side)
	}
}
