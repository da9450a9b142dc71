package report

import (
	"bytes"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/scene"
	"github.com/sample-greedy-gossip/sgg/internal/topology"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// The names take the most room that they can, the faults fill the marks, and each feature adds its own data.
func TestAReportWithEveryFeatureStaysUnderFiveMegabytes(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a while")
	}
	for _, run := range []struct {
		nodes      int
		radioRange float64
		lasts      time.Duration
		readings   bool
	}{{6100, 0, time.Second, false}, {6100, 0, time.Second, true}, {6100, 0.03, time.Second, true}, {400, 0.05, 20 * time.Second, true}} {
		var names []string
		var links [][2]int
		instance := &network.Instance{Values: make([]float64, run.nodes)}
		for node := range run.nodes {
			names = append(names, strconv.Itoa(node)+strings.Repeat("<", 300))
			for step := 1; step <= 4; step++ {
				links = append(links, [2]int{node, (node + step) % run.nodes})
			}
			instance.Values[node] = float64(node) / 7
		}
		var err error
		if instance.Graph, err = network.New(names, links); err != nil {
			t.Fatal(err)
		}
		if run.radioRange > 0 {
			instance.Motion = topology.FromWaypoint(topology.Waypoint{Nodes: run.nodes, Range: run.radioRange, Slowest: 0.01, Fastest: 0.02})
		}
		if run.readings {
			instance.Readings, instance.End = []network.Reading{{At: run.lasts / 2, Value: 1}}, run.lasts
		}
		var recorder scene.Recorder
		result, err := sim.Run(t.Context(), sim.Config{
			Instance: instance, Radio: "802.15.4", P: new(0.0), Duration: run.lasts, Churn: sim.Churn{Up: 30 * time.Second, Down: time.Second},
			Observers: []sim.Observer{recorder.Observer()},
		})
		if err != nil {
			t.Fatal(err)
		}
		var page bytes.Buffer
		if err := WriteRun(&page, &recorder, result); err != nil || page.Len() >= 5e6 {
			t.Errorf("%+v: %d bytes (%v)", run, page.Len(), err)
		}
	}
}
