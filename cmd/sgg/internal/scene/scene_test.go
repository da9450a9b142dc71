package scene

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

func record(t *testing.T, config sim.Config) (*Network, *Recording, *sim.Result) {
	t.Helper()
	var recorder Recorder
	config.Observers = append(config.Observers, recorder.Observer())
	result, err := sim.Run(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	return recorder.Network, recorder.Finish(result), result
}

func (f *Frame) value(dot int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(f.Values[8*dot:]))
}

func TestEachFrameHasTheErrorOfItsValues(t *testing.T) {
	n, recording, result := record(t, sim.Config{Target: 1e-6})
	distance := func(f *Frame) (sum float64) {
		for dot := range n.Names {
			sum = math.Hypot(sum, f.value(dot)-n.Mean)
		}
		return sum
	}
	frames := recording.Frames
	if len(frames) < maxFrames/2 || len(frames) > maxFrames || frames[0].Iterations != 0 || frames[len(frames)-1].Iterations != result.Iterations {
		t.Fatalf("%d frames, from %+v to %+v", len(frames), frames[0].Point, frames[len(frames)-1].Point)
	}
	for i := 1; i < len(frames); i++ {
		if got := distance(&frames[i]) / distance(&frames[0]); math.Abs(got/frames[i].RelativeError-1) > 1e-6 {
			t.Errorf("frame %d: its values have the error %g, and it says %g", i, got, frames[i].RelativeError)
		}
		if gap := frames[i].Time - frames[i-1].Time; gap <= 0 || gap > result.Time/50 || frames[i-1].RelativeError-frames[i].RelativeError > 0.1 {
			t.Errorf("the slider jumps from %+v to %+v", frames[i-1].Point, frames[i].Point)
		}
	}
}

func TestFaultsHaveMarksAndFrames(t *testing.T) {
	_, recording, _ := record(t, sim.Config{Crash: []string{"3,7@2s"}, Partition: []string{"0,9@4s..5s"}, Duration: 100 * time.Second})
	marks := recording.Marks
	if len(marks) != 3 || marks[0].Nodes != 2 || marks[1].Type != sim.EventPartition || marks[2].Time != 5 || !slices.Equal(marks[1].Inside[:3], []byte{1, 2, 0}) {
		t.Errorf("marks: %+v", marks)
	}
	if !slices.ContainsFunc(recording.Frames, func(f Frame) bool { return f.Time >= 4 && f.Time < 5 }) {
		t.Error("no frame shows the partition")
	}
	for _, frame := range recording.Frames {
		if down := math.IsNaN(frame.value(3)); down != (frame.Alive < 200) {
			t.Errorf("at %v s node 3 has the value %v", frame.Time, frame.value(3))
		}
	}
}

func TestTheLargestSceneLeavesRoomInFiveMegabytes(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes a while")
	}
	var names []string
	var links [][2]int
	const nodes = maxNodes + 100
	for node := range nodes {
		names = append(names, strconv.Itoa(node)+strings.Repeat("<", 300))
		for step := 1; step <= 5; step++ {
			links = append(links, [2]int{node, (node + step) % nodes})
		}
	}
	graph, err := network.New(names, links)
	if err != nil {
		t.Fatal(err)
	}
	values := make([]float64, nodes)
	values[nodes-1] = 1
	n, recording, _ := record(t, sim.Config{Instance: &network.Instance{Graph: graph, Values: values}, P: new(0.0),
		Churn: sim.Churn{Up: time.Minute, Down: time.Second}, Iterations: 20_000})
	if encoded, err := json.Marshal([]any{n, recording}); err != nil || len(encoded) > 4.8e6 || len(n.Links) != maxLinks || len(recording.Marks) != maxMarks {
		t.Errorf("%d bytes, %d links, %d marks (%v)", len(encoded), len(n.Links), len(recording.Marks), err)
	}
	for _, link := range n.Links {
		if !slices.Contains(graph.Neighbours(n.nodes[link[0]]), int32(n.nodes[link[1]])) {
			t.Fatalf("the link %v is not in the network", link)
		}
	}
}

func TestAThinnedMapKeepsTheSpikeAndCoversTheArea(t *testing.T) {
	n, recording, _ := record(t, sim.Config{Spec: network.Spec{Topology: "grid", Nodes: 40_000, Field: "spike"}, Iterations: 1})
	var sum, left float64
	for dot, place := range n.Places {
		if sum += recording.Frames[0].value(dot); place[0] < 0.5 && place[1] < 0.5 {
			left++
		}
	}
	if share := left / float64(len(n.Places)); sum != 1 || math.Abs(share-0.25) > 0.03 || len(n.Places) > maxNodes {
		t.Errorf("%d dots hold %v, and a quarter of the area has %.2f of them", len(n.Places), sum, share)
	}
}

func neighboursOf(nodes int, links ...[2]int) [][]int32 {
	graph, _ := network.Numbered(nodes, links)
	neighbours := make([][]int32, nodes)
	for node := range neighbours {
		neighbours[node] = graph.Neighbours(node)
	}
	return neighbours
}

func apart(a, b [3]float64) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }

func TestALayoutUnfoldsAGrid(t *testing.T) {
	for _, side := range []int{8, 40} { // with every node a pivot, and with a few
		var links [][2]int
		for node := range side * side {
			if node%side > 0 {
				links = append(links, [2]int{node - 1, node})
			}
			if node >= side {
				links = append(links, [2]int{node - side, node})
			}
		}
		places := layOut(neighboursOf(side*side, links...))
		unit := apart(places[0], places[side*side-1]) / math.Sqrt2 / float64(side-1)
		for _, link := range links {
			if length := apart(places[link[0]], places[link[1]]) / unit; length < 0.5 || length > 1.7 {
				t.Fatalf("side %d: the link %v is %.2f times as long as in a square grid", side, link, length)
			}
		}
	}
}

func TestALayoutKeepsPiecesApart(t *testing.T) {
	var links [][2]int
	for node := range 100 { // a ring of 40, then pairs, then 30 lone nodes
		if node < 40 {
			links = append(links, [2]int{node, (node + 1) % 40})
		} else if node%2 == 0 {
			links = append(links, [2]int{node, node + 1})
		}
	}
	places := layOut(neighboursOf(130, links...))
	for a := 40; a < len(places); a++ {
		for b := range a {
			if !(apart(places[a], places[b]) > 0.9) {
				t.Errorf("nodes %d and %d lie at %v and %v", a, b, places[a], places[b])
			}
		}
	}
}
