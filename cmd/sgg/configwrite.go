package main

import (
	"fmt"
	"io"
	"path/filepath"

	"go.yaml.in/yaml/v3"

	"github.com/sample-greedy-gossip/sgg/actors/protocol"
	"github.com/sample-greedy-gossip/sgg/internal/settings"
	"github.com/sample-greedy-gossip/sgg/sim"
)

// writeConfig writes the resolved settings as a config file that will lie in the folder. The
// defaults that follow from other settings go in as comments, so that they follow again
// when a flag changes those.
func writeConfig(w io.Writer, folder string, resolved, given *sim.Config) error {
	algorithm, _ := protocol.Lookup(resolved.Algorithm)
	derived := map[string]bool{
		"window": given.Window == nil, "failure-timeout": given.FailureTimeout == 0,
		"p": algorithm.FixedP != nil, "schedule": algorithm.Schedule != "",
	}
	if _, err := io.WriteString(w, "# `sgg run --config` with this file replays the run.\n"); err != nil {
		return err
	}
	for _, setting := range settings.Shown(resolved) {
		value := setting.Value()
		if path, ok := value.(string); ok && setting.IsPath() && !filepath.IsAbs(path) {
			value = filepath.ToSlash(relativePath(folder, path))
		}
		line, err := yaml.Marshal(map[string]any{setting.Name: value})
		if err != nil {
			return err
		}
		if derived[setting.Name] {
			line = fmt.Appendf(nil, "# by default, %s", line)
		}
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}
