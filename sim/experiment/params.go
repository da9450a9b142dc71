package experiment

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/internal/settings"
	"github.com/sample-greedy-gossip/sgg/sim"
)

// Params are a cell's values of the varied settings, as in the JSON of its Config. A setting that the
// cell leaves out, or cannot use, is nil.
type Params map[string]any

func paramsOf(config *sim.Config, varied []string) Params {
	params, shown := Params{}, settings.Shown(config)
	for _, name := range varied {
		setting, _ := settings.Find(config, name)
		params[name] = nil
		if setting.IsSwitch() || slices.ContainsFunc(shown, func(s settings.Setting) bool { return s.Name == name }) {
			params[name] = setting.Value()
		}
	}
	return params
}

// Text is a value as --vary takes it, or "" for nil.
func (p Params) Text(name string) string {
	switch value := p[name].(type) {
	case nil:
		return ""
	case []string:
		return strings.Join(value, "+")
	default:
		return fmt.Sprint(value)
	}
}

// Label lists those of the named settings that have a value, as in "algorithm=sgg, p=0.5".
func (p Params) Label(names ...string) string {
	var parts []string
	for _, name := range names {
		if p[name] != nil {
			parts = append(parts, name+"="+p.Text(name))
		}
	}
	return strings.Join(parts, ", ")
}
