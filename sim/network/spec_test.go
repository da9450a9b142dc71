package network_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

func TestResolveFillsInTheDefaultsThatApply(t *testing.T) {
	for _, test := range [][2]network.Spec{
		{{}, {Topology: "rgg", Nodes: 200, Density: 2, Field: "bumps"}},
		{{Topology: "Star", Values: "v"}, {Topology: "star", Nodes: 200, Values: "v"}},
		{{Topology: "small-world"}, {Topology: "small-world", Nodes: 200, Degree: 4, Rewire: new(0.1), Field: "random"}},
		{{Positions: "p", Range: 1}, {Positions: "p", Range: 1, Field: "bumps"}},
		{{Graph: "g"}, {Graph: "g"}},
	} {
		for _, spec := range test {
			if got, err := spec.Resolve(); err != nil || !reflect.DeepEqual(got, test[1]) {
				t.Errorf("%+v gave %+v, %v", spec, got, err)
			}
		}
	}
}

func TestAFileDecidesTheDefaultField(t *testing.T) {
	for content, want := range map[string]string{"a b": "random", `graph { a [pos="1,2"] }`: "bumps"} {
		if got := load(t, network.Spec{Graph: "g"}, files{"g": content}).Spec().Field; got != want {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}
	wantRefusal(t, network.Spec{Graph: "g", Field: "linear"}, files{"g": "a b"}, "--field linear needs positions")
}

func TestSettingsThatAreRefused(t *testing.T) {
	for want, spec := range map[string]network.Spec{
		"--graph and --topology":   {Graph: "g", Topology: "ring"},
		"--nodes shapes":           {Graph: "g", Nodes: 5},
		"add --range":              {Positions: "p"},
		"--range -1":               {Positions: "p", Range: -1},
		"add --positions":          {Range: 1},
		"add --graph":              {Format: "gml"},
		"the nearest is graphml":   {Graph: "g", Format: "grahpml"},
		"the nearest is ring":      {Topology: "rign"},
		"--nodes -1":               {Nodes: -1},
		"--density NaN":            {Density: math.NaN()},
		"--topology grid or torus": {Width: 3},
		"does not divide":          {Topology: "torus", Nodes: 10, Width: 3},
		"--link-probability 2":     {Topology: "erdos-renyi", LinkProbability: 2},
		"--degree 3":               {Topology: "small-world", Degree: 3},
		"--rewire -1":              {Topology: "small-world", Rewire: new(-1.0)},
		"--attach 200":             {Topology: "scale-free", Attach: 200},
		"499999500000 links":       {Topology: "complete", Nodes: 1_000_000},
		"links are past the limit": {Nodes: 1_000_000, Density: 1000},
		"nodes are past the limit": {Topology: "torus", Nodes: math.MaxInt},
		"--field and --values":     {Field: "spike", Values: "v"},
		"--field and --column":     {Graph: "g", Field: "spike", Column: "c"},
		"--column needs a file":    {Column: "c"},
		"the same file":            {Graph: "-", Values: "-"},
		"bumps needs positions":    {Topology: "star", Field: "bumps"},
		`--components "all"`:       {Components: "all"},
		`--missing "skip"`:         {Values: "v", Missing: "skip"},
		"apply to readings":        {Graph: "g", MissingMarks: "-999"},
		"--name-column needs":      {Graph: "g", Column: "c", NameColumn: "id"},
		`--encoding "x"`:           {Graph: "g", Encoding: "x"},
		`--delimiter "ab"`:         {Graph: "g", Delimiter: "ab"},
	} {
		wantRefusal(t, spec, files{}, want)
	}
}

func TestAFieldDisplacesTheSettingsOfReadings(t *testing.T) {
	flags, inFile := network.Spec{Field: "spike"}, network.Spec{Graph: "g", Values: "v", NameColumn: "id", Missing: "drop"}
	if keys := flags.Displaced([]string{"field"}, inFile); !slices.Contains(keys, "missing") || !slices.Contains(keys, "name-column") {
		t.Errorf("got %v", keys)
	}
	inFile.Graph, inFile.Positions = "", "p"
	if keys := flags.Displaced([]string{"field"}, inFile); slices.Contains(keys, "name-column") {
		t.Errorf("the positions lost their column of names: %v", keys)
	}
}

func TestGraphsMadeByHandAreChecked(t *testing.T) {
	second := func(_ *network.Graph, err error) error { return err }
	pair, err := network.Numbered(2, [][2]int{{0, 1}})
	if err != nil {
		t.Fatal(err)
	}
	for i, err := range []error{
		second(network.New(nil, nil)),
		second(network.New([]string{"a", "a"}, nil)),
		second(network.New([]string{""}, nil)),
		second(network.Numbered(2, [][2]int{{0, 2}})),
		second(pair.WithPositions([][3]float64{{}}, false)),
		second(pair.WithPositions([][3]float64{{}, {0, 91}}, true)),
		(&network.Instance{}).Check(),
		(&network.Instance{Graph: pair, Values: []float64{1}}).Check(),
		(&network.Instance{Graph: pair, Values: []float64{1, math.Inf(1)}}).Check(),
	} {
		if !errors.Is(err, input.ErrBad) {
			t.Errorf("case %d gave %v", i, err)
		}
	}
}

func ExampleLoad() {
	source, err := network.Load(network.Spec{Topology: "torus", Nodes: 9, Field: "linear"}, nil)
	if err != nil {
		panic(err)
	}
	instance, err := source.Draw(1)
	if err != nil {
		panic(err)
	}
	fmt.Println(instance.Graph.Edges(), instance.Graph.Neighbours(4), instance.Values[4])
	// Output: 18 [1 3 5 7] 0.5
}
