package network_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/sim/network"
)

func TestMissingReadingsAreRefusedOrDropped(t *testing.T) {
	const triangle = "a b\nb c\nc a\n"
	inTable := network.Spec{Graph: "net", Values: "v"}
	for name, test := range map[string]struct {
		spec               network.Spec
		marks, net, values string
	}{
		"no row":           {inTable, "", triangle, "b,2\nc,3\n"},
		"blank":            {inTable, "", triangle, "node,t\na,\nb,2\nc,3\n"},
		"first, no header": {inTable, "", triangle, "a,hall,\nb,roof,2\nc,yard,3\n"},
		"unknown header":   {inTable, "", triangle, "Ort;Wert\na;mq\nb;2\nc;3\n"},
		"a word":           {inTable, "x, err", triangle, "a ERR\nb 2\nc 3\n"},
		"a number":         {inTable, "-999", triangle, "a;-999.0\nb;2,0\nc;3,0\n"},
		"a decimal comma":  {inTable, "-999,3", triangle, "a;-999,3\nb;2\nc;3\n"},
		"single precision": {inTable, "9.96921e36", triangle, "a,9.969209968386869e+36\nb,2\nc,3\n"},
		"positions":        {network.Spec{Positions: "net", Range: 9, Column: "t"}, "0", "id,x,y,t\nc,0,0,3\na,0,1,0\nb,1,0,2\n", ""},
		"attribute":        {network.Spec{Graph: "net", Column: "t"}, "-1", "graph { a [t=-1.0]; b [t=2]; c [t=3]; a -- b -- c }", ""},
		"no attribute":     {network.Spec{Graph: "net", Column: "t"}, "", `{"nodes": [{"id": "a", "t": NaN}, {"id": "b", "t": 2}, {"id": "c", "t": 3}], "links": [["a", "b"], ["b", "c"]]}`, ""},
	} {
		t.Run(name, func(t *testing.T) {
			spec, f := test.spec, files{"net": test.net, "v": test.values}
			spec.MissingMarks = test.marks
			wantRefusal(t, spec, f, `node "a"`, "--missing drop")
			spec.Missing = "drop"
			in := draw(t, load(t, spec, f), 1)
			if sketch(in.Graph) != "b-c" || !slices.Equal(in.Values, []float64{2, 3}) {
				t.Errorf("got %v on %s", in.Values, sketch(in.Graph))
			}
			wantWords(t, strings.Join(in.Notes, "\n"), `left out 1 of the 3 nodes, with no reading ("a")`)
			if _, err := in.Graph.Find("a"); err == nil || !strings.Contains(err.Error(), "--missing drop left it out") {
				t.Errorf("looking for it gave %v", err)
			}
		})
	}
}

func TestDropHidesNoOtherFault(t *testing.T) {
	spec := network.Spec{Graph: "net", Values: "v", Missing: "drop"}
	for values, want := range map[string]string{
		"node,t\na,1\nb,2 C\nc,3\n": `v:3: node "b" has "2 C"`,
		"node,t\nA,1\nB,2\nC,3\n":   "no node has a reading",
		"node,t\na,1\nb,NA\nc,3\n":  "--components each. Note: v: left out 1 of the 3 nodes",
	} {
		wantRefusal(t, spec, files{"net": "a b\nb c\n", "v": values}, want)
	}
}

func TestDropComesBeforeTheChoiceOfPieces(t *testing.T) {
	f := files{"v": "0,1\n1,NA\n2,3\n3,4\n"}
	in := draw(t, load(t, network.Spec{Topology: "path", Nodes: 4, Values: "v", Missing: "drop", Components: "largest"}, f), 1)
	if sketch(in.Graph) != "2-3" || !slices.Equal(in.Values, []float64{3, 4}) {
		t.Errorf("got %v on %s", in.Values, sketch(in.Graph))
	}
	random := load(t, network.Spec{Topology: "erdos-renyi", Nodes: 4, LinkProbability: 0.4, Values: "v", Missing: "drop"}, f)
	for seed := range uint64(50) {
		in := draw(t, random, seed)
		if _, pieces := in.Graph.Components(); pieces != 1 || in.Graph.Name(1) != "2" || !slices.Equal(in.Values, []float64{1, 3, 4}) {
			t.Fatalf("seed %d: got %v on %s", seed, in.Values, sketch(in.Graph))
		}
	}
}

func TestFillValuesFarFromTheRestAreWarnedOf(t *testing.T) {
	for values, want := range map[string]string{
		"a,12.5\nb,-999\nc,13\n":               "--missing-marks -999 --missing drop",
		"a,-9999\nb,-9999.0\nc,13\n":           `2 nodes, first "a"`,
		"a,280\nb,9.969209968386869e36\nc,2\n": "e+36 looks like",
		"a,1013\nb,999\nc,1015\n":              "",
		"a,-800\nb,-999\nc,900\n":              "",
		"a,1\nb,-5000\nc,2\n":                  "",
	} {
		warnings := strings.Join(inspect(t, network.Spec{Graph: "net", Values: "v"}, files{"net": "a b\nb c\n", "v": values}).Warnings, "\n")
		if !strings.Contains(warnings, want) || want == "" && warnings != "" {
			t.Errorf("%q gave %q", values, warnings)
		}
	}
}
