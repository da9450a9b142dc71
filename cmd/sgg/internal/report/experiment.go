package report

import (
	"bytes"
	"io"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/plot"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/summary"
)

// WriteExperiment writes the report of a sweep, the paper or a tuning. Command is what replays it.
func WriteExperiment(w io.Writer, title, command string, tables []summary.Table, figures []plot.Figure) error {
	page := &Page{Title: title, Command: command}
	for _, t := range tables {
		if t.Header != nil {
			page.Sections = append(page.Sections, Section{Tables: []Table{{Header: t.Header, Rows: t.Rows}}})
		}
		if t.Notes != nil {
			page.Sections = append(page.Sections, Section{Heading: t.Heading, Paragraphs: t.Notes})
		}
	}
	gallery := Section{Heading: "Figures"}
	for _, figure := range figures {
		var drawing bytes.Buffer
		if err := figure.SVG(&drawing); err != nil {
			return err
		}
		gallery.Plots = append(gallery.Plots, Plot{Caption: figure.Caption, SVG: drawing.Bytes()})
	}
	if gallery.Plots != nil {
		page.Sections = append(page.Sections, gallery)
	}
	return write(w, page, nil)
}
