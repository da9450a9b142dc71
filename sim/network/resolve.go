package network

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/text"
	"github.com/sample-greedy-gossip/sgg/sim/internal/table"
	"github.com/sample-greedy-gossip/sgg/sim/internal/textfile"
	"github.com/sample-greedy-gossip/sgg/sim/network/internal/csr"
	"github.com/sample-greedy-gossip/sgg/sim/network/internal/format"
)

const (
	defaultTopology = "rgg"
	defaultNodes    = 200
)

// Resolve checks the settings without reading a file, refuses those that contradict each other
// or would be ignored, and fills in the defaults that apply. Resolving twice changes nothing.
//
// Defaults that follow from the number of nodes stay unset, and so does the default field of a
// Graph file until it is loaded.
func (s Spec) Resolve() (Spec, error) {
	for _, step := range []func() error{s.resolveNetwork, s.resolveValues, s.resolveRecorded, s.checkReading} {
		if err := step(); err != nil {
			return Spec{}, err
		}
	}
	return s, nil
}

func (s *Spec) resolveNetwork() error {
	origin, err := s.checkOrigin("network")
	if err != nil {
		return err
	}
	if s.placesFile() != "" && s.Range == 0 {
		return input.Errorf("--%s needs a radio range above 0; add --range R", origin)
	}
	if err := checkChoice("components", &s.Components, []string{largestComponent, eachComponent}); err != nil {
		return err
	}
	if err := checkChoice("format", &s.Format, format.Names()); err != nil {
		return err
	}
	if s.Mobility != "" {
		if unused := s.given(topologyParameters()...); len(unused) > 0 {
			return input.Errorf("--%s shapes a --topology, and --mobility links its nodes by --range; drop one of them", unused[0])
		}
		return s.resolveWaypoint()
	}
	if s.file() == "" {
		return s.resolveTopology()
	}
	if unused := s.given(generatorSettings()...); len(unused) > 0 {
		return input.Errorf("--%s shapes a generated network, and --%s reads one; drop one of them", unused[0], origin)
	}
	if s.placesFile() != "" {
		return checkPositive("range", s.Range)
	}
	return nil
}

// file is the file that holds the network, or "" if it is generated.
func (s *Spec) file() string { return cmp.Or(s.Graph, s.Contacts, s.placesFile()) }

// placesFile is the file of the places that --range links, or "".
func (s *Spec) placesFile() string { return cmp.Or(s.Positions, s.Tracks) }

// valuesFile is the file that is given for the values, or "".
func (s *Spec) valuesFile() string { return cmp.Or(s.Values, s.Readings) }

func (s *Spec) resolveNodes() error {
	s.Nodes = cmp.Or(s.Nodes, defaultNodes)
	if s.Nodes < 1 {
		return input.Errorf("--nodes %d is too few; use at least 1", s.Nodes)
	}
	return nil
}

func (s *Spec) resolveTopology() error {
	s.Topology = cmp.Or(s.Topology, defaultTopology)
	if err := cmp.Or(checkChoice("topology", &s.Topology, slices.Sorted(maps.Keys(topologies))), s.resolveNodes()); err != nil {
		return err
	}
	if foreign := s.foreignParameters(); len(foreign) > 0 {
		return input.Errorf("--%s does not apply to --topology %s; drop it, or use --topology %s", foreign[0], s.Topology, topologiesWith(foreign[0]))
	}
	shape := topologies[s.Topology]
	if shape.resolve != nil {
		if err := shape.resolve(s); err != nil {
			return err
		}
	}
	if err := csr.CheckSize(float64(s.Nodes), shape.links(*s)); err != nil {
		return input.Errorf("--topology %s --nodes %d: %w", s.Topology, s.Nodes, err)
	}
	return nil
}

func topologiesWith(parameter string) string {
	var names []string
	for _, name := range slices.Sorted(maps.Keys(topologies)) {
		if slices.Contains(topologies[name].parameters, parameter) {
			names = append(names, name)
		}
	}
	return strings.Join(names, " or ")
}

func (s *Spec) resolveValues() error {
	if _, err := s.checkOrigin("values"); err != nil {
		return err
	}
	if err := checkChoice("missing", &s.Missing, []string{refuseMissing, dropMissing}); err != nil {
		return err
	}
	switch {
	case s.Values != "" && s.Readings != "":
		return input.Errorf("--values and --readings each give the values; keep one")
	case s.NameColumn != "" && s.placesFile() == "" && (s.valuesFile() == "" || s.Values != "" && s.Values == s.Graph):
		return input.Errorf("--name-column needs a table to look in; add --values, --readings, --positions or --tracks, or drop --name-column")
	case s.Column != "" && cmp.Or(s.valuesFile(), s.Graph, s.Positions) == "":
		return input.Errorf("--column needs a file to look in; add --values FILE or --readings FILE, or drop --column")
	case s.Graph != "" && s.Graph == s.Values && (s.Column == "" || s.Graph == input.Stdin):
		return input.Errorf("--graph and --values name the same file; for a node attribute, use --column NAME without --values")
	case s.Graph != "":
		return checkChoice("field", &s.Field, slices.Sorted(maps.Keys(fields)))
	}
	return s.resolveField(s.placesFile() != "" || s.Mobility != "" || topologies[s.Topology].placed)
}

// resolveField settles the field once it is known whether the nodes have positions.
func (s *Spec) resolveField(hasPositions bool) error {
	if s.valuesFile() != "" || s.Column != "" {
		return nil
	}
	s.Field = cmp.Or(s.Field, defaultField(hasPositions))
	if err := checkChoice("field", &s.Field, slices.Sorted(maps.Keys(fields))); err != nil {
		return err
	}
	if fields[s.Field].at != nil && !hasPositions {
		return input.Errorf("--field %s needs positions for all nodes, which %s does not give; use --field random or spike, or --values FILE",
			s.Field, cmp.Or(textfile.Display(s.file()), "--topology "+s.Topology))
	}
	return nil
}

func (s *Spec) checkReading() error {
	return s.dialect().Check()
}

func (s *Spec) dialect() table.Dialect {
	return table.Dialect{Encoding: s.Encoding, Delimiter: s.Delimiter, Decimal: s.Decimal, Header: s.Header, MissingMarks: s.MissingMarks}
}

// checkChoice accepts no value, or one of the choices in any letter case, which it lowers.
func checkChoice(setting string, value *string, choices []string) error {
	if lower := strings.ToLower(*value); lower == "" || slices.Contains(choices, lower) {
		*value = lower
		return nil
	}
	return input.Errorf("--%s %q is not known (the nearest is %s); use one of %s",
		setting, *value, text.Nearest(*value, choices), strings.Join(choices, ", "))
}

func checkPositive(setting string, value float64) error {
	if !(value > 0) || math.IsInf(value, 0) {
		return input.Errorf("--%s %v is out of range; use a finite number above 0", setting, value)
	}
	return nil
}

// checkWait accepts no value, or a time that is far from overflow.
func checkWait(setting string, value *time.Duration) error {
	if value != nil && (*value < 0 || *value > 1000*time.Hour) {
		return input.Errorf("--%s %v is out of range; give a time from 0 to 1000h", setting, *value)
	}
	return nil
}
