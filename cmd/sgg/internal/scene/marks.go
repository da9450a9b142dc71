package scene

import "github.com/sample-greedy-gossip/sgg/sim"

// Mark is the faults of one type at one moment.
type Mark struct {
	Time float64       `json:"time"`
	Type sim.EventType `json:"type"`
	// Faults counts the events that it stands for, and Nodes the nodes that they affected.
	Faults int `json:"faults"`
	Nodes  int `json:"nodes"`
	// Name is that of the first node.
	Name string `json:"name"`
	// Inside has a bit for each dot, set if a partition cuts it off or a heal joins it again.
	Inside dotSet `json:"inside,omitempty"`
}

// dotSet has a bit for each dot.
type dotSet []byte

func (n *Network) noDots() dotSet { return make(dotSet, (len(n.nodes)+7)/8) }
func (s dotSet) add(dot int)      { s[dot/8] |= 1 << (dot % 8) }

// Mark adds an event to the marks if it is a fault and there is room. Churn has no end, so crashes
// and recoveries leave room for the partitions, without which the links would be drawn wrong.
func (n *Network) Mark(marks []Mark, event *sim.Event) []Mark {
	switch event.Type {
	case sim.EventCrash, sim.EventRecover:
		if last := len(marks) - 1; last >= 0 && marks[last].Time == event.Time && marks[last].Type == event.Type {
			marks[last].Faults++
			marks[last].Nodes++
		} else if len(marks) < maxMarks {
			marks = append(marks, Mark{event.Time, event.Type, 1, 1, n.Name(event.Node), nil})
		}
	case sim.EventPartition, sim.EventHeal:
		if len(marks) < 2*maxMarks && len(event.Nodes) > 0 {
			inside := n.noDots()
			for _, node := range event.Nodes {
				if dot := n.Dot(node); dot >= 0 {
					inside.add(dot)
				}
			}
			marks = append(marks, Mark{event.Time, event.Type, 1, len(event.Nodes), n.Name(event.Nodes[0]), inside})
		}
	default:
	}
	return marks
}
