//go:build unix

package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/exit"
	"github.com/sample-greedy-gossip/sgg/internal/sharedtest"
	"github.com/sample-greedy-gossip/sgg/sim"
)

// splitRun is `sgg run` on workers, with its log on standard output.
type splitRun struct {
	*process
	result sim.Result
	lines  []splitLine
	// nodes has the initial value, the final one, the transmissions and the packets received.
	nodes map[string][]float64
	down  map[string]bool
}

type splitLine struct {
	Event, Node string
	T           float64
	Iteration   int64
	Lost        bool
}

func startSplit(t *testing.T, flags ...string) *splitRun {
	t.Helper()
	return &splitRun{process: launch(t, t.TempDir(), "sgg run --clock real --log - --out out", strings.Join(flags, " "))}
}

func (r *splitRun) exchanges(count int) {
	r.t.Helper()
	r.until("its nodes had gossiped", func() bool { return strings.Count(r.stdout.String(), `"exchange"`) >= count })
}

func numbersByName(t *testing.T, path string) map[string][]float64 {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(content))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	byName := map[string][]float64{}
	for _, row := range rows[1:] {
		for _, cell := range row[1:] {
			number, _ := strconv.ParseFloat(cell, 64)
			byName[row[0]] = append(byName[row[0]], number)
		}
	}
	return byName
}

// finish reads what the run left, and checks that its one log and its one set of counts agree.
func (r *splitRun) finish(status int) *splitRun {
	t := r.t
	t.Helper()
	log := r.exits(status)
	saved, err := os.ReadFile(filepath.Join(r.cmd.Dir, "out", "result.json"))
	if err != nil || json.Unmarshal(saved, &r.result) != nil {
		t.Fatalf("%v in %s", err, saved)
	}
	r.nodes, r.down = numbersByName(t, filepath.Join(r.cmd.Dir, "out", "values.csv")), map[string]bool{}
	var exchanges int64
	for text := range strings.Lines(log) {
		var line splitLine
		if err := json.Unmarshal([]byte(text), &line); err != nil {
			t.Fatal(err)
		}
		if len(r.lines) > 0 && line.T < r.lines[len(r.lines)-1].T {
			t.Fatalf("the log goes back in time at %s", text)
		}
		switch r.lines = append(r.lines, line); line.Event {
		case "exchange":
			exchanges++
		case "crash", "recover":
			if r.down[line.Node] == (line.Event == "crash") {
				t.Errorf("a node changes to the state it is in: %s", text)
			}
			r.down[line.Node] = line.Event == "crash"
		}
	}
	transmissions := 0.0
	for _, node := range r.nodes {
		transmissions += node[2]
	}
	if exchanges != r.result.Iterations || int64(transmissions) != r.result.Messages.Transmissions {
		t.Errorf("%d exchanges are logged and the nodes sent %v, but the result is %s", exchanges, transmissions, saved)
	}
	return r
}

// meetsTarget finds the surviving pieces afresh, and measures the final values against their own readings.
func (r *splitRun) meetsTarget(linked func(a, b string) bool) (alive, pieces int) {
	r.t.Helper()
	seen := map[string]bool{}
	var before, after float64
	for first := range r.nodes {
		if seen[first] || r.down[first] {
			continue
		}
		piece, sum := []string{first}, 0.0
		seen[first] = true
		for i := 0; i < len(piece); i++ {
			sum += r.nodes[piece[i]][0]
			for other := range r.nodes {
				if !seen[other] && !r.down[other] && linked(piece[i], other) {
					seen[other], piece = true, append(piece, other)
				}
			}
		}
		mean := sum / float64(len(piece))
		for _, name := range piece {
			before, after = math.Hypot(before, r.nodes[name][0]-mean), math.Hypot(after, r.nodes[name][1]-mean)
		}
		alive, pieces = alive+len(piece), pieces+1
	}
	if r.result.Stopped != sim.StopTarget || after/before > r.result.Config.Target*(1+1e-6) || alive != r.result.Faults.Alive {
		r.t.Errorf("stopped by %s with %d alive; the values show %d alive and an error of %g", r.result.Stopped, r.result.Faults.Alive, alive, after/before)
	}
	return alive, pieces
}

func alongPath(a, b string) bool {
	i, _ := strconv.Atoi(a)
	j, _ := strconv.Atoi(b)
	return i-j == 1 || j-i == 1
}

func allLinked(_, _ string) bool { return true }

