package network

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/internal/settings"
)

// Applicable returns the Spec without the parameters of other topologies, which Resolve would
// refuse. A sweep over topologies uses it to give each parameter to those that can use it.
func (s Spec) Applicable() Spec {
	shape, known := topologies[strings.ToLower(cmp.Or(s.Topology, defaultTopology))]
	for _, parameter := range s.parameters() {
		if known && parameter != "nodes" && !slices.Contains(shape.parameters, parameter) {
			setting, _ := settings.Find(&s, parameter)
			setting.Clear()
		}
	}
	return s
}
