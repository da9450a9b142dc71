package recorded

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/topology"
	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
	"github.com/sample-greedy-gossip/sgg/sim/network/internal/format"
)

// defaultSlot is that of the SocioPatterns badges.
const defaultSlot = 20 * time.Second

const contactLayouts = "head the columns source, target, start and end, or write rows of `t i j` or of `TIME CONN A B up|down`"

// The headings of a contact's two nodes, in order of preference.
var (
	sourceHeadings = []string{"source", "src", "from", "node1", "nodea", "id1", "i", "a", "u"}
	targetHeadings = []string{"target", "dst", "to", "node2", "nodeb", "id2", "j", "b", "v"}
)

// contactReader reads a file of contacts in any of its layouts.
type contactReader struct {
	*Options
	rows     *table.Reader
	times    *timeReader
	nodes    format.NameSet
	contacts []topology.Contact
	selves   tally
	warnings []string
}

// ReadContacts reads who is linked when.
func ReadContacts(file *textfile.File, options Options) (*Network, error) {
	rows, err := openTable(file, options.Dialect, func(cells []string) bool {
		return table.Find(cells, sourceHeadings...) >= 0 && table.Find(cells, targetHeadings...) >= 0 && !slices.ContainsFunc(cells, table.IsNumber)
	})
	if err != nil {
		return nil, err
	}
	if len(rows.Sample()) == 0 {
		return nil, file.Errorf(0, "the file has no contacts; %s", contactLayouts)
	}
	c := &contactReader{Options: &options, rows: rows}
	if err := cmp.Or(c.read(), rows.Err(), rows.CheckNoErrorSkipped()); err != nil {
		return nil, err
	}
	if c.selves.count > 0 {
		file.Notef(c.selves.firstLine, "left out %s of a node with itself", table.Count(c.selves.count, "contact"))
	}
	if len(c.contacts) == 0 {
		return nil, file.Errorf(0, "no two nodes are ever in contact; check that this is the right file")
	}
	names, rank := c.nodes.Sorted()
	contacts := c.joined(rank)
	return &Network{
		Network: format.Network{Names: names, Notes: rows.Notes()}, Span: c.times.span, Warnings: c.warnings,
		Motion: func(origin time.Duration) (*topology.Motion, error) {
			for i := range contacts {
				contacts[i].Start -= origin
				if contacts[i].End != topology.Never {
					contacts[i].End -= origin
				}
			}
			return topology.FromContacts(len(names), contacts), nil
		},
	}, nil
}

// read tells the layout by its header or its keywords.
func (c *contactReader) read() error {
	rows, header := c.rows, c.rows.Header()
	starts, ends := headedAs(header, startHeading), headedAs(header, finishHeading)
	source, target := rows.Column(sourceHeadings...), rows.Column(targetHeadings...)
	hasPair, events := min(source, target) >= 0, slices.ContainsFunc(rows.Sample(), isEvent)
	switch {
	case c.Slot != 0 && (events || starts != nil && ends != nil):
		return rows.File().Errorf(headerLine(rows), "the file says when each contact starts and ends, and --slot is for rows of `t i j`; drop --slot")
	case events:
		return c.readEvents()
	case header == nil:
		rows.Ragged = true
		return c.readSlots(newTimeColumn(rows, 0), 1, 2)
	case hasPair && len(starts) == 1 && len(ends) == 1:
		return c.readIntervals(source, target, newTimeColumn(rows, starts[0]), newTimeColumn(rows, ends[0]))
	case min(rows.Column("t"), rows.Column("i"), rows.Column("j")) >= 0 && starts == nil && ends == nil:
		return c.readSlots(newTimeColumn(rows, rows.Column("t")), rows.Column("i"), rows.Column("j"))
	case !hasPair || !hasTimeHeading(header) || starts != nil || ends != nil:
		return rows.File().Errorf(headerLine(rows), "the columns %s are no known layout of contacts; %s", table.List(header), contactLayouts)
	case c.Slot == 0:
		return rows.File().Errorf(headerLine(rows), "the columns %s do not say how long a contact lasts; head two of them start and end, or add --slot if each row is a slot that ends at its time", table.List(header))
	}
	at, err := findTimes(rows)
	if err != nil {
		return err
	}
	return c.readSlots(at, source, target)
}

