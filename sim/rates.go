package sim

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim/internal/columns"
	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// rateRow is one row of --rates.
type rateRow struct {
	line int
	node string
	rate float64
}

// notPerSecond finds, in a heading, a time between ticks or another unit of rate.
var notPerSecond = regexp.MustCompile(`(?i)period|interval|delay|(^|[^a-z])(time|ms|min|minutes?|h|hr|hours?|days?|rpm|[kmg]hz)($|[^a-z])`)

func (p *Plan) openTable(name string, headings ...string) (*table.Reader, error) {
	c := &p.config
	return table.Open(c.Open, name, table.Dialect{Encoding: c.Encoding, Delimiter: c.Delimiter, Decimal: c.Decimal, Header: c.Header}, headings...)
}

func (p *Plan) readRates() error {
	if p.config.Rates == "" {
		return nil
	}
	rows, err := p.openTable(p.config.Rates, "node", "rate")
	if err != nil {
		return err
	}
	defer rows.Close()
	nodeColumn, rateColumn, err := p.findRateColumns(rows)
	if err != nil {
		return err
	}
	for rows.Next() {
		row := rateRow{line: rows.Line(), node: rows.Name(nodeColumn)}
		row.rate, err = rows.Reading(rateColumn, row.node)
		if err != nil {
			return err
		}
		if row.rate < leastRate || row.rate > mostRate {
			return rows.Errorf("node %q has the rate %v; give %s", row.node, row.rate, rateRange)
		}
		p.rates = append(p.rates, row)
	}
	return p.finishTable(p.config.Rates, rows, len(p.rates))
}

// findRateColumns finds the columns by name, or else takes the two that are left. It skips a column of unnamed row numbers.
func (p *Plan) findRateColumns(rows *table.Reader) (node, rate int, err error) {
	header, where := rows.Header(), place(p.config.Rates, max(rows.HeaderLine(), 1))
	node, rate = rows.Column(table.NodeColumns...), rows.Column("rate", "rates", "hz")
	var left []int
	for column := range max(rows.Width(), 2) {
		if column != node && column != rate && (len(header) <= 2 || header[column] != "") {
			left = append(left, column)
		}
	}
	if node < 0 && rate >= 0 && len(left) > 1 {
		node = p.matchNodeColumn(rows, rate)
	} else if node < 0 && len(left) > 0 {
		node, left = left[0], left[1:]
	}
	if rate < 0 && len(left) == 1 {
		rate = left[0]
	}
	switch {
	case min(node, rate) < 0:
		return 0, 0, input.Errorf("%s: cannot tell which of its %d columns hold the nodes and the rates; head them node and rate", where, rows.Width())
	case rate < len(header) && notPerSecond.MatchString(header[rate]):
		return 0, 0, input.Errorf("%s: the %s is not in ticks a second; convert it, and head it rate", where, rows.Describe(rate))
	}
	return node, rate, nil
}

// matchNodeColumn finds the column whose cells are the network's nodes, or returns -1.
func (p *Plan) matchNodeColumn(rows *table.Reader, rate int) int {
	instance, err := p.Draw(*p.config.Seed)
	if err != nil {
		return 0 // the run will be refused for that
	}
	nodes := columns.Network{Nodes: instance.Graph.Nodes(), Namings: []columns.Naming{{Find: instance.Graph.Index}}}
	match, err := nodes.FindNames(rows, rate)
	if err != nil {
		return -1
	}
	return match.Column
}

func (p *Plan) finishTable(name string, rows *table.Reader, read int) error {
	if err := rows.Err(); err != nil {
		return err
	}
	if read == 0 {
		return input.Errorf("%s: it has no rows; fill it in, or leave it out", name)
	}
	p.notes = append(p.notes, rows.Notes()...)
	return nil
}

func findNode(graph *network.Graph, name, file string, line int) (int, error) {
	node, err := graph.Find(name)
	if err != nil {
		return 0, input.Errorf("%s: %w, or remove the row", place(file, line), err)
	}
	return node, nil
}

func place(file string, line int) string { return fmt.Sprintf("%s:%d", file, line) }

// ratesOn returns a rate for each node, or nil if all have --rate.
func (p *Plan) ratesOn(graph *network.Graph) ([]float64, error) {
	if p.rates == nil {
		return nil, nil
	}
	rates, lines := slices.Repeat([]float64{p.config.Rate}, graph.Nodes()), map[int]int{}
	for _, row := range p.rates {
		node, err := findNode(graph, row.node, p.config.Rates, row.line)
		if err != nil {
			return nil, err
		}
		if line, given := lines[node]; given {
			return nil, input.Errorf("%s: node %q already has a rate, on line %d; keep one of them", place(p.config.Rates, row.line), row.node, line)
		}
		rates[node], lines[node] = row.rate, row.line
	}
	return rates, nil
}
