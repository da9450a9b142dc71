package main

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/report"
	"github.com/sample-greedy-gossip/sgg/internal/settings"
)

func (f *findings) writeReport(w io.Writer) error {
	page := &report.Page{Title: f.title, Command: f.command}
	for _, t := range f.tables {
		if t.header != nil {
			page.Sections = append(page.Sections, report.Section{Tables: []report.Table{{Header: t.header, Rows: t.rows}}})
		}
		if t.notes != nil {
			page.Sections = append(page.Sections, report.Section{Heading: t.heading, Paragraphs: t.notes})
		}
	}
	figures := report.Section{Heading: "Figures"}
	for _, figure := range f.figures {
		var drawing bytes.Buffer
		if err := figure.SVG(&drawing); err != nil {
			return err
		}
		figures.Plots = append(figures.Plots, report.Plot{Caption: figure.Caption, SVG: drawing.Bytes()})
	}
	if figures.Plots != nil {
		page.Sections = append(page.Sections, figures)
	}
	return report.Write(w, page)
}

// replayCommand is the command line without the flags that cannot change the result, so that a
// report does not depend on them either.
func replayCommand(cmd *cobra.Command) string {
	words := strings.Fields(cmd.CommandPath())
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		setting, ok := flag.Value.(*settingFlag)
		if _, err := settings.Find(&trialOptions{}, flag.Name); !ok || !flag.Changed || err == nil || setting.Group == "Workers" {
			return
		}
		switch values := setting.Value().(type) {
		case bool:
			words = append(words, fmt.Sprintf("--%s=%t", flag.Name, values))
		case []string:
			for _, value := range values {
				words = append(words, "--"+flag.Name, value)
			}
		default:
			words = append(words, "--"+flag.Name, *setting.typed)
		}
	})
	return report.Command(words...)
}