// add takes a contact between the nodes in two columns of the current row.
func (c *contactReader) add(source, target int, start, end time.Duration) error {
	a, b, err := c.pair(source, target, len(c.contacts))
	if err == nil && a != b {
		c.contacts = append(c.contacts, topology.Contact{A: a, B: b, Start: start, End: end})
	}
	return err
}

// pair returns the nodes of the current row, if the limit leaves room after those that were read.
func (c *contactReader) pair(source, target, read int) (a, b int32, err error) {
	a, sourceErr := addNode(&c.nodes, c.rows, source)
	b, targetErr := addNode(&c.nodes, c.rows, target)
	if a == b {
		c.selves.add(c.rows.Line())
	}
	return min(a, b), max(a, b), cmp.Or(sourceErr, targetErr, c.checkRoom(c.rows.File(), c.rows.Line(), read, "contacts"))
}

func (c *contactReader) readIntervals(source, target int, start, end timeColumn) error {
	rows := c.rows
	if unit := start.unit + end.unit; (start.unit == "" || end.unit == "") && units[unit] != 0 && units[unit] != time.Second {
		return rows.File().Errorf(headerLine(rows), "only one of %s and %s has a unit; put one in both headings", rows.Describe(start.column), rows.Describe(end.column))
	}
	c.times = newTimeReader(rows, c.DateOrder, start, end)
	for rows.Next() {
		from, startErr := c.times.read(start)
		until, endErr := c.times.read(end)
		if err := cmp.Or(startErr, endErr); err != nil {
			return err
		}
		if until < from {
			return rows.Errorf("the contact ends at %.60q, before it starts at %.60q; correct it or remove the row", rows.Text(end.column), rows.Text(start.column))
		}
		if err := c.add(source, target, from, until); err != nil {
			return err
		}
	}
	return nil
}

// readSlots reads rows that each give a link during the slot that ends at their time.
func (c *contactReader) readSlots(at timeColumn, source, target int) error {
	rows, slot := c.rows, cmp.Or(c.Slot, defaultSlot)
	c.times = newTimeReader(rows, c.DateOrder, at)
	for rows.Next() {
		if rows.Header() == nil && rows.Len() <= target {
			return rows.Errorf("the row lacks a time or one of two nodes; %s", contactLayouts)
		}
		if rows.Header() == nil && timeOfDay.MatchString(rows.Text(source)) {
			return rows.Errorf("the date and its time of day are two cells; join them with a T, as in 2024-01-31T13:45")
		}
		end, err := c.times.read(at)
		if err != nil {
			return err
		}
		c.times.span.include(end-slot, rows.Line())
		if err := c.add(source, target, end-slot, end); err != nil {
			return err
		}
	}
	c.checkSlot(slot)
	return nil
}

// checkSlot warns of times that do not go in steps of the slot. They suggest another slot, or other columns.
func (c *contactReader) checkSlot(slot time.Duration) {
	var step time.Duration // the greatest that divides the time between any two rows
	for _, contact := range c.contacts {
		for rest := (contact.End - c.contacts[0].End).Abs(); rest != 0; {
			step, rest = rest, step%rest
		}
	}
	const tooManyForChance = 100
	if c.Slot == 0 && (step%slot != 0 || step > slot && len(c.contacts) >= tooManyForChance) {
		c.warnings = append(c.warnings, fmt.Sprintf("%s: read each row as `t i j`, a link during the %v before t, but the times go in steps of %v; give the length with --slot, or head the columns if they are others",
			c.rows.File().Name, slot, step))
	}
}

// joined gives each unbroken span of a link once, and no shorter than --min-contact.
func (c *contactReader) joined(rank []int32) []topology.Contact {
	for i, contact := range c.contacts {
		c.contacts[i].A, c.contacts[i].B = rank[contact.A], rank[contact.B]
	}
	contacts, instants := topology.Join(c.contacts), 0
	for i, contact := range contacts {
		contacts[i].End = max(contact.End, contact.Start+c.MinContact)
		if contacts[i].End == contact.Start {
			instants++
		}
	}
	if instants > 0 {
		c.warnings = append(c.warnings, fmt.Sprintf("%s: %d of the %s last 0 s, so nothing can cross them; if they stand for short meetings, give them a length with --min-contact, which can change the result greatly",
			c.rows.File().Name, instants, table.Count(len(contacts), "contact")))
	}
	return contacts
}
