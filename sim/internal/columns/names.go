package columns

import (
	"cmp"
	"slices"

	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
)

// Naming is one way to name a network's nodes, such as by id or by label.
type Naming struct {
	Heading string // of the column that gave the names, if one did
	// RowNumbers is set if that column numbers the rows. It then serves only under the same heading, or as a last resort.
	RowNumbers bool
	Find       func(name string) (node int, found bool)
}

// Network is what a table's names are matched with. Its own names are the first of its Namings.
type Network struct {
	Nodes   int
	Namings []Naming
}

// Match is a column of names, and the way in which it names the nodes.
type Match struct {
	Column int
	Naming int // a place in Network.Namings
	Find   func(name string) (node int, found bool)

	kind  kind
	hits  int // sampled rows that name a node
	nodes int // the different nodes among those
}

// MatchColumn finds the naming under which a column's sampled cells name the most nodes.
func (n Network) MatchColumn(rows *table.Reader, column int) Match {
	best := Match{Column: column, Find: n.Namings[0].Find, kind: kindOf(rows, column)}
	heading := table.Key(Heading(rows, column))
	for place, naming := range n.Namings {
		sameHeading := heading != "" && heading == table.Key(naming.Heading)
		if naming.RowNumbers && (!sameHeading || indexHeading.MatchString(heading)) {
			continue
		}
		match := Match{Column: column, Naming: place, Find: byNumber(naming.Find), kind: best.kind}
		seen := map[int]bool{}
		for _, row := range rows.Sample() {
			if node, found := match.node(row); found {
				match.hits++
				seen[node] = true
			}
		}
		match.nodes = len(seen)
		if place == 0 || match.nodes > best.nodes || match.nodes == best.nodes && match.nodes > 0 && sameHeading {
			best = match
		}
	}
	return best
}

// byNumber also matches "12" with "12.0", for files of which only one went through floating point.
func byNumber(find func(string) (int, bool)) func(string) (int, bool) {
	return func(name string) (int, bool) {
		if node, found := find(name); found {
			return node, true
		}
		whole := table.WithoutZeroFraction(name)
		if !table.IsWhole(whole) {
			return 0, false
		}
		if node, found := find(whole); found {
			return node, true
		}
		return find(whole + ".0")
	}
}

func (m Match) node(row table.Row) (int, bool) { return m.Find(table.Name(row.Cell(m.Column))) }

// disagrees reports whether the two columns name different nodes in some row.
func (m Match) disagrees(rows *table.Reader, other Match) bool {
	return slices.ContainsFunc(rows.Sample(), func(row table.Row) bool {
		node, found := m.node(row)
		otherNode, otherFound := other.node(row)
		return found && otherFound && node != otherNode
	})
}

// confirms reports whether a column names the same node in each row in which the other names one.
func (m Match) confirms(rows *table.Reader, other Match) bool {
	return table.All(rows.Sample(), func(row table.Row) bool {
		node, found := m.node(row)
		otherNode, otherFound := other.node(row)
		return !otherFound || found && node == otherNode
	})
}

// FindNames finds the column whose cells are the network's nodes. Of those that fit, one headed as
// names comes first, then one of words, then one of numbers; row numbers come last. It refuses two of
// one kind that disagree. Values is the column of the values, or -1 if that is not yet known.
func (n Network) FindNames(rows *table.Reader, values int, taken ...int) (Match, error) {
	candidates := n.candidates(rows, Others(rows, append(taken, values)...))
	fitting := n.fitting(rows, candidates)
	if values < 0 {
		fitting = withoutValues(rows, fitting)
	}
	if len(fitting) == 0 {
		return n.lastResort(rows, candidates[0]), nil
	}
	markRowNumbers(rows, fitting)
	best := slices.MinFunc(fitting, func(a, b Match) int { return cmp.Or(int(a.kind-b.kind), b.nodes-a.nodes) })
	for _, other := range fitting {
		if err := weigh(rows, best, other); err != nil {
			return Match{}, err
		}
	}
	if best.kind == rowNumbers && rows.Width() > 2 {
		rows.File().Notef(rows.HeaderLine(), "took the names from %s, which may be row numbers, as no other column names the nodes; the heading \"node\" or --name-column chooses", rows.Describe(best.Column))
	}
	// Of two columns that agree, use the one that names more nodes, or else that has the network's own names.
	for _, other := range fitting {
		better := other.nodes > best.nodes || other.nodes == best.nodes && other.Naming == 0 && best.Naming > 0
		if better && other.kind != rowNumbers && other.confirms(rows, best) {
			best = other
		}
	}
	return best, nil
}

