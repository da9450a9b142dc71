package main

import (
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/outdir"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

type graphOptions struct {
	JSON      bool   `json:"json,omitempty" group:"Output" help:"print one JSON object in place of the description"`
	Out       string `json:"out,omitempty" arg:"FILE" help:"write the network as .txt (an edge list), .csv, .tsv, .graphml, .gml, .json or .dot, packed if .gz follows; - is standard output"`
	OutFormat string `json:"out-format,omitempty" help:"edgelist, csv, tsv, graphml, gml, json or dot (default: from the name of --out)"`
}

func newGraphCommand() *cobra.Command {
	var config sim.Config
	var options graphOptions
	cmd := &cobra.Command{
		Use:   "graph",
		Short: "Describe a network, or write it in another format",
		Example: `  sgg graph --graph network.gml
  sgg graph --positions sensors.csv --range 50 --values readings.csv --out sensors.graphml
  sgg graph --topology small-world --nodes 1000 --seed 7 --out links.csv`,
		Args: noArguments,
		RunE: func(cmd *cobra.Command, _ []string) error { return describeGraph(cmd, &config, &options) },
	}
	addFlags(cmd, &config, settingsBut(append(networkSettings(), "seed")...)...)
	addFlags(cmd, &options)
	addConfigFlag(cmd, &config)
	return cmd
}

// graphFacts is what `sgg graph --json` prints.
type graphFacts struct {
	Schema int `json:"schema"`
	Config struct {
		network.Spec
		Seed uint64 `json:"seed"`
	} `json:"config"`
	Nodes            int `json:"nodes"`
	Edges            int `json:"edges"`
	Components       int `json:"components"`
	LargestComponent int `json:"largest_component"` // its nodes
	Isolated         int `json:"isolated"`
	Degree           struct {
		Min  int     `json:"min"`
		Mean float64 `json:"mean"`
		Max  int     `json:"max"`
	} `json:"degree"`
	Redraws int `json:"redraws"`
}

func describeGraph(cmd *cobra.Command, config *sim.Config, options *graphOptions) error {
	format, err := options.format(inputPaths(cmd))
	if err != nil {
		return err
	}
	source, err := network.Load(config.Spec, nil)
	if err != nil {
		return err
	}
	seed := *cmp.Or(config.Seed, new(uint64(sim.DefaultSeed)))
	instance, err := source.Inspect(seed)
	if err != nil {
		return err
	}
	terminal.Say(os.Stderr, "note", instance.Notes...)
	if options.Out != "" {
		if err := writeGraphFile(options.Out, format, instance); err != nil {
			return err
		}
	}

	facts := measureGraph(instance)
	facts.Config.Spec, facts.Config.Seed = source.Spec(), seed
	var out io.Writer = os.Stdout
	if options.Out == standardOutput {
		out = os.Stderr
	}
	if options.JSON {
		return writeJSON(out, facts)
	}
	return facts.write(out, instance.Graph)
}

// format checks --out before any work is spent on it.
func (o *graphOptions) format(inputs []string) (string, error) {
	switch {
	case o.Out == "" && o.OutFormat != "":
		return "", input.Errorf("--out-format describes the file of --out; add --out FILE, or drop --out-format")
	case o.Out == "":
		return "", nil
	case o.Out == standardOutput:
		return network.OutputFormat(o.Out, cmp.Or(o.OutFormat, "edgelist"))
	case isAmong(o.Out, inputs):
		return "", input.Errorf("--out %s is also an input, and would overwrite it; choose another name", o.Out)
	}
	if info, err := os.Stat(o.Out); err == nil && info.IsDir() || os.IsPathSeparator(o.Out[len(o.Out)-1]) {
		return "", input.Errorf("--out %s is a folder; name a file, such as network.graphml", o.Out)
	}
	return network.OutputFormat(o.Out, o.OutFormat)
}

func writeGraphFile(path, format string, instance *network.Instance) error {
	content := func(w io.Writer) error {
		warnings, err := instance.Write(w, format)
		terminal.Say(os.Stderr, "warning", warnings...)
		return err
	}
	if plain := content; strings.EqualFold(filepath.Ext(path), ".gz") {
		content = func(w io.Writer) error {
			packer := gzip.NewWriter(w)
			return cmp.Or(plain(packer), packer.Close())
		}
	}
	if path == standardOutput {
		return content(os.Stdout)
	}
	// A device, a pipe or an empty file has nothing to destroy.
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() == 0) {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(content(file), file.Close())
	}
	return outdir.WriteFile(path, content)
}

func measureGraph(instance *network.Instance) *graphFacts {
	g := instance.Graph
	labels, components := g.Components()
	facts := &graphFacts{Schema: sim.Schema, Nodes: g.Nodes(), Edges: g.Edges(), Components: components, Redraws: instance.Redraws}
	facts.Degree.Min, facts.Degree.Mean = g.Nodes(), 2*float64(g.Edges())/float64(g.Nodes())
	sizes := make([]int, components)
	for node, label := range labels {
		degree := len(g.Neighbours(node))
		facts.Degree.Min, facts.Degree.Max = min(facts.Degree.Min, degree), max(facts.Degree.Max, degree)
		if sizes[label]++; degree == 0 {
			facts.Isolated++
		}
	}
	facts.LargestComponent = slices.Max(sizes)
	return facts
}

func (f *graphFacts) write(w io.Writer, g *network.Graph) error {
	pieces, positions := "1, so the network is connected", "none"
	if f.Components > 1 {
		pieces = fmt.Sprintf("%s; the largest has %s; %s", terminal.Grouped(f.Components),
			terminal.Count(f.LargestComponent, "node"), terminal.Count(f.Isolated, "isolated node"))
	}
	if f.Redraws > 0 {
		pieces += fmt.Sprintf(" (after %s in pieces)", terminal.Count(f.Redraws, "draw"))
	}
	if g.Geographic() {
		positions = "latitude and longitude"
	} else if g.Positions() != nil {
		positions = "Cartesian"
	}
	var description strings.Builder
	for _, row := range [][2]string{
		{"Size", terminal.Count(f.Nodes, "node") + ", " + terminal.Count(f.Edges, "link")},
		{"Pieces", pieces},
		{"Degree", fmt.Sprintf("min %s, mean %.2f, max %s", terminal.Grouped(f.Degree.Min), f.Degree.Mean, terminal.Grouped(f.Degree.Max))},
		{"Positions", positions},
	} {
		fmt.Fprintf(&description, "%s %s\n", terminal.Bold(w, fmt.Sprintf("%-9s", row[0])), row[1])
	}
	_, err := io.WriteString(w, description.String())
	return err
}
