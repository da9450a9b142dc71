package scene

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/topology"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

func floatsOf(packed []byte) []float64 {
	floats := make([]float64, len(packed)/8)
	_, _ = binary.Decode(packed, binary.LittleEndian, floats)
	return floats
}

func pairsOf(packed []byte) [][2]uint16 {
	pairs := make([][2]uint16, len(packed)/4)
	_, _ = binary.Decode(packed, binary.LittleEndian, pairs)
	return pairs
}

func (f *Frame) place(dot int) [3]float64 {
	at := pairsOf(f.Places[4*dot:][:4])[0]
	return [3]float64{float64(at[0]) / math.MaxUint16, float64(at[1]) / math.MaxUint16}
}

func instanceOf(t *testing.T, values []float64, links ...[2]int) *network.Instance {
	t.Helper()
	graph, err := network.Numbered(len(values), links)
	if err != nil {
		t.Fatal(err)
	}
	return &network.Instance{Graph: graph, Values: values}
}

func TestAFrameLinksTheRobotsThatItShowsInRange(t *testing.T) {
	const radioRange, rounding = 0.15, 1e-4
	n, recording, result := record(t, sim.Config{Spec: network.Spec{Mobility: "waypoint", Nodes: 40, Range: radioRange}, Duration: 300 * time.Second})
	if *n.Area != [2]float64{1, 1} || len(recording.Frames) < maxChangingFrames/2 {
		t.Fatalf("%d frames in the area %v", len(recording.Frames), *n.Area)
	}
	for i, frame := range recording.Frames {
		links := pairsOf(frame.Links)
		for b := range n.Names {
			for a := range b {
				distance, linked := apart(frame.place(a), frame.place(b)), slices.Contains(links, [2]uint16{uint16(a), uint16(b)})
				if math.Abs(distance-radioRange) > rounding && linked != (distance < radioRange) {
					t.Fatalf("at %v s dots %d and %d are %v apart; linked: %t", frame.Time, a, b, distance, linked)
				}
			}
		}
		if gap := frame.Time - recording.Frames[max(i-1, 0)].Time; gap < 0 || gap > result.Time/100 {
			t.Errorf("%v s pass before the frame at %v s", gap, frame.Time)
		}
	}
}

// Node 1 passes node 0 once, so nobody ticks for most of the run.
func TestTracksMoveWhileNobodyGossips(t *testing.T) {
	instance := instanceOf(t, []float64{0, 4}, [2]int{0, 1})
	motion, err := topology.FromTracks(&topology.Tracks{AbsentOutside: true, Fixes: [][]topology.Fix{
		{{Place: topology.Point{400, 50}}, {At: 1000 * time.Second, Place: topology.Point{400, 50}}},
		{{At: 200 * time.Second, Place: topology.Point{0, 40}}, {At: 1000 * time.Second, Place: topology.Point{800, 40}}},
	}}, 20, nil, 10)
	if err != nil {
		t.Fatal(err)
	}
	instance.Motion, instance.End = motion, 1000*time.Second
	_, recording, _ := record(t, sim.Config{Instance: instance})
	for i, frame := range recording.Frames {
		x := max(frame.Time-200, 0) / 800
		if apart(frame.place(1), [3]float64{x, 0}) > 1e-4 || (frame.Absent != nil) != (frame.Time < 200) || frame.Time-recording.Frames[max(i-1, 0)].Time > 10 {
			t.Fatalf("at %v s the node is at %v, and the absent are %v", frame.Time, frame.place(1), frame.Absent)
		}
		// They are in range from 582.7 s until 617.3 s.
		if frame.Time < 582 && frame.value(1) != 4 || frame.Time > 618 && frame.value(1) != 2 {
			t.Fatalf("at %v s the node has the value %v", frame.Time, frame.value(1))
		}
	}
}

