package live

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"net"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/scene"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

type served struct {
	*Server
	t      *testing.T
	url    string
	result chan *sim.Result
}

func serve(t *testing.T, config sim.Config, speed float64, idleLimit time.Duration) *served {
	t.Helper()
	ready, recorder := make(chan string, 1), &scene.Recorder{}
	server, err := Listen(Options{Speed: speed, IdleLimit: idleLimit, Recorder: recorder, Ready: func(url string) { ready <- url }})
	if err != nil {
		t.Fatal(err)
	}
	s := &served{Server: server, t: t, result: make(chan *sim.Result, 1)}
	config.Observers = []sim.Observer{recorder.Observer(), server.Observer()}
	context.AfterFunc(t.Context(), server.Release)
	go func() {
		defer close(s.result)
		result, err := sim.Run(t.Context(), config)
		if close(ready); err != nil {
			t.Error(err)
		}
		s.result <- result
	}()
	t.Cleanup(func() {
		for range s.result {
			continue
		}
		_ = server.Close()
	})
	s.url = <-ready
	return s
}

func (s *served) order(body string) int {
	s.t.Helper()
	response, err := http.Post(s.url+"control", "application/json", strings.NewReader(body))
	if err != nil {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	return response.StatusCode
}

func (s *served) fetch(query string) (now state, status int) {
	s.t.Helper()
	response, err := http.Get(s.url + "state?" + query)
	if err != nil {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	if err := json.NewDecoder(response.Body).Decode(&now); err != nil && response.StatusCode == http.StatusOK {
		s.t.Fatal(err)
	}
	return now, response.StatusCode
}

func (s *served) endsAsIfUnwatched(config sim.Config) {
	s.t.Helper()
	want, err := sim.Run(s.t.Context(), config)
	if err != nil {
		s.t.Fatal(err)
	}
	if got := <-s.result; !reflect.DeepEqual(got.Trace, want.Trace) || !reflect.DeepEqual(got.Nodes, want.Nodes) {
		s.t.Error("watching changed the run")
	}
}

func TestAStepIsOneIterationWithAllItsPackets(t *testing.T) {
	s := serve(t, sim.Config{}, 0, 0)
	var before state
	for iteration := int64(1); iteration <= 5; iteration++ {
		s.order(`{"action": "step"}`)
		now := before
		for now.Frame.Iterations < iteration {
			now, _ = s.fetch(fmt.Sprintf("seen=%d&sent=%d", now.Version, before.Sent))
		}
		if now.Frame.Iterations != iteration || !now.Paused || int64(len(now.Packets)) != now.Frame.Packets-before.Frame.Packets {
			t.Fatalf("step %d: %+v, paused %t, %d packets", iteration, now.Frame.Point, now.Paused, len(now.Packets))
		}
		for _, p := range now.Packets {
			if p.Origin != now.Exchanges[0].Dots[0] {
				t.Errorf("%+v is not of the iteration %+v", p, now.Exchanges[0])
			}
		}
		before = now
	}
}

func TestAGroupsGainsAreWhatItsMembersValuesChangeBy(t *testing.T) {
	s := serve(t, sim.Config{Algorithm: "group"}, 0, 0)
	s.order(`{"action": "pause"}`)
	before, _ := s.fetch("")
	s.order(`{"action": "step"}`)
	now := before
	for now.Frame.Iterations == 0 {
		now, _ = s.fetch(fmt.Sprintf("seen=%d&sent=0", now.Version))
	}
	change := func(dot int) float64 {
		value := func(f *scene.Frame) float64 {
			return math.Float64frombits(binary.LittleEndian.Uint64(f.Values[8*dot:]))
		}
		return value(&now.Frame) - value(&before.Frame)
	}
	group, shares := now.Exchanges[0], 0
	for _, p := range now.Packets {
		if p.Gain != nil && p.Kind == "shares" && math.Abs(*p.Gain-change(p.To)) < 1e-12 {
			shares++
		}
	}
	if shares == 0 || shares != group.Offers || len(group.Members) != shares || math.Abs(change(group.Dots[0])+group.Delta) > 1e-12 {
		t.Errorf("%d packets bring the right gain for %+v", shares, group)
	}
	for _, m := range group.Members {
		if own, _ := s.fetch(fmt.Sprintf("dot=%d", m.Dot)); len(own.Exchanges) != 1 || math.Abs(m.Gain-change(m.Dot)) > 1e-12 {
			t.Errorf("the member %+v changed by %v, and lists %d exchanges", m, change(m.Dot), len(own.Exchanges))
		}
	}
}

func TestARunThatIsLeftPausedFinishesByItself(t *testing.T) {
	config := sim.Config{Latency: sim.Latency{Min: time.Millisecond, Max: 5 * time.Millisecond}, Loss: 0.1, Iterations: 3000, Threads: 2}
	s := serve(t, config, 0, time.Second)
	s.order(`{"action": "speed", "speed": 1e-6}`)
	s.order(`{"action": "pause"}`)
	s.endsAsIfUnwatched(config)
}

func TestAPageThatNeverReadsHoldsUpNothing(t *testing.T) {
	config := sim.Config{Spec: network.Spec{Topology: "grid", Nodes: 4900}, Iterations: 30_000}
	s := serve(t, config, 1e6, 0)
	stuck, err := net.Dial("tcp", s.listener.address.String())
	if err != nil {
		t.Fatal(err)
	}
	defer stuck.Close()
	// The answers to these are far more than the sockets' buffers hold.
	if _, err := stuck.Write([]byte(strings.Repeat("GET /state?sent=0 HTTP/1.1\r\nHost: localhost\r\n\r\n", 500))); err != nil {
		t.Fatal(err)
	}
	s.endsAsIfUnwatched(config)
	if now, _ := s.fetch("sent=0"); len(now.Packets) != packetsKept || now.Sent < 50*packetsKept || len(now.Exchanges) != exchangesKept {
		t.Errorf("a page that missed %d packets gets %d of them, and %d exchanges", now.Sent, len(now.Packets), len(now.Exchanges))
	}
}

func TestBadRequestsAreRefused(t *testing.T) {
	s := serve(t, sim.Config{}, 0, 0)
	for _, body := range []string{"", "{", `{"action": "stop"}`, `{"action": "speed", "speed": -1}`, `{"action": "speed", "speed": 1e300}`} {
		if status := s.order(body); status != http.StatusBadRequest {
			t.Errorf("%s: status %d", body, status)
		}
	}
	for _, query := range []string{"dot=200", "dot=-2", "seen=x"} {
		if _, status := s.fetch(query); status != http.StatusBadRequest {
			t.Errorf("%s: status %d", query, status)
		}
	}
	request, _ := http.NewRequest(http.MethodGet, s.url, nil)
	request.Host = "other.example"
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	if response.Body.Close(); response.StatusCode != http.StatusForbidden {
		t.Errorf("a foreign host has status %d", response.StatusCode)
	}
}
