package network_test

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

var (
	edgeListFormats = []string{"edgelist", "csv", "tsv"}
	richFormats     = []string{"graphml", "gml", "json", "dot"}
)

func write(t testing.TB, in *network.Instance, format string) (content string, notes []string) {
	t.Helper()
	var written strings.Builder
	notes, err := in.Write(&written, format)
	if err != nil {
		t.Fatal(err)
	}
	return written.String(), notes
}

func TestWrittenNetworksReadBackTheSame(t *testing.T) {
	awkward := []string{
		" pad ", "#1", "%", "'=1", "'t Zand", "(a", "(b)", "*)", "-3", "=1+1", "C:\\new", "\x1b[31mred", "a\nb", "a b", "a,b", "a;b",
		"graph", "node", "say \"hi\"", "source", "target", "x&amp;<y>", "{'a'}", "é", "東京\u202e", "\u0085",
	}
	slices.Sort(awkward)
	var chain [][2]int
	for node := range len(awkward) - 1 {
		chain = append(chain, [2]int{node, node + 1})
	}
	named, err := network.New(awkward, chain)
	if err != nil {
		t.Fatal(err)
	}
	for name, in := range map[string]*network.Instance{
		"rgg":        inspect(t, network.Spec{Nodes: 30}, nil),
		"two nodes":  inspect(t, network.Spec{Topology: "star", Nodes: 2}, nil),
		"awkward":    {Graph: named, Values: make([]float64, len(awkward))},
		"geographic": inspect(t, network.Spec{Positions: "p", Range: 500, Column: "t"}, files{"p": "id,lat,lon,t\na,1,2,1e-7\nb,3,4,1e200\n"}),
		"in space":   inspect(t, network.Spec{Positions: "p", Range: 9}, files{"p": "a 1 2 3\nb 4 5 6\n"}),
	} {
		for _, format := range slices.Concat(edgeListFormats, richFormats) {
			t.Run(name+"/"+format, func(t *testing.T) {
				content, _ := write(t, in, format)
				if strings.ContainsAny(content, "\x1b\u202e\u0085") {
					t.Errorf("a terminal would act on %q", content)
				}
				spec, rich := network.Spec{Graph: "net"}, slices.Contains(richFormats, format)
				if rich {
					spec.Column = "value"
				}
				back := inspect(t, spec, files{"net": content})
				if sketch(back.Graph) != sketch(in.Graph) || len(back.Notes) > 0 {
					t.Errorf("got %q with notes %q, want %q", sketch(back.Graph), back.Notes, sketch(in.Graph))
				}
				if rich && (!slices.Equal(back.Values, in.Values) || !slices.Equal(back.Graph.Positions(), in.Graph.Positions()) || back.Graph.Geographic() != in.Graph.Geographic()) {
					t.Errorf("got %v at %v, want %v at %v", back.Values, back.Graph.Positions(), in.Values, in.Graph.Positions())
				}
			})
		}
	}
}

func TestIsolatedNodesAreKeptOrWarnedOf(t *testing.T) {
	in := inspect(t, network.Spec{Graph: "net"}, files{"net": "graph { a -- b; c }"})
	for _, format := range edgeListFormats {
		_, notes := write(t, in, format)
		wantWords(t, strings.Join(notes, "\n"), "isolated", `"c"`)
	}
	for _, format := range richFormats {
		content, notes := write(t, in, format)
		if got := sketch(inspect(t, network.Spec{Graph: "net"}, files{"net": content}).Graph); got != "a-b c" || notes != nil {
			t.Errorf("%s: got %q with notes %q", format, got, notes)
		}
	}
}

type fullDisk struct{}

var errFull = errors.New("no space")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWriteReportsFailure(t *testing.T) {
	in := inspect(t, network.Spec{Graph: "net"}, files{"net": `a b\`})
	if _, err := in.Write(fullDisk{}, "gml"); !errors.Is(err, errFull) {
		t.Errorf("a full disk gave %v", err)
	}
	for _, format := range []string{"dot", "mtx", ""} {
		if _, err := in.Write(fullDisk{}, format); !errors.Is(err, input.ErrBad) {
			t.Errorf("%q gave %v", format, err)
		}
	}
}

func TestJSONHasTheKeysOfOldAndNewNetworkX(t *testing.T) {
	content, _ := write(t, inspect(t, network.Spec{Topology: "ring", Nodes: 3}, nil), "json")
	var lists struct {
		Links, Edges []struct{ Source, Target string }
	}
	if err := json.Unmarshal([]byte(content), &lists); err != nil || len(lists.Links) != 3 || !slices.Equal(lists.Links, lists.Edges) {
		t.Errorf("got %v, %v", lists, err)
	}
}

func TestNamesThatNetworkXWouldCutAreWarnedOf(t *testing.T) {
	for _, name := range []string{"New York", "a#b"} {
		in := inspect(t, network.Spec{Graph: "net"}, files{"net": `graph { a -- "` + name + `" }`})
		_, notes := write(t, in, "edgelist")
		wantWords(t, strings.Join(notes, "\n"), name, "read_edgelist", ".csv")
		if _, notes := write(t, in, "csv"); notes != nil {
			t.Error(notes)
		}
	}
}
