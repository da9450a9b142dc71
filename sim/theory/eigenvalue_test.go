package theory_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sample-greedy-gossip/sgg/internal/sharedtest"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
	"github.com/sample-greedy-gossip/sgg/sim/theory"
)

func wantGap(t *testing.T, name string, graph *network.Graph, want float64) {
	t.Helper()
	if got := must(theory.SpectralGap(t.Context(), graph)); math.Abs(got-want) > 1e-6*want {
		t.Errorf("%s: the gap is %.8g, want %.8g", name, got, want)
	}
}

func TestTheGapIsThatOfTheMeanOfAllUpdateMatrices(t *testing.T) {
	for _, topology := range []string{"rgg", "grid", "torus", "path", "star", "erdos-renyi", "small-world", "scale-free"} {
		for _, nodes := range []int{9, 36, 100} {
			graph := draw(network.Spec{Topology: topology, Nodes: nodes}, uint64(nodes)).Graph
			mean := mat.NewSymDense(nodes, nil)
			for s := range nodes {
				mean.SetSym(s, s, mean.At(s, s)+1)
				for _, neighbour := range graph.Neighbours(s) {
					u, half := int(neighbour), 0.5/float64(nodes*len(graph.Neighbours(s)))
					mean.SetSym(s, s, mean.At(s, s)-half)
					mean.SetSym(u, u, mean.At(u, u)-half)
					mean.SetSym(s, u, mean.At(s, u)+half)
				}
			}
			var dense mat.EigenSym
			dense.Factorize(mean, false)
			wantGap(t, topology, graph, 1-dense.Values(nil)[nodes-2])
		}
	}
}

func TestTheGapHasItsClosedForms(t *testing.T) {
	for _, nodes := range []int{3, 4, 50, 3000} {
		n := float64(nodes)
		for topology, want := range map[string]float64{"ring": 2 * math.Pow(math.Sin(math.Pi/n), 2) / n, "star": 0.5 / (n - 1), "complete": 1 / (n - 1)} {
			if topology != "complete" || nodes <= 50 {
				wantGap(t, topology+strconv.Itoa(nodes), draw(network.Spec{Topology: topology, Nodes: nodes}, 1).Graph, want)
			}
		}
	}
	wantGap(t, "pieces", must(network.Numbered(4, [][2]int{{0, 1}, {2, 3}})), 0)
}

func TestTheGapOfRealNetworksIsNumPys(t *testing.T) {
	folder := sharedtest.Path(t, "data")
	expected := must(os.ReadFile(filepath.Join(folder, "EXPECTED.tsv")))
	checked := 0
	for line := range strings.Lines(string(expected)) {
		cells := strings.Split(line, "\t")
		want, err := strconv.ParseFloat(strings.TrimSpace(cells[len(cells)-1]), 64)
		if err != nil {
			continue // the header, or a network in pieces
		}
		config, words := sim.Config{Spec: network.Spec{Field: "random"}}, strings.Fields(cells[0])
		words[1] = filepath.Join(folder, words[1])
		for i := 0; i < len(words); i += 2 {
			must(0, config.Set(strings.TrimPrefix(words[i], "--"), words[i+1]))
		}
		wantGap(t, cells[0], draw(config.Spec, 1).Graph, want)
		checked++
	}
	if checked < 14 {
		t.Errorf("only %d networks were checked", checked)
	}
}

func TestTheGapCanBeInterrupted(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := theory.SpectralGap(ended, draw(network.Spec{}, 1).Graph); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
}
