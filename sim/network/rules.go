package network

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/settings"
)

// An origin is one place that the network or the values can come from. Two origins of one thing
// are refused together, and a flag that chooses one drops the others' keys from a config file.
type origin struct {
	gives string
	// chosenBy are the settings that choose it, and options those that serve it, and perhaps other origins.
	chosenBy, options []string
	// needed, if not empty, is the error for an option that is given without its origin.
	needed string
}

// origins has them all. Of those that share an option, the first answers for it.
var origins = []origin{
	{"network", []string{"graph"}, []string{"format"}, "--format describes the file of --graph; add --graph FILE, or drop --format"},
	{"network", []string{"positions"}, []string{"range"}, "--range links nodes by their places; add --positions FILE, --tracks FILE or --mobility waypoint, or drop --range"},
	{"network", []string{"topology"}, generatorSettings(), ""},
	{"network", []string{"mobility"}, []string{"velocity", "pause", "range", "nodes"}, "--velocity and --pause shape generated motion; add --mobility waypoint, or drop them"},
	{"network", []string{"tracks"}, []string{"presence", "range"}, "--presence is for the nodes of --tracks; add --tracks FILE, or drop --presence"},
	{"network", []string{"contacts"}, []string{"slot", "min-contact"}, "--slot and --min-contact are for the rows of --contacts; add --contacts FILE, or drop them"},
	{"values", []string{"field"}, nil, ""},
	{"values", []string{"values", "readings", "column"}, []string{"missing", "missing-marks"},
		"--missing and --missing-marks apply to readings from a file; add --values FILE, --readings FILE or --column NAME, or drop them"},
}

// fileOptions serve the files of several origins, of both the network and the values.
var fileOptions = []struct {
	name  string
	files []string
}{
	{"name-column", []string{"values", "readings", "positions", "tracks"}},
	{"date-order", []string{"readings", "tracks", "contacts"}},
}

// topologyParameters lists the settings that some topologies take and others do not.
func topologyParameters() (names []string) {
	for _, shape := range topologies {
		names = append(names, shape.parameters...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// generatorSettings lists the settings that shape a generated network.
func generatorSettings() []string {
	return slices.Sorted(slices.Values(append(topologyParameters(), "nodes")))
}

// given returns those of the named settings that have a value.
func (s *Spec) given(names ...string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		setting, _ := settings.Find(s, name)
		return !setting.Given()
	})
}

// checkOrigin refuses two origins of the network or of the values, and an option without its origin.
// It returns the setting that chose the origin, or "" if none did.
func (s *Spec) checkOrigin(of string) (chosen string, err error) {
	var served []string
	for _, origin := range origins {
		given := s.given(origin.chosenBy...)
		if origin.gives != of || len(given) == 0 {
			continue
		}
		if chosen != "" {
			return "", input.Errorf("--%s and --%s each give the %s; keep one", chosen, given[0], of)
		}
		chosen, served = given[0], origin.options
	}
	for _, origin := range origins {
		if origin.gives != of {
			continue
		}
		if origin.needed != "" && len(without(s.given(origin.options...), served)) > 0 {
			return "", input.Errorf("%s", origin.needed)
		}
		served = slices.Concat(served, origin.options)
	}
	return chosen, nil
}

func without(names, others []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) })
}

// foreignParameters lists the given parameters that belong to other topologies than the Spec's.
func (s *Spec) foreignParameters() []string {
	shape, known := topologies[strings.ToLower(cmp.Or(s.Topology, defaultTopology))]
	if !known || s.Mobility != "" {
		return nil
	}
	return slices.DeleteFunc(s.given(topologyParameters()...), func(name string) bool { return slices.Contains(shape.parameters, name) })
}

// foreignOptions lists the options that serve none of the origins that the Spec has chosen.
func (s *Spec) foreignOptions() []string {
	var all, served []string
	generated := true
	for _, origin := range origins {
		all = append(all, origin.options...)
		if len(s.given(origin.chosenBy...)) > 0 {
			served = append(served, origin.options...)
			generated = generated && origin.gives != "network"
		}
	}
	if generated {
		served = append(served, generatorSettings()...)
	}
	return without(all, served)
}

// Applicable returns the Spec without the settings of other topologies and other kinds of network, which
// Resolve would refuse. A sweep uses it to give each setting to the cells that can use it.
func (s Spec) Applicable() Spec {
	for _, parameter := range append(s.foreignParameters(), s.foreignOptions()...) {
		setting, _ := settings.Find(&s, parameter)
		setting.Clear()
	}
	return s
}

// Displaced names the keys of a config file to leave out because flags have chosen another network
// or other values. Flags names the settings of s that the command line gave.
func (s Spec) Displaced(flags []string, file Spec) (keys []string) {
	isFlag := func(name string) bool { return slices.Contains(flags, name) }
	for i, chosen := range origins {
		for j, other := range origins {
			if i != j && other.gives == chosen.gives && slices.ContainsFunc(chosen.chosenBy, isFlag) {
				keys = slices.Concat(keys, other.chosenBy, without(other.options, chosen.options))
				// A range is in the unit of the network that it was given for.
				if len(file.given(other.chosenBy...)) > 0 && slices.Contains(other.options, "range") {
					keys = append(keys, "range")
				}
			}
		}
	}
	if isFlag("topology") && file.Topology != "" && file.Topology != s.Topology {
		keys = append(keys, topologyParameters()...)
	}
	switch {
	case isFlag("values") && file.Readings != "":
		keys = append(keys, "readings", "column")
	case isFlag("readings") && file.Readings == "" && len(file.given("values", "column")) > 0:
		keys = append(keys, "values", "column")
	}
	remains := func(key string) bool { return isFlag(key) || len(file.given(key)) > 0 && !slices.Contains(keys, key) }
	for _, option := range fileOptions {
		if len(keys) > 0 && len(file.given(option.name)) > 0 && !slices.ContainsFunc(option.files, remains) {
			keys = append(keys, option.name)
		}
	}
	return keys
}
