package main

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/report"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/scene"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/settings"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// runView is what report.html and the live page show of a run.
type runView struct {
	recorder scene.Recorder
}

func (v *runView) writeReport(w io.Writer, result *sim.Result) error {
	page := runPage(&result.Config, result.Instance)
	page.Lead[0] += fmt.Sprintf(" · error %.3g after %s", result.RelativeError, terminal.Count(result.Iterations, "iteration"))
	return report.WriteRun(w, page, v.recorder.Network, v.ending(result))
}

func (v *runView) ending(result *sim.Result) *report.Ending {
	summary := append(summarise(result), report.Fact{Label: "Warning", Lines: result.Warnings})
	if result.Stopped == sim.StopStalled {
		summary = append(summary, report.Fact{Label: "Stalled", Lines: []string{explainStall(result)}})
	}
	return &report.Ending{Result: result, Recording: v.recorder.Finish(result), Summary: summary}
}

func runPage(c *sim.Config, instance *network.Instance) *report.Page {
	title := c.Algorithm
	if c.P != nil {
		title += fmt.Sprintf(" (p = %g)", *c.P)
	}
	source, values := c.Topology+" network", c.Field+" field"
	if file := cmp.Or(c.Graph, c.Positions); file != "" {
		source = fileName(file)
	}
	switch {
	case c.Column != "":
		values = c.Column
	case c.Values != "":
		values = fileName(c.Values)
	}
	return &report.Page{
		Title: title + " on " + terminal.Count(instance.Graph.Nodes(), "node"),
		Lead: []string{fmt.Sprintf("%s, %s · %s · %s clock, seed %d",
			source, terminal.Count(instance.Graph.Edges(), "link"), values, c.Clock, *c.Seed)},
		Command: runCommandLine(c),
	}
}

func fileName(path string) string {
	if path == input.Stdin {
		return "standard input"
	}
	return filepath.Base(path)
}

// runCommandLine gives every setting that shapes the run, so that it outlasts a change of defaults.
func runCommandLine(resolved *sim.Config) string {
	words := []string{"sgg", "run"}
	for _, setting := range settings.Of(resolved) {
		values, isList := setting.Value().([]string)
		switch {
		case !setting.Given():
		case setting.IsSwitch():
			words = append(words, "--"+setting.Name)
		case isList:
			for _, value := range values {
				words = append(words, "--"+setting.Name, value)
			}
		default:
			words = append(words, "--"+setting.Name, fmt.Sprint(setting.Value()))
		}
	}
	return report.Command(words...)
}
