package network

import (
	"fmt"
	"sync"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
	"github.com/sample-greedy-gossip/sgg/sim/network/internal/csr"
	"github.com/sample-greedy-gossip/sgg/sim/network/internal/format"
)

// Load resolves spec and reads its files, each once and only through open. A nil open reads
// the disk, with "-" for standard input.
func Load(spec Spec, open input.Opener) (*Source, error) {
	spec, err := spec.Resolve()
	if err != nil {
		return nil, err
	}
	s := &Source{spec: spec}
	s.fixed = sync.OnceValue(func() selection { return s.choose(s.graph) })
	var aliases []string
	if spec.file() != "" {
		aliases, err = s.readNetwork(open)
	} else {
		err = s.generateOnce()
	}
	if err == nil && spec.Values != "" && s.readings == nil {
		err = s.readValues(open, aliases)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

// generateOnce makes the graph of a topology that does not depend on the seed.
func (s *Source) generateOnce() (err error) {
	shape := topologies[s.spec.Topology]
	if shape.random {
		return nil
	}
	if s.spec.Topology == "torus" && s.spec.Width == 0 {
		if width := torusWidth(s.spec.Nodes); width*width != s.spec.Nodes {
			s.notes = append(s.notes, fmt.Sprintf("the torus is %d by %d, the nearest to a square that %d nodes fill", width, s.spec.Nodes/width, s.spec.Nodes))
		}
	}
	s.graph, err = shape.generate(s.spec, 0)
	return err
}

// readNetwork returns the nodes' second names, if the file gives any.
func (s *Source) readNetwork(open input.Opener) (aliases []string, err error) {
	spec := &s.spec
	file, err := textfile.Open(open, spec.file(), spec.Encoding)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	options := format.Options{Format: spec.Format, Dialect: spec.dialect()}
	ownValues := spec.Values == spec.file() || spec.Values == "" && spec.Column != ""
	if ownValues {
		options.Column = spec.Column
	}
	var read *format.Network
	if spec.Graph != "" {
		read, err = format.ReadGraph(file, options)
	} else {
		read, err = readPositions(file, options, ownValues, spec.Range)
	}
	if err != nil {
		return nil, err
	}
	s.graph = &Graph{adjacency: read.Adjacency, names: read.Names, positions: read.Places.Points, geographic: read.Places.Geographic}
	s.readings, s.notes = read.Readings, read.Notes
	return read.Aliases, spec.resolveField(s.graph.positions != nil)
}

func readPositions(file *textfile.File, options format.Options, withValues bool, radioRange float64) (*format.Network, error) {
	read, err := format.ReadPositions(file, options, withValues)
	if err != nil {
		return nil, err
	}
	read.Adjacency, err = read.Places.Link(radioRange)
	if err != nil {
		return nil, file.Errorf(0, "at --range %v %v", radioRange, err)
	}
	return read, nil
}

func (s *Source) readValues(open input.Opener, aliases []string) error {
	file, err := textfile.Open(open, s.spec.Values, s.spec.Encoding)
	if err != nil {
		return err
	}
	defer file.Close()
	named := s.graph
	if named == nil { // every draw has the same names
		named = &Graph{adjacency: csr.Adjacency{Offsets: make([]int, s.spec.Nodes+1)}}
	}
	finders := []format.Finder{named.Index}
	if aliases != nil {
		finders = append(finders, (&Graph{names: aliases}).Index)
	}
	readings, notes, err := format.ReadValues(file, format.Options{Column: s.spec.Column, Dialect: s.spec.dialect()}, named.Nodes(), finders...)
	s.readings = readings
	s.notes = append(s.notes, notes...)
	return err
}
