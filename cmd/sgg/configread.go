package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"go.yaml.in/yaml/v3"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/settings"
	"github.com/sample-greedy-gossip/sgg/internal/text"
	"github.com/sample-greedy-gossip/sgg/sim"
)

// configFlag is --config, for a command to add after its other flags.
type configFlag struct {
	File string `json:"config,omitempty" group:"Flags" arg:"FILE" help:"YAML whose keys are these flags; flags win over it, and its paths are relative to it"`
}

// addConfigFlag has the command fill in, from --config, the flags that the command line leaves out.
// Config is what its flags of `sgg run` are bound to.
func addConfigFlag(cmd *cobra.Command, config *sim.Config) {
	var flag configFlag
	addFlags(cmd, &flag)
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if flag.File == "" {
			return nil
		}
		entries, err := readConfigFile(flag.File, config.Encoding)
		if err != nil {
			return err
		}
		return applyConfigFile(cmd, config, flag.File, entries)
	}
}

type configEntry struct {
	key    string
	values []string
	line   int
}

const maxConfigBytes = 16 << 20

func readConfigFile(name, encoding string) ([]configEntry, error) {
	file, err := input.Opener(nil).Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	decoded, err := text.Decode(io.LimitReader(file, maxConfigBytes+1), encoding)
	if err != nil {
		return nil, input.Errorf("%s: %w", name, err)
	}
	content, err := io.ReadAll(decoded)
	if err != nil {
		return nil, input.Errorf("%s: %w", name, err)
	}
	if len(content) > maxConfigBytes {
		return nil, input.Errorf("%s: it is larger than the 16 MiB that a config file may be; check the path", name)
	}
	var document, second yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(content))
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, input.Errorf("%s: it holds no settings; write one `flag: value` on each line, or leave --config out", name)
	} else if err != nil {
		remedy := "write one `flag: value` on each line"
		if bytes.ContainsRune(content, '\\') {
			remedy += ", with single quotes around a path that has backslashes"
		}
		return nil, input.Errorf("%s: %w; %s", name, err, remedy)
	}
	if err := decoder.Decode(&second); !errors.Is(err, io.EOF) {
		return nil, input.Errorf("%s: a second YAML document follows the first; keep one", name)
	}
	return configEntries(name, document.Content[0])
}

func configEntries(name string, root *yaml.Node) (entries []configEntry, err error) {
	if root.Kind != yaml.MappingNode {
		return nil, input.Errorf("%s:%d: it is not a list of settings; write one `flag: value` on each line", name, root.Line)
	}
	for pair := range slices.Chunk(root.Content, 2) {
		entry := configEntry{key: strings.ToLower(pair[0].Value), line: pair[0].Line}
		if at := slices.IndexFunc(entries, func(e configEntry) bool { return e.key == entry.key }); at >= 0 {
			return nil, input.Errorf("%s:%d: %q is already set on line %d; keep one", name, entry.line, entry.key, entries[at].line)
		}
		values := pair[1:]
		if pair[1].Kind == yaml.SequenceNode {
			values = pair[1].Content
		}
		for _, value := range values {
			if value.Alias != nil {
				value = value.Alias
			}
			if value.Kind != yaml.ScalarNode || value.Tag == "!!null" {
				return nil, input.Errorf("%s:%d: %q has no plain value; write it as you would after --%s", name, entry.line, entry.key, entry.key)
			}
			entry.values = append(entry.values, value.Value)
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

func applyConfigFile(cmd *cobra.Command, config *sim.Config, name string, entries []configEntry) error {
	displaced := displacedKeys(cmd, config, entries)
	var applied []*settingFlag
	var ignored []string
	for _, entry := range entries {
		var flag *settingFlag
		if found := cmd.Flags().Lookup(entry.key); found != nil && entry.key != "config" {
			flag, _ = found.Value.(*settingFlag)
		}
		if flag == nil {
			if _, err := settings.Find(&sim.Config{}, entry.key); err == nil {
				ignored = append(ignored, entry.key) // a run's saved settings serve commands that take only some of them
				continue
			}
			known := slices.DeleteFunc(flagNames(cmd), func(key string) bool { return key == "config" || key == "help" })
			return input.Errorf("%s:%d: there is no key %q; did you mean %q?", name, entry.line, entry.key, text.Nearest(entry.key, known))
		}
		if cmd.Flags().Changed(entry.key) || slices.Contains(displaced, entry.key) {
			continue
		}
		if !flag.IsList() {
			entry.values = []string{strings.Join(entry.values, ",")}
		}
		for _, value := range entry.values {
			if flag.IsPath() || flag.Arg == "DIR" {
				value = besideConfig(name, value)
			}
			if err := flag.Set(value); err != nil {
				return input.Errorf("%s:%d: %s: %w", name, entry.line, entry.key, err)
			}
		}
		applied = append(applied, flag)
	}
	if ignored != nil {
		terminal.Say(os.Stderr, "note", fmt.Sprintf("%s: `%s` does not take these settings, and runs without them: %s", name, cmd.CommandPath(), strings.Join(ignored, ", ")))
	}
	if cmd.Flags().Changed("algorithm") {
		applicable := config.Applicable()
		for _, flag := range applied {
			if setting, err := settings.Find(&applicable, flag.Name); err == nil && !setting.Given() {
				flag.Clear()
			}
		}
	}
	return nil
}

// displacedKeys are those of the file that belong to a choice which a flag has made differently.
// Flags win, so they must not be refused for contradicting the file.
func displacedKeys(cmd *cobra.Command, config *sim.Config, entries []configEntry) (keys []string) {
	topologyParameters := []string{"density", "width", "link-probability", "degree", "rewire", "attach"}
	generated := append([]string{"topology", "nodes"}, topologyParameters...)
	displaces := map[string][]string{
		"graph":     append([]string{"positions", "range"}, generated...),
		"positions": append([]string{"graph", "format"}, generated...),
		"topology":  {"graph", "format", "positions", "range"},
		"values":    {"field"},
		"column":    {"field"},
		"field":     {"values", "column"},
		"no-repair": {"failure-timeout"},
		"clock":     {"speed"},
	}
	if config.Clock == "real" {
		displaces["clock"] = []string{"threads"}
	}
	if slices.ContainsFunc(entries, func(e configEntry) bool { return e.key == "topology" && !slices.Contains(e.values, config.Topology) }) {
		displaces["topology"] = append(displaces["topology"], topologyParameters...)
	}
	for flag, others := range displaces {
		if cmd.Flags().Changed(flag) {
			keys = append(keys, others...)
		}
	}
	return keys
}

// besideConfig turns a path in a config file into one from the working folder.
func besideConfig(config, path string) string {
	if path == "" || path == input.Stdin || filepath.IsAbs(path) {
		return path
	}
	return relativePath(".", filepath.Join(realPath(filepath.Dir(config)), path))
}

// relativePath is the way from a folder to a file, or the file's own path if there is none.
func relativePath(folder, file string) string {
	if !filepath.IsAbs(file) {
		file = filepath.Join(realPath("."), file)
	}
	if relative, err := filepath.Rel(realPath(folder), file); err == nil {
		return relative
	}
	return file
}

// realPath is absolute and has no links, so that ".." from it means what it does on the disk.
func realPath(folder string) string {
	if absolute, err := filepath.Abs(folder); err == nil {
		folder = absolute
	}
	if resolved, err := filepath.EvalSymlinks(folder); err == nil {
		return resolved
	}
	return folder
}