func TestEveryBriefContactIsInSomeFrame(t *testing.T) {
	const nodes, day = 30, 24 * time.Hour
	var contacts []topology.Contact
	var pairs [][2]int
	values := make([]float64, nodes)
	for node := 1; node < nodes; node++ {
		start := time.Duration(node) * day / 3
		contacts, pairs = append(contacts, topology.Contact{B: int32(node), Start: start, End: start + time.Second}), append(pairs, [2]int{0, node})
		values[node] = float64(node)
	}
	instance := instanceOf(t, values, pairs...)
	instance.Motion, instance.End = topology.FromContacts(nodes, contacts), 11*day
	n, recording, _ := record(t, sim.Config{Instance: instance, Rate: 0.2})
	seen := map[uint16]bool{}
	for i, frame := range recording.Frames {
		for _, link := range slices.Concat(pairsOf(frame.Links), pairsOf(frame.Ended)) {
			seen[link[1]] = true
			if start := float64(link[1]) * 8 * 3600; start > frame.Time || start+1 <= recording.Frames[i-1].Time {
				t.Errorf("the frame at %v s shows the contact at %v s", frame.Time, start)
			}
		}
	}
	if len(seen) != nodes-1 || n.Area != nil || len(n.Links) > 0 {
		t.Errorf("%d contacts are shown, beside %d fixed links", len(seen), len(n.Links))
	}
}

// Node 0 reads 8 for the first hour of every two, and the pair agrees again within seconds.
func TestTheBandAveragesOverTimeAndKeepsTheExtremes(t *testing.T) {
	const hours = 4096
	instance := instanceOf(t, []float64{8, 0}, [2]int{0, 1})
	for hour := 1; hour < hours; hour++ {
		instance.Readings = append(instance.Readings, network.Reading{At: time.Duration(hour) * time.Hour, Value: float64(8 * (1 - hour%2))})
	}
	instance.End = hours * time.Hour
	const rate = 0.005
	n, recording, result := record(t, sim.Config{Instance: instance, Rate: rate, P: new(0.0)})
	var means [7]float64
	numbers := floatsOf(recording.Band.Intervals)
	for i, number := range numbers {
		means[i%7] += number / float64(len(numbers)/7)
	}
	// After each change, node 0 is 4 from the true mean on one side and node 1 on the other, until either ticks.
	unsettled := 4 / (2 * rate * 3600)
	for i, want := range []float64{2, 2 - unsettled, 2 + unsettled, 0, 4, -4, 8} {
		if math.Abs(means[i]-want) > 0.01 {
			t.Errorf("number %d of an interval is %v on average, want %v", i, means[i], want)
		}
	}
	if intervals := len(numbers) / 7; intervals > maxIntervals || float64(intervals) != math.Ceil(result.Time/recording.Band.Interval) || math.Abs(n.Reach-2) > 1 {
		t.Errorf("%d intervals of %v s, and a reach of %v", intervals, recording.Band.Interval, n.Reach)
	}
	for _, frame := range recording.Frames {
		if readings := floatsOf(frame.Readings); readings[0] != 2*frame.Mean || frame.value(0)+frame.value(1) != readings[0] {
			t.Fatalf("at %v s the readings are %v, the values %v and the mean %v", frame.Time, readings, floatsOf(frame.Values), frame.Mean)
		}
	}
}

func TestTheRadioSoFarEndsAtTheResult(t *testing.T) {
	for rate, saturated := range map[float64]bool{1: false, 60: true} {
		_, recording, result := record(t, sim.Config{Spec: network.Spec{Nodes: 30}, Radio: "802.15.4", Rate: rate, Duration: 5 * time.Second})
		end, radio := result.Trace[len(result.Trace)-1], result.Radio
		if end.Frames != radio.DataFrames+radio.AckFrames || end.Collisions != radio.Collisions || math.Abs(end.BusyShare/radio.BusyShare-1) > 0.02 {
			t.Errorf("the trace ends with %+v, and the result has %+v", end, radio)
		}
		if middle := recording.Frames[len(recording.Frames)/2].Channel; middle.Saturated != saturated || radio.Saturated != saturated {
			t.Errorf("at the rate %v the channel is %+v half way, and %+v at the end", rate, middle, radio)
		}
	}
}
