package scene

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/sample-greedy-gossip/sgg/sim"
)

// Point is a run's progress at one moment.
type Point struct {
	Time          float64 `json:"time"`
	Iterations    int64   `json:"iterations"`
	Transmissions int64   `json:"transmissions"`
	Packets       int64   `json:"packets"`
	RelativeError float64 `json:"error"`
	Alive         int     `json:"alive"`
	Faults        int64   `json:"faults"`
}

func newPoint(p *sim.TracePoint) Point {
	return Point{p.Time, p.Iterations, p.Transmissions, p.Packets, p.RelativeError, p.Alive, p.Faults}
}

// Frame is the dots at one moment.
type Frame struct {
	Point
	// Values holds a little-endian float64 for each dot: its value, or NaN if it is down.
	Values []byte `json:"values"`
}

// Frame copies what is drawn of a snapshot.
func (n *Network) Frame(now *sim.Snapshot) Frame {
	return n.frame(&now.TracePoint, func(node int) (float64, bool) { return now.Values[node], now.Down[node] })
}

func (n *Network) frame(point *sim.TracePoint, state func(node int) (value float64, down bool)) Frame {
	frame := Frame{newPoint(point), make([]byte, 0, 8*len(n.nodes))}
	for _, node := range n.nodes {
		value, down := state(node)
		if down {
			value = math.NaN()
		}
		frame.Values = binary.LittleEndian.AppendUint64(frame.Values, math.Float64bits(value))
	}
	return frame
}

// Recording is a finished run.
type Recording struct {
	// Frames run from the start to the final state, and Trace more finely.
	Frames []Frame `json:"frames"`
	Trace  []Point `json:"trace"`
	Marks  []Mark  `json:"marks"`
	// Sent and Received are each dot's load.
	Sent     []int64 `json:"sent"`
	Received []int64 `json:"received"`
}

// Recorder keeps frames of one run, in memory that grows with neither its length nor its nodes.
type Recorder struct {
	// Network is nil until the run starts.
	Network *Network
	frames  []Frame
	most    int
}

// Observer is for Config.Observers, before any observer that uses the recorder.
func (r *Recorder) Observer() sim.Observer {
	return sim.Observer{
		Start: func(setup *sim.Setup) error {
			r.Network = newNetwork(setup)
			r.most = min(maxFrames, maxValues/len(r.Network.nodes))
			return nil
		},
		Snapshot: func(now *sim.Snapshot) error {
			r.record(now)
			return nil
		},
	}
}

// record keeps a frame if enough has changed. When it is full, it drops the frame whose neighbours differ least.
func (r *Recorder) record(now *sim.Snapshot) {
	point := newPoint(&now.TracePoint)
	if len(r.frames) > 0 && change(&r.frames[len(r.frames)-1].Point, &point, &point) < 1/float64(r.most) {
		return
	}
	r.frames = append(r.frames, r.Network.Frame(now))
	if len(r.frames) < r.most {
		return
	}
	spare, least := 0, math.Inf(1)
	for i := 1; i < len(r.frames)-1; i++ {
		if gap := change(&r.frames[i-1].Point, &r.frames[i+1].Point, &point); gap < least {
			spare, least = i, gap
		}
	}
	r.frames = slices.Delete(r.frames, spare, spare+1)
}

// change says how much a viewer would see happen from one point to another, in a run that has
// come as far as end. So frames crowd where the colours move fastest, and around faults.
func change(from, to, end *Point) float64 {
	return (to.Time-from.Time)/max(end.Time, math.SmallestNonzeroFloat64) +
		float64(to.Faults-from.Faults)/float64(max(end.Faults, 1))/2 +
		math.Abs(min(to.RelativeError, 1)-min(from.RelativeError, 1))
}

// Curve returns the points of the frames so far. Call it from an observer.
func (r *Recorder) Curve() []Point {
	points := make([]Point, len(r.frames))
	for i := range r.frames {
		points[i] = r.frames[i].Point
	}
	return points
}

// Finish returns the recording of the run that gave this result.
func (r *Recorder) Finish(result *sim.Result) *Recording {
	last := r.Network.frame(&result.Trace[len(result.Trace)-1], func(node int) (float64, bool) {
		return result.Nodes[node].Value, result.Nodes[node].Down
	})
	earlier := slices.DeleteFunc(slices.Clone(r.frames), func(f Frame) bool { return f.Time == last.Time && f.Iterations == last.Iterations })
	recording := &Recording{Frames: append(earlier, last), Marks: []Mark{}}
	for i := range result.Trace {
		recording.Trace = append(recording.Trace, newPoint(&result.Trace[i]))
	}
	for _, node := range r.Network.nodes {
		recording.Sent = append(recording.Sent, result.Nodes[node].Transmissions)
		recording.Received = append(recording.Received, result.Nodes[node].Received)
	}
	if result.Faults != nil {
		for i := range result.Faults.Events {
			recording.Marks = r.Network.Mark(recording.Marks, &result.Faults.Events[i])
		}
	}
	return recording
}
