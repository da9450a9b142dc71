package network_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// fuzzFile checks that any content is either refused as bad input, or gives a sound network,
// and that no message would act on a terminal.
func fuzzFile(f *testing.F, spec network.Spec, seeds ...string) {
	f.Helper()
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		source, err := network.Load(spec, files{"file": content}.opener())
		var in *network.Instance
		if err == nil {
			in, err = source.Inspect(1)
		}
		if err != nil {
			if !errors.Is(err, input.ErrBad) || strings.Contains(err.Error(), "\x1b") {
				t.Fatalf("got %q, want plain bad input", err)
			}
			return
		}
		if notes := strings.Join(in.Notes, ""); strings.Contains(notes, "\x1b") {
			t.Fatalf("the notes have an escape: %q", notes)
		}
		wantSimple(t, in.Graph)
		if _, err := in.Write(io.Discard, "csv"); err != nil {
			t.Fatal(err)
		}
	})
}

func FuzzAnyGraph(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file"},
		"4 3\n1 2\n2 3 # c\n3 4 {}\n", "Title\n\nsource;target;type\n-;-\n\"a\"\"\";'=1;Directed\n", "sep=|\nn_a|n_b\n1E+00|\x1b\n",
		",a,b\na,0,1\nb,1,\n", "0 1 1\n1 0 0\n1 0 0\n", "\xff\xfea\x00 \x00b\x00", gzipped("a -> b"))
}

func FuzzMatrix(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file", Format: "matrix"}, "0,1\n1,0\n", "t\n;a;b\nb;0,5;0\na;0;1\n", "a 0 1\nb 1 0\n")
}

func FuzzMatrixMarket(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file", Format: "mtx"},
		"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 .5\n3 1 0\n", "%%MatrixMarket matrix array real skew-symmetric\n2 2\n1\n")
}

func FuzzGraphML(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file", Format: "graphml", Column: "x"},
		`<graphml><key id="k" attr.name="x"><default>1</default></key><graph><node id="a"><data key="k">2<Geometry x="1" y="2"/></data></node><node id="b"/><edge source="a" target="b"/></graph></graphml>`)
}

func FuzzGML(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file", Format: "gml"},
		"graph [ directed 1 # c\n node [ id 1 label \"&#x41;\" graphics [ x 1 y 2 ] ] node [ id 2 pos 1 pos 2 ] edge [ source 1 target 2 a [ b 1 ] ] ]")
}

func FuzzJSON(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file", Format: "json"},
		`{"directed":true,"nodes":[{"name":"a","data":{"pos":[1,2]}},{"name":"b"}],"links":[{"source":0,"target":1},["a","b"]]}`, `{"nodes":[1,"b"],"edges":[{"from":1,"to":"b"}]}`)
}

func FuzzDOT(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file", Format: "dot"},
		"strict digraph g { /* c */ node [pos=\"1,2\"]; a=b; a:n -> {b, <<i>c</i>>} -> subgraph s { \"d\\\"\" + \"e\" } [w=1e-3] // f\n}")
}

func FuzzPositions(f *testing.F) {
	fuzzFile(f, network.Spec{Positions: "file", Range: 2},
		"id;x (m);y;z\n;m;m;m\na;1,5;2;0\nb;1.234,5;−2;1\nTotal;1236;0;1\n", "# lat lon\n1 2\n3 4\n", "1 0 0\n2 5 5\n")
}

func FuzzValues(f *testing.F) {
	fuzzFile(f, network.Spec{Topology: "ring", Nodes: 2, Values: "file"}, "node,room,t\n0,a,1.5\n1,b,\"1,234\"\n2,c,NaN\n", "0 1\n1 2\n")
}