func TestWeatherStationsOnThreeWorkers(t *testing.T) {
	t.Parallel()
	data := sharedtest.Path(t, "data")
	places := numbersByName(t, data+"/molene_positions.csv")
	inRange := func(a, b string) bool { return math.Hypot(places[a][0]-places[b][0], places[a][1]-places[b][1]) <= 60 }
	workers, flag := startWorkers(t, 3)
	stations := fmt.Sprintf("--positions %[1]s/molene_positions.csv --range 60 --values %[1]s/molene_temperatures.csv --speed 40 --target 1e-4 %s", data, flag)

	whole := startSplit(t, stations).finish(0)
	if alive, _ := whole.meetsTarget(inRange); alive != 43 || math.Abs(whole.result.FinalMean-493.2/43) > 1e-12 {
		t.Errorf("%d stations have the mean %v, want 43 with 493.2 / 43", alive, whole.result.FinalMean)
	}

	// The scripted partition, which cuts off one station for a while, keeps the run from ending before the kill.
	wounded := startSplit(t, stations, "--partition 22016001@100s..101s")
	wounded.exchanges(100)
	workers[1].signal(syscall.SIGKILL)
	alive, _ := wounded.finish(0).meetsTarget(inRange)
	if want := (sim.WorkerShare{Address: workers[1].address, Nodes: 14, Lost: true}); alive != 43-14 || wounded.result.RealClock.Workers[1] != want {
		t.Errorf("%d stations survive, and the workers are %+v", alive, wounded.result.RealClock.Workers)
	}
}

func TestEveryPacketAcrossWorkersIsAccountedFor(t *testing.T) {
	t.Parallel()
	_, flag := startWorkers(t, 3)
	r := startSplit(t, "--topology complete --nodes 12 --field random --speed 20 --latency 10ms..50ms --loss 0.05 --duplicate 0.05",
		"--crash 3@2s --recover 3@4s --target 1e-4 --log-level message", flag).finish(0)
	r.meetsTarget(allLinked)
	var arrived, lost, received int64
	for _, line := range r.lines {
		if line.Event == "message" && line.Lost {
			lost++
		} else if line.Event == "message" {
			arrived++
		}
	}
	for _, node := range r.nodes {
		received += int64(node[3])
	}
	if m := r.result.Messages; lost != m.Lost || arrived != received || arrived+lost != m.Packets+m.Duplicated {
		t.Errorf("the log has %d packets that arrived and %d lost, the nodes received %d, and the counts are %+v", arrived, lost, received, m)
	}
}

func TestEveryAlgorithmRunsAcrossWorkers(t *testing.T) {
	t.Parallel()
	_, flag := startWorkers(t, 2)
	for _, algorithm := range []string{"randomised", "gge", "geographic", "path-averaging", "broadcast", "push-sum", "consensus"} {
		launch(t, t.TempDir(), "sgg run --clock real --nodes 20 --speed 20 --target 0.5 --duration 1h --algorithm", algorithm, flag).exits(0)
	}
}

func TestAFrozenWorkersNodesCountAsCrashed(t *testing.T) {
	t.Parallel()
	workers, flag := startWorkers(t, 3)
	// Node 4 lies in the middle third. The run would wait for its scripted recovery, were its worker not lost.
	r := startSplit(t, "--topology path --nodes 9 --field random --speed 50 --target 1e-6 --crash 4@1s --recover 4@1000h --worker-timeout 3s", flag)
	r.exchanges(40)
	workers[1].signal(syscall.SIGSTOP)
	r.says("is lost.*silent")
	workers[1].signal(syscall.SIGCONT)
	if alive, pieces := r.finish(0).meetsTarget(alongPath); alive != 6 || pieces != 2 {
		t.Errorf("%d nodes in %d pieces survive, want the two ends of three", alive, pieces)
	}
	r.says(`(?s)on 3 workers, of which it lost 1\n.*was lost with its 3 of the 9 nodes`)

	workers[1].says("idle again")
	again := startSplit(t, "--topology path --nodes 6 --field random --speed 50 --target 0.1", flag+","+absentAddress(t)).finish(0)
	again.says("is left out")
	if alive, _ := again.meetsTarget(alongPath); alive != 6 || len(again.result.RealClock.Workers) != 3 {
		t.Errorf("%d nodes ran on %+v, want 6 on the three that answered", alive, again.result.RealClock.Workers)
	}
}

