package network_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/sample-greedy-gossip/sgg/internal/sharedtest"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// realData returns the folder of real networks, which is not part of the project.
func realData(t *testing.T) string {
	t.Helper()
	return sharedtest.Path(t, "data")
}

func TestRealNetworksHaveTheSizeThatNetworkXFinds(t *testing.T) {
	folder := realData(t)
	expected, err := os.ReadFile(filepath.Join(folder, "EXPECTED.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(expected)), "\n")[1:] {
		cells := strings.Split(row, "\t")
		flags := strings.Fields(cells[0])
		t.Run(flags[1], func(t *testing.T) {
			spec := network.Spec{Graph: filepath.Join(folder, flags[1])}
			if flags[0] == "--positions" {
				spec = network.Spec{Positions: spec.Graph}
				if spec.Range, err = strconv.ParseFloat(flags[3], 64); err != nil {
					t.Fatal(err)
				}
			}
			in := inspect(t, spec, nil)
			if got, want := size(in.Graph), strings.Join(cells[1:4], " "); got != want {
				t.Errorf("nodes, edges and components are %s, want %s", got, want)
			}
			t.Log(in.Notes)
		})
	}
}

func TestRealReadingsHaveTheirPublishedMean(t *testing.T) {
	folder := realData(t)
	positions, stations := filepath.Join(folder, "molene_positions.csv"), filepath.Join(folder, "molene_stations.csv")
	for _, spec := range []network.Spec{
		{Positions: positions, Range: 50, Values: filepath.Join(folder, "molene_temperatures.csv")},
		{Positions: positions, Range: 50, Values: stations, Column: "Temperature"},
		{Positions: stations, Range: 50, Column: "temperature"},
		{Positions: stations, Range: 50, Values: stations, Column: "temperature"},
	} {
		if mean := stat.Mean(inspect(t, spec, nil).Values, nil); !near(mean, 493.2/43, 1e-12) {
			t.Errorf("%+v: the mean is %v", spec, mean)
		}
	}
}
