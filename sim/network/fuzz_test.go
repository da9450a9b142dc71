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
		wantSoundOrRefused(t, spec, files{"file": content})
	})
}

// wantSoundOrRefused returns the network, or nil if it was refused.
func wantSoundOrRefused(t *testing.T, spec network.Spec, f files) *network.Instance {
	t.Helper()
	source, err := network.Load(spec, f.opener())
	var in *network.Instance
	if err == nil {
		in, err = source.Inspect(1)
	}
	if err != nil {
		if !errors.Is(err, input.ErrBad) || strings.Contains(err.Error(), "\x1b") {
			t.Fatalf("got %q, want plain bad input", err)
		}
		return nil
	}
	if notes := allSaid(in); strings.Contains(notes, "\x1b") {
		t.Fatalf("the notes have an escape: %q", notes)
	}
	wantSimple(t, in.Graph)
	if _, err := in.Write(io.Discard, "csv"); err != nil {
		t.Fatal(err)
	}
	return in
}

func FuzzAnyGraph(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file"},
		"4 3\n1 2\n2 3 # c\n3 4 {}\n", "Title\n\nsource;target;type\n-;-\n\"a\"\"\";'=1;Directed\n", "sep=|\nn_a|n_b\n1E+00|\x1b\n",
		",a,b\na,0,1\nb,1,\n", "0 1 1\n1 0 0\n1 0 0\n", "\xff\xfea\x00 \x00b\x00", gzipped("a -> b"),
		"3 2\n2\n1 3\n2\n", "a;b;c\nb;a\nc;a\n", "Id,Label\n1,a\n")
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

func FuzzAdjacencyList(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file", Format: "adjlist"}, "# c\n0 1 2\n1 2\n2\n", "node;neighbours\na;b;;\"c\"\nb\n", "1: 2, 3\n2 : 1\n3:\n")
}

func FuzzMETIS(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file", Format: "metis"}, "% c\n4 2\n2\n1 3\n2\n\n", "2 1 111 2\n1 5 6 2 9\n1 5 6 1 9\n")
}

func FuzzPajek(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file", Format: "pajek"},
		"*Network n\n*Vertices 3\n1 \"a \\\"b\" 0.1 0.2 box k v\n*Arcs :1\n1 2 1\n*Edgeslist\n2 -3 1\n*Partition p\n*Vertices 3\n1\n", "*vertices 3 1\n*matrix\n0 1\n")
}

func FuzzGEXF(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file", Format: "gexf", Column: "x", Missing: "drop"},
		`<gexf><graph mode="dynamic"><attributes class="node"><attribute id="k" title="x"><default>1</default></attribute></attributes><nodes>`+
			`<node id="a" label="b"><attvalues><attvalue for="k" value="NA"/></attvalues><position x="1" y="2"/></node><node id="b"/></nodes><edges><edge source="a" target="b"/></edges></graph></gexf>`)
}

func FuzzNPY(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file", Format: "npy"}, npy("<f8", "2, 2", []float64{0, 1, 1, 0}), npy("|b1", "1, 1", []bool{true}), npy(">f2", "1, 1", []uint16{1}))
}

func FuzzNPZ(f *testing.F) {
	fuzzFile(f, network.Spec{Graph: "file", Format: "npz"}, npz(sparsePaths["csr"]), npz(files{"a": npy("|u1", "1, 1", []uint8{1})}))
}

// FuzzSparseMatrix changes the arrays within an archive, whose checksums would stop most of FuzzNPZ's changes.
func FuzzSparseMatrix(f *testing.F) {
	for _, arrays := range sparsePaths {
		f.Add(arrays["format"], arrays["shape"], arrays["data"], arrays["indices"]+arrays["row"]+arrays["offsets"]+arrays["coords"], arrays["indptr"]+arrays["col"], arrays["coords"] != "")
	}
	f.Fuzz(func(t *testing.T, format, shape, data, first, second string, hasCoords bool) {
		arrays := files{"format": format, "shape": shape, "data": data, "indices": first, "row": first, "offsets": first, "indptr": second, "col": second}
		if hasCoords {
			arrays["coords"] = first
		}
		wantSoundOrRefused(t, network.Spec{Graph: "file"}, files{"file": npz(arrays)})
	})
}

func FuzzPositions(f *testing.F) {
	fuzzFile(f, network.Spec{Positions: "file", Range: 2},
		"id;x (m);y;z\n;m;m;m\na;1,5;2;0\nb;1.234,5;−2;1\nTotal;1236;0;1\n", "# lat lon\n1 2\n3 4\n", "1 0 0\n2 5 5\n", "row,code,lat,n,lon,e\n1,7,48°06'00.5\",N,3d06m,W\n", "a,1N,2:30E\n")
}

func FuzzValues(f *testing.F) {
	fuzzFile(f, network.Spec{Topology: "ring", Nodes: 2, Values: "file"}, "node,room,t\n0,a,1.5\n1,b,\"1,234\"\n2,c,NaN\n", "0 1\n1 2\n")
}

func FuzzPositionsWithValues(f *testing.F) {
	f.Add("row,code,town,x,y\n1,2,a,0,0\n2,1,b,1,0\n", ",code,dew,value\n0,1,mq,-999\n1,2,,3\n")
	f.Fuzz(func(t *testing.T, positions, values string) {
		wantSoundOrRefused(t, network.Spec{Positions: "p", Range: 2, Values: "v", Missing: "drop", MissingMarks: "-999,9"}, files{"p": positions, "v": values})
	})
}