// wantOnlyOverload checks that the run blames the machine, and no node or worker.
func (r *splitRun) wantOnlyOverload() {
	r.t.Helper()
	if faults := r.result.Faults; faults.Suspicions > 0 || faults.Alive != r.result.Network.Nodes || r.result.RealClock.KeptUp {
		r.t.Errorf("%+v, %+v", faults, r.result.RealClock)
	}
	r.says("could not keep up")
}

func TestASplitRunSurvivesAPauseAtEitherEnd(t *testing.T) {
	t.Parallel()
	workers, flag := startWorkers(t, 2)
	const run = "--topology complete --nodes 8 --field random --speed 50 --duration 200s"
	suspended, waiting := startSplit(t, run, flag), startSplit(t, run, flag)
	suspended.exchanges(20)
	suspended.signal(syscall.SIGSTOP)
	waiting.exchanges(20)
	workers[1].signal(syscall.SIGSTOP)
	waiting.says("has been silent for 5s; the run waits")
	workers[1].signal(syscall.SIGCONT)
	waiting.finish(0)
	suspended.signal(syscall.SIGCONT)
	for _, r := range []*splitRun{waiting, suspended.finish(0)} {
		r.wantOnlyOverload()
		r.says("the clock stood still")
	}
}

func TestOverloadedWorkersSuspectNoNode(t *testing.T) {
	t.Parallel()
	_, flag := startWorkers(t, 2, "--threads 1")
	startSplit(t, "--nodes 1000 --speed 300 --duration 300s", flag).finish(0).wantOnlyOverload()
}

func TestASplitRunEndsWithItsCoordinatorOrItsLastWorker(t *testing.T) {
	t.Parallel()
	workers, flag := startWorkers(t, 2)
	start := func() *splitRun {
		r := startSplit(t, "--nodes 20 --speed 10 --duration 1000h", flag)
		r.exchanges(10)
		return r
	}
	killed := start()
	killed.signal(syscall.SIGKILL)
	for _, worker := range workers {
		worker.says("idle again")
	}
	interrupted := start()
	interrupted.signal(syscall.SIGINT)
	if stopped := interrupted.finish(exit.Interrupted).result.Stopped; stopped != sim.StopInterrupted {
		t.Errorf("stopped by %s", stopped)
	}
	abandoned := start()
	for _, worker := range workers {
		worker.signal(syscall.SIGKILL)
	}
	abandoned.exits(exit.Failure)
	abandoned.says("every worker was lost")
}

// relay stands before a worker, and holds up what is sent to it.
type relay struct {
	address string
	mutex   sync.Mutex
	callers []net.Conn
}

func startRelay(t *testing.T, to string, delay time.Duration) *relay {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	r := &relay{address: listener.Addr().String()}
	go func() {
		for caller, err := listener.Accept(); err == nil; caller, err = listener.Accept() {
			r.mutex.Lock()
			r.callers = append(r.callers, caller)
			r.mutex.Unlock()
			go relayOne(caller, to, delay)
		}
	}()
	return r
}

func relayOne(caller net.Conn, to string, delay time.Duration) {
	defer caller.Close()
	worker, err := net.Dial("tcp", to)
	if err != nil {
		return
	}
	defer worker.Close()
	go func() { _, _ = io.Copy(caller, worker) }()
	buffer := make([]byte, 1<<16)
	for size, err := caller.Read(buffer); err == nil; size, err = caller.Read(buffer) {
		time.Sleep(delay)
		_, _ = worker.Write(buffer[:size])
	}
}

func TestASlowLinkWidensTheWindowAndABrokenOneCostsAWorker(t *testing.T) {
	t.Parallel()
	const delay, speed = 30 * time.Millisecond, 20
	workers, _ := startWorkers(t, 2)
	relay := startRelay(t, workers[0].address, delay)
	r := startSplit(t, "--topology complete --nodes 8 --field random --target 1e-6 --speed", fmt.Sprint(speed), "--workers", relay.address+","+workers[1].address)
	r.exchanges(4)
	relay.mutex.Lock()
	_ = relay.callers[len(relay.callers)-1].Close() // the other worker calls last
	relay.mutex.Unlock()

	alive, _ := r.finish(0).meetsTarget(allLinked)
	r.says("cut off from another worker")
	if alive != 4 || !slices.ContainsFunc(r.result.RealClock.Workers, func(w sim.WorkerShare) bool { return w.Lost }) {
		t.Errorf("%d nodes survive on %+v, want one worker's 4", alive, r.result.RealClock.Workers)
	}
	if window := *r.result.Config.Window; window < 2*delay*speed {
		t.Errorf("the window of %v does not cover twice the round trip of %v", window, delay*speed)
	}
}
