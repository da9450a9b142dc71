package recorded

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/internal/topology"
	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
)

// The columns of the ONE simulator's `TIME CONN A B up|down`.
const (
	eventTime = iota
	eventKind
	eventSource
	eventTarget
	eventState
)

// messageEvents are the ONE's others: a message is created, sent, delivered, aborted, dropped or removed.
var messageEvents = []string{"C", "S", "DE", "A", "DR", "R"}

// isEvent finds a link's event, or `TIME C MESSAGE FROM TO SIZE`, of which a file may start with many.
func isEvent(row table.Row) bool {
	const size = 5
	return strings.EqualFold(row.Cell(eventKind), "CONN") || row.Cell(eventKind) == "C" && table.IsWhole(row.Cell(size))
}

func (c *contactReader) readEvents() error {
	rows := c.rows
	rows.Ragged = true
	times := newTimeColumn(rows, eventTime)
	c.times = newTimeReader(rows, c.DateOrder, times)
	var events []topology.Change
	var others tally
	for rows.Next() {
		at, err := c.times.read(times)
		if err != nil {
			return err
		}
		kind, state := strings.ToUpper(rows.Text(eventKind)), strings.ToLower(rows.Text(eventState))
		switch {
		case slices.Contains(messageEvents, kind):
			others.add(rows.Line())
			continue
		case kind != "CONN":
			return rows.Errorf("%.60q is not one of the ONE's events; write a link as `TIME CONN A B up|down`, or remove the row", rows.Text(eventKind))
		case state != "up" && state != "down":
			return rows.Errorf("the link is %.60q, which is neither up nor down; write it as `TIME CONN A B up|down`", rows.Text(eventState))
		}
		a, b, err := c.pair(eventSource, eventTarget, len(events))
		if err != nil {
			return err
		}
		if a != b {
			events = append(events, topology.Change{At: at, A: a, B: b, Up: state == "up"})
		}
	}
	if others.count > 0 {
		rows.File().Notef(others.firstLine, "ignored %s of messages", table.Count(others.count, "event"))
	}
	c.contacts = contactsOf(events)
	return nil
}

// contactsOf has a link up whenever its last event says so. Of those at one instant, the last is the lowest in the file.
func contactsOf(events []topology.Change) (contacts []topology.Contact) {
	slices.SortStableFunc(events, func(x, y topology.Change) int { return cmp.Compare(x.At, y.At) })
	open := map[[2]int32]int{}
	for _, event := range events {
		pair := [2]int32{event.A, event.B}
		index, isUp := open[pair]
		switch {
		case event.Up && !isUp:
			open[pair] = len(contacts)
			contacts = append(contacts, topology.Contact{A: event.A, B: event.B, Start: event.At, End: topology.Never})
		case !event.Up && isUp:
			contacts[index].End = event.At
			delete(open, pair)
		}
	}
	return contacts
}
