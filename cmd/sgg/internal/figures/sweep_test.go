package figures

import (
	"testing"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/plot"
)

func chartEndingAt(ends ...float64) *plot.Chart {
	chart := &plot.Chart{}
	for _, end := range ends {
		chart.Series = append(chart.Series, plot.Series{Points: []plot.Point{{X: 0}, {X: end / 2}, {X: end}}})
	}
	return chart
}

func TestPanelsShareOneKindOfScale(t *testing.T) {
	for longest, wantLog := range map[float64]bool{20: false, 1000: true} {
		charts := []*plot.Chart{chartEndingAt(10, 20), chartEndingAt(10, longest), chartEndingAt()}
		chooseScale(charts)
		for panel, chart := range charts {
			if chart.X.Log != wantLog {
				t.Errorf("with a line that ends at %v, panel %d has Log = %v", longest, panel, chart.X.Log)
			}
		}
	}
}
