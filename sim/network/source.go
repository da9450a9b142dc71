package network

import (
	"fmt"
	"slices"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/keyed"
)

// A random graph in pieces is drawn again, until there have been maxDraws, or at least minDraws
// that made maxDrawnSize nodes and links between them.
const (
	minDraws     = 5
	maxDraws     = 10_000
	maxDrawnSize = 50_000_000
)

// Source is a Spec with its files read. It is safe for concurrent use.
type Source struct {
	spec  Spec
	graph *Graph // nil if each seed has its own
	notes []string
}

// Load resolves spec and reads its files, each once and only through open. A nil open reads
// the disk, with "-" for standard input.
func Load(spec Spec, open input.Opener) (*Source, error) {
	spec, err := spec.Resolve()
	if err != nil {
		return nil, err
	}
	s := &Source{spec: spec}
	if spec.file() != "" || spec.Values != "" {
		return nil, fmt.Errorf("files cannot be read yet (%T)", open)
	}
	if shape := topologies[spec.Topology]; !shape.random {
		s.graph, err = shape.generate(spec, 0)
	}
	return s, err
}

// Spec returns the settings with every default that applies, those that depend on a file too.
func (s *Source) Spec() Spec { return s.spec }

// Draw returns the network and values for a seed. It refuses a network in pieces unless the
// Spec's Components accepts one.
func (s *Source) Draw(seed uint64) (*Instance, error) {
	in := &Instance{Graph: s.graph, Notes: slices.Clone(s.notes)}
	if in.Graph == nil {
		if err := s.generate(in, keyed.New(seed, keyed.Graph)); err != nil {
			return nil, err
		}
	}
	if !in.Graph.connected() {
		switch s.spec.Components {
		case "":
			return nil, input.Errorf("the network is in pieces; add --components largest or each")
		case largestComponent:
			in.Graph = in.Graph.piece(in.Graph.largestPiece())
		}
	}
	in.Values = fields[s.spec.Field].values(in.Graph, keyed.New(seed, keyed.Field))
	return in, nil
}

// generate leaves the first connected draw in the instance, or else the last.
func (s *Source) generate(in *Instance, key keyed.Key) (err error) {
	for size := 0; ; in.Redraws++ {
		if in.Graph, err = topologies[s.spec.Topology].generate(s.spec, key.At(uint64(in.Redraws))); err != nil {
			return err
		}
		size += in.Graph.Nodes() + in.Graph.Edges()
		draws := in.Redraws + 1
		if s.spec.Components != "" || in.Graph.connected() || draws == maxDraws || draws >= minDraws && size > maxDrawnSize {
			return nil
		}
	}
}
