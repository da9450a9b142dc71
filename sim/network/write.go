package network

import (
	"io"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/text"
	"github.com/sample-greedy-gossip/sgg/sim/network/internal/format"
)

// OutputFormat returns the format in which to Write a file: the given one if it is not "", or
// else that of the file's extension, which .gz may follow.
func OutputFormat(fileName, given string) (string, error) {
	if given != "" {
		err := checkChoice("out-format", &given, format.Writable())
		return given, err
	}
	if name := format.ByExtension(fileName); slices.Contains(format.Writable(), name) {
		return name, nil
	}
	return "", input.Errorf("%s: the name does not tell which format to write; end it in .txt, .csv, .tsv, .graphml, .gml, .json or .dot, or add --out-format with one of %s",
		text.Terminal(fileName), strings.Join(format.Writable(), ", "))
}

// Write writes the network as edgelist, csv, tsv, graphml, gml, json or dot. The last four also
// hold positions, and the values as the attribute "value". The notes tell the user what the
// format had no room for.
func (in *Instance) Write(w io.Writer, formatName string) (notes []string, err error) {
	if err := in.Check(); err != nil {
		return nil, err
	}
	formatName, err = OutputFormat("", formatName)
	if err != nil {
		return nil, err
	}
	return format.Write(w, formatName, in.Graph, in.Values)
}
