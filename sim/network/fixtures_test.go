package network_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// files are contents by name; nil means the disk.
type files map[string]string

// opener gives each file once, as a pipe would.
func (f files) opener() input.Opener {
	if f == nil {
		return nil
	}
	opened := map[string]bool{}
	return func(name string) (io.ReadCloser, error) {
		content, found := f[name]
		if !found || opened[name] {
			return nil, fs.ErrNotExist
		}
		opened[name] = true
		return io.NopCloser(strings.NewReader(content)), nil
	}
}

func load(t testing.TB, spec network.Spec, f files) *network.Source {
	t.Helper()
	source, err := network.Load(spec, f.opener())
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func draw(t testing.TB, source *network.Source, seed uint64) *network.Instance {
	t.Helper()
	in, err := source.Draw(seed)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func inspect(t testing.TB, spec network.Spec, f files) *network.Instance {
	t.Helper()
	in, err := load(t, spec, f).Inspect(1)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// wantRefusal checks that a run would stop on bad input, with every one of the words.
func wantRefusal(t *testing.T, spec network.Spec, f files, words ...string) {
	t.Helper()
	source, err := network.Load(spec, f.opener())
	if err == nil {
		_, err = source.Draw(1)
	}
	if !errors.Is(err, input.ErrBad) {
		t.Fatalf("got %v, want bad input", err)
	}
	wantWords(t, err.Error(), words...)
}

func wantWords(t *testing.T, message string, words ...string) {
	t.Helper()
	for _, word := range words {
		if !strings.Contains(message, word) {
			t.Errorf("%q lacks %q", message, word)
		}
	}
}

// size gives nodes, edges and components.
func size(g *network.Graph) string {
	_, components := g.Components()
	return fmt.Sprint(g.Nodes(), g.Edges(), components)
}

// sketch spells out a graph in the order of its nodes: "a-b a-c d" has two links and an isolated node.
func sketch(g *network.Graph) string {
	var parts []string
	for node := range g.Nodes() {
		if len(g.Neighbours(node)) == 0 {
			parts = append(parts, g.Name(node))
		}
		for _, other := range g.Neighbours(node) {
			if node < int(other) {
				parts = append(parts, g.Name(node)+"-"+g.Name(int(other)))
			}
		}
	}
	return strings.Join(parts, " ")
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }
