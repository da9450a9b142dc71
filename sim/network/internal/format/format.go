// Package format reads networks, positions and values from files, and writes networks to them.
// Of the project it may import only csr, geometry, table, textfile, internal/input and internal/text.
package format

import (
	"bufio"
	"maps"
	"slices"

	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
	"github.com/sample-greedy-gossip/sgg/sim/network/internal/csr"
	"github.com/sample-greedy-gossip/sgg/sim/network/internal/geometry"
)

// Network is what a file holds. Its nodes are in the order of their names, whatever the file's.
type Network struct {
	Names     []string
	Aliases   []string        // a second name for each node, where the format has both an id and a label
	Adjacency csr.Adjacency   // empty for a table of positions
	Places    geometry.Places // no points unless every node has one
	Readings  *Readings       // nil unless they were asked for
	Notes     []string
}

// Options say how to read a file.
type Options struct {
	Format  string // "" to tell from the file
	Column  string // the column or node attribute with the values, if any
	Dialect table.Dialect
}

type fileFormat struct {
	extensions []string
	opening    func(head []byte) bool // recognises the content
	read       func(*collector) error
	write      func(*bufio.Writer, *drawing) error // nil if it is only read
}

// Edge lists and matrices are both tables, and are told apart once their cells are known.
var formats = map[string]fileFormat{
	"edgelist": {extensions: []string{".txt", ".edgelist", ".edges", ".el"}, read: readTable, write: writeEdgeList},
	"csv":      {extensions: []string{".csv"}, read: readTable, write: delimitedWriter(',')},
	"tsv":      {extensions: []string{".tsv"}, read: readTable, write: delimitedWriter('\t')},
	"matrix":   {read: readTable},
	"mtx":      {extensions: []string{".mtx", ".mm"}, opening: matrixMarketOpening.Match, read: readMatrixMarket},
	"graphml":  {extensions: []string{".graphml", ".xml"}, opening: graphMLOpening.Match, read: readGraphML, write: writeGraphML},
	"gml":      {extensions: []string{".gml"}, opening: gmlOpening.Match, read: readGML, write: writeGML},
	"json":     {extensions: []string{".json"}, opening: jsonOpening.Match, read: readJSON, write: writeJSON},
	"dot":      {extensions: []string{".dot", ".gv"}, opening: dotOpening.Match, read: readDOT, write: writeDOT},
}

// Names lists the formats that can be read.
func Names() []string { return slices.Sorted(maps.Keys(formats)) }

// ReadGraph reads a file of nodes and links.
func ReadGraph(file *textfile.File, options Options) (*Network, error) {
	name, err := detect(file, options.Format)
	if err != nil {
		return nil, err
	}
	c := newCollector(file, options)
	if err := formats[name].read(c); err != nil {
		return nil, err
	}
	return c.finish()
}
