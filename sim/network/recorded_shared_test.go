package network_test

import (
	"cmp"
	"path/filepath"
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/sim/network"
)

func TestRealRecordingsHaveTheirReferenceStatistics(t *testing.T) {
	folder := realData(t)
	at := func(name string) string { return filepath.Join(folder, name) }
	for _, c := range []struct {
		spec network.Spec
		// span is 0 for all of the data.
		span  time.Duration
		nodes int
		want  network.MotionStats
	}{
		// The office's 9,827 rows each link two of the 92 nodes for 20 s.
		{network.Spec{Contacts: at("workplace_tij.dat")}, 0, 92, network.MotionStats{Pairs: 755, Contacts: 4592, MeanDegree: 2 * 9827 * 20 / 987_640.0 / 92, Span: 987_640}},
		{network.Spec{Tracks: at("rwp_10.ns_movements"), Range: 100}, 600 * time.Second, 10, network.MotionStats{Pairs: 33, Contacts: 42, MeanDegree: 2.067, Span: 600}},
		{network.Spec{Tracks: at("sumo_city.ns_movements"), Range: 250}, 1199 * time.Second, 39, network.MotionStats{Pairs: 732, Contacts: 871, MeanDegree: 27.48, Span: 1199}},
		{network.Spec{Tracks: at("sumo_city.ns_movements"), Range: 250, Presence: "tracked"}, 1199 * time.Second, 39, network.MotionStats{Pairs: 86, Contacts: 88, MeanDegree: 0.144, Span: 1199}},
		{network.Spec{Tracks: at("bog_cows_tracks.csv"), Range: 1000}, 0, 10, network.MotionStats{Pairs: 28, Contacts: 218, MeanDegree: 0.927, Span: 3_880_866}},
	} {
		in := inspect(t, c.spec, nil)
		got := in.Motion.Stats(cmp.Or(c.span, in.End))
		if in.Graph.Nodes() != c.nodes || got.Pairs != c.want.Pairs || got.Contacts != c.want.Contacts || got.Span != c.want.Span || !near(got.MeanDegree/c.want.MeanDegree, 1, 0.01) {
			t.Errorf("%s%s has %d nodes and %+v, want %d and %+v", c.spec.Contacts, c.spec.Tracks, in.Graph.Nodes(), got, c.nodes, c.want)
		}
	}
}
