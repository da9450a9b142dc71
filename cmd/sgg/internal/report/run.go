package report

import (
	"io"
	"strings"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/scene"
	"github.com/sample-greedy-gossip/sgg/sim"
)

// Fact is one heading of a run's summary.
type Fact struct {
	Label string
	Lines []string
}

// Ending is what there is to show once a run is over.
type Ending struct {
	Result    *sim.Result
	Recording *scene.Recording
	Summary   []Fact
}

// view is the part of a page that draws a run.
type view struct {
	Live     bool
	Notes    []string
	Findings *findings
	Data     struct {
		Network   *scene.Network   `json:"network"`
		Recording *scene.Recording `json:"recording,omitempty"`
	}
}

// scripts are joined into one, and so share their names.
func (v *view) scripts() []string {
	drawing := []string{"data.js", "format.js", "colour.js", "map.js", "curve.js", "view.js", "replay.js"}
	if v.Live {
		return append(drawing, "traffic.js", "live.js")
	}
	return append(drawing, "report.js")
}

// WriteRun writes the page with a finished run at its top.
func WriteRun(w io.Writer, page *Page, network *scene.Network, ending *Ending) error {
	v := &view{Notes: network.Notes, Findings: newFindings(network, ending)}
	v.Data.Network, v.Data.Recording = network, ending.Recording
	return write(w, page, v)
}

// WriteLive writes the page with a run at its top that package live will feed.
func WriteLive(w io.Writer, page *Page, network *scene.Network) error {
	v := &view{Live: true, Notes: network.Notes}
	v.Data.Network = network
	return write(w, page, v)
}

// Findings returns the HTML that a live page lacks to be the report of its run.
func Findings(network *scene.Network, ending *Ending) (string, error) {
	var html strings.Builder
	err := templates.ExecuteTemplate(&html, "findings", newFindings(network, ending))
	return html.String(), err
}