// lastResort lets the likeliest column name the nodes by the numbers of their rows, if it names them all so,
// and their own names were only a guess, as heights in a table of positions may be.
func (n Network) lastResort(rows *table.Reader, likeliest Match) Match {
	place := slices.IndexFunc(n.Namings, func(naming Naming) bool { return naming.RowNumbers })
	if place < 0 || likeliest.nodes > 0 || headsNames(n.Namings[0].Heading) || likeliest.kind != headed && rows.Width() > 2 {
		return likeliest
	}
	byRow := Network{Namings: []Naming{{Find: n.Namings[place].Find}}}.MatchColumn(rows, likeliest.Column)
	if byRow.nodes < min(n.Nodes, len(rows.Sample())) {
		return likeliest
	}
	byRow.Naming = place
	return byRow
}

// candidates matches the columns, likeliest first. Beside a column headed as names, a column that
// counts the rows is no candidate, however few nodes the first one names.
func (n Network) candidates(rows *table.Reader, columns []int) (matches []Match) {
	for _, column := range likeliestFirst(rows, columns) {
		match := n.MatchColumn(rows, column)
		countsRows := match.kind == rowNumbers || match.kind == numbers && countsUp(rows, column)
		if len(matches) == 0 || matches[0].kind != headed || !countsRows {
			matches = append(matches, match)
		}
	}
	return matches
}

// fitting keeps the candidates that name at least half as many nodes as any other does. Readings can
// be node numbers by chance, so unheaded numbers after the first column must name most nodes, and few twice.
func (n Network) fitting(rows *table.Reader, candidates []Match) []Match {
	fitting := slices.DeleteFunc(slices.Clone(candidates), func(m Match) bool {
		byChance := 2*m.nodes <= min(n.Nodes, len(rows.Sample())) || 10*m.nodes < 9*m.hits
		return m.nodes == 0 || m.kind == numbers && m.Column > 0 && byChance
	})
	most := 0
	for _, m := range fitting {
		most = max(most, m.nodes)
	}
	return slices.DeleteFunc(fitting, func(m Match) bool { return 2*m.nodes < most })
}

// withoutValues settles a table with just two columns of numbers, both of which fit. One must hold the
// values, and by custom it is the second.
func withoutValues(rows *table.Reader, fitting []Match) []Match {
	numeric := slices.DeleteFunc(Others(rows), func(column int) bool { return !rows.HoldsNumbers(column) })
	if len(numeric) > 2 {
		numeric = slices.DeleteFunc(numeric, func(column int) bool { return HoldsRowNumbers(rows, column) })
	}
	if len(numeric) != 2 {
		return fitting
	}
	names, values := numeric[0], numeric[1]
	if !every(rows, names, table.IsNumber) { // it has missing readings
		names, values = values, names
	}
	if !slices.ContainsFunc(fitting, func(m Match) bool { return m.Column == names }) {
		return fitting
	}
	return slices.DeleteFunc(fitting, func(m Match) bool { return m.Column == values && m.kind != headed })
}

// markRowNumbers finds row numbers under a heading that does not tell. They count up, and stand
// after, or just before, another column that names as many nodes.
func markRowNumbers(rows *table.Reader, fitting []Match) {
	for i, m := range fitting {
		givesWay := func(other Match) bool {
			return other.Column <= m.Column+1 && other.nodes >= m.nodes && !countsUp(rows, other.Column)
		}
		if m.kind == numbers && countsUp(rows, m.Column) && slices.ContainsFunc(fitting, givesWay) {
			fitting[i].kind = rowNumbers
		}
	}
}

// weigh refuses or notes another column that fits as well as the best, and gives the readings to other nodes.
func weigh(rows *table.Reader, best, other Match) error {
	// A column that counts up fits nodes numbered in order whatever it means, so a near fit rivals it.
	rivals := other.nodes >= best.nodes || 4*other.nodes >= 3*best.nodes && countsUp(rows, best.Column) && !countsUp(rows, other.Column)
	if !rivals || !best.disagrees(rows, other) {
		return nil
	}
	file, first, second := rows.File(), rows.Describe(best.Column), rows.Describe(other.Column)
	if other.kind == best.kind || other.kind == words && other.Naming == 0 && best.Naming > 0 {
		return file.Errorf(rows.HeaderLine(), "both %s and %s name the nodes, and they disagree; choose one with --name-column", first, second)
	}
	if other.kind != rowNumbers || best.kind == numbers {
		file.Notef(rows.HeaderLine(), "took the names from %s, though %s also names the nodes; the heading \"node\" or --name-column chooses", first, second)
	}
	return nil
}
