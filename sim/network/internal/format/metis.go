package format

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/internal/keyed"
	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
)

// metis reads the graph files of METIS and Chaco: a line of counts, and then a line for each node with
// its neighbours. Nodes are 1 to N, and an empty line is an isolated node.
type metis struct {
	file         *textfile.File
	nodes, links int64
	countsLine   int
	leading      int // the sizes and weights of a node, before its neighbours
	stride       int // 2 if a weight follows each neighbour
	node         int64
	listed       int64 // the neighbours so far; each link makes two
}

const metisRemedy = "check that the file is whole, or name another --format"

func readMETIS(c *collector) error {
	m := metis{file: c.file}
	if err := m.readCounts(); err != nil {
		return err
	}
	if err := c.checkSize(m.countsLine, float64(m.nodes), float64(m.links)); err != nil {
		return err
	}
	// A link is kept where its lower node lists it. The hashes of the two directions must cancel.
	var balance uint64
	err := m.readLists(func(from, to int64) error {
		hash := uint64(keyed.Key(min(from, to)).At(uint64(max(from, to))))
		if from > to {
			balance -= hash
			return nil
		}
		balance += hash
		return c.link(c.file.Line(), int32(from-1), int32(to-1))
	})
	switch {
	case err != nil:
		return err
	case m.listed != 2*m.links:
		return c.file.Errorf(m.countsLine, "the line counts %d links, so METIS needs %d neighbours, but the file lists %d; %s", m.links, 2*m.links, m.listed, metisRemedy)
	case balance != 0:
		return c.file.Errorf(0, "METIS lists each link under both of its nodes, and this file does not; %s", metisRemedy)
	}
	return c.numberNodes(1, int(m.nodes))
}

// nextLine returns the words of the next line that is no comment.
func (m *metis) nextLine() ([][]byte, error) {
	for {
		line, err := m.file.NextLine()
		words := bytes.Fields(line)
		if err != nil || len(words) == 0 || words[0][0] != '%' && words[0][0] != '#' {
			return words, err
		}
	}
}

// readCounts reads "nodes links", which may be followed by three digits that say whether there are sizes of
// nodes, weights of nodes and weights of links, and then by the number of weights of a node.
func (m *metis) readCounts() (err error) {
	var words [][]byte
	for len(words) == 0 && err == nil {
		words, err = m.nextLine()
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	m.countsLine = m.file.Line()
	counts := []string{"", "", "0", "1"}
	for i, word := range words[:min(len(words), len(counts))] {
		counts[i] = string(word)
	}
	m.nodes, m.links = table.Whole(counts[0]), table.Whole(counts[1])
	has, weights := "00"+counts[2], table.Whole(counts[3])
	if len(words) > len(counts) || max(m.nodes, m.links) == table.NotWhole || len(counts[2]) > 3 || strings.Trim(has, "01") != "" || weights > table.MaxColumns {
		return m.file.Errorf(m.countsLine, "METIS starts with the numbers of nodes and links, and perhaps a code such as 011; %s", metisRemedy)
	}
	digit := func(fromEnd int) int { return int(has[len(has)-fromEnd] - '0') }
	m.leading, m.stride = digit(3)+digit(2)*max(int(weights), 1), 1+digit(1)
	return nil
}

// readLists reports each neighbour of each node. The lines of isolated nodes may be missing from the end.
func (m *metis) readLists(found func(node, neighbour int64) error) error {
	for {
		words, err := m.nextLine()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		m.node++
		switch {
		case len(words) == 0:
			continue
		case m.node > m.nodes:
			return m.file.Errorf(m.file.Line(), "the file has more lines than the %d nodes that it counts, and an empty line is a node in METIS; %s", m.nodes, metisRemedy)
		case len(words) < m.leading || (len(words)-m.leading)%m.stride != 0:
			return m.file.Errorf(m.file.Line(), "the line lacks a weight that line %d promises; %s", m.countsLine, metisRemedy)
		}
		for list := range slices.Chunk(words[m.leading:], m.stride) {
			neighbour := table.Whole(list[0])
			if neighbour < 1 || neighbour > m.nodes || neighbour == m.node {
				return m.file.Errorf(m.file.Line(), "node %d lists %.40q, but a neighbour in METIS is another node from 1 to %d; %s", m.node, list[0], m.nodes, metisRemedy)
			}
			m.listed++
			if err := found(m.node, neighbour); err != nil {
				return err
			}
		}
	}
}

// fitsMETIS reads the start of a file as METIS, and checks that the nodes in it list each other.
func fitsMETIS(file *textfile.File, _ table.Dialect, named bool) bool {
	if extension(file.Name) == ".metis" {
		return true
	}
	preview, whole := file.Preview()
	m := metis{file: preview}
	pairs := map[[2]int64]bool{}
	if m.readCounts() != nil || m.readLists(func(from, to int64) error { pairs[[2]int64{from, to}] = true; return nil }) != nil {
		return false
	}
	var mutual, oneWay int64
	for pair := range pairs {
		if pairs[[2]int64{pair[1], pair[0]}] {
			mutual++
		} else if pair[1] <= m.node {
			oneWay++
		}
	}
	// So many are no chance, even in a damaged file. The reader then says what is wrong with it.
	const convincing = 20
	switch {
	case mutual >= convincing*(1+oneWay):
		return true
	case whole:
		return mutual == m.listed && m.listed == 2*m.links && (m.links > 0 || named && m.node > 0)
	}
	return oneWay == 0 && (mutual > 0 || named && m.listed != 2*m.node)
}
