package sim_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/messages"
	"github.com/sample-greedy-gossip/sgg/sim"
)

var cases = flag.Uint64("cases", 200, "how many networks and fault schedules TestTotalsAccountForTheSum draws")

func drawFaultyRun(seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	nodes := 6 + random.IntN(14)
	some := func() string { return list(random.Perm(nodes)[:1+random.IntN(nodes/2)]) }
	settings := []string{
		fmt.Sprintf("seed=%d nodes=%d field=random", seed, nodes),
		"topology=" + pick("rgg", "grid", "ring", "path", "star", "complete", "scale-free"),
		pick("p=0", "p=0.3", "p=1", "algorithm=gge", "sampling=initiator", "schedule=rounds"),
		"loss=" + pick("0.01", "0.1", "0.3", "0.6"), pick("", "duplicate=0.3"),
		"latency=" + pick("0s", "3ms", "1ms..500ms", "0s..2s"),
	}
	if at, crashed := random.IntN(30), some(); random.IntN(3) > 0 {
		settings = append(settings, fmt.Sprintf("crash=%s@%ds", crashed, at), pick("", fmt.Sprintf("recover=%s@%ds", crashed, at+1+random.IntN(120))))
	}
	for range random.IntN(3) {
		at := random.IntN(60)
		settings = append(settings, fmt.Sprintf("partition=%s@%ds%s", some(), at, pick("", fmt.Sprintf("..%ds", at+1+random.IntN(120)))))
	}
	// The first two never settle, and have nodes suspect the living again and again.
	settings = append(settings, pick("churn=20s,5s failure-timeout=4s duration=150s", "failure-timeout=2s duration=150s", "target=1e-6", "target=1e-6"))
	return strings.Join(strings.Fields(strings.Join(settings, " ")), " ")
}

// accountant keeps its own running totals, from the events alone.
type accountant struct {
	initial []float64
	// For a link (node, neighbour): what the node took, what it knows the neighbour took, up to
	// which exchange, and whether it suspects the neighbour.
	taken, given map[[2]int]float64
	newest       map[[2]int]uint32
	suspected    map[[2]int]bool
}

func (a *accountant) event(e *sim.Event) error {
	switch reply, _ := e.Message.(*messages.Reply); {
	case e.Type == sim.EventExchange:
		a.taken[[2]int{e.Partner, e.Node}] += e.Delta
	case e.Type == sim.EventSuspect, e.Type == sim.EventRestore:
		a.suspected[[2]int{e.Node, e.Partner}] = e.Type == sim.EventSuspect
	case reply != nil && !e.Lost && (reply.Addressee == 0 || int(reply.Addressee)-1 == e.Partner):
		if link := [2]int{e.Partner, e.Node}; reply.Id > a.newest[link] {
			a.newest[link], a.given[link] = reply.Id, reply.Total
		}
	}
	return nil
}

// check finds the whole sum in the values, in replies still to arrive, and on suspected links.
func (a *accountant) check(s *sim.Snapshot) error {
	sum := 0.0
	for node, value := range s.Values {
		expected := a.initial[node]
		for neighbour := range s.Values {
			link := [2]int{node, neighbour}
			if a.suspected[link] {
				sum += a.taken[link] - a.given[link]
			} else {
				expected += a.taken[link] - a.given[link]
			}
			sum -= a.taken[[2]int{neighbour, node}] - a.given[link]
		}
		if sum += value - a.initial[node]; !(math.Abs(value-expected) < 1e-9) {
			return fmt.Errorf("at %v s node %d has %v, and its totals give %v", s.Time, node, value, expected)
		}
	}
	if !(math.Abs(sum) < 1e-9) {
		return fmt.Errorf("at %v s %v of the sum is unaccounted for", s.Time, sum)
	}
	return nil
}

func TestTotalsAccountForTheSum(t *testing.T) {
	for seed := range manySeeds(*cases) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			settings := drawFaultyRun(seed)
			a := &accountant{taken: map[[2]int]float64{}, given: map[[2]int]float64{}, newest: map[[2]int]uint32{}, suspected: map[[2]int]bool{}}
			config := configOf(t, settings)
			config.Observers = []sim.Observer{{Messages: true, Event: a.event, Snapshot: a.check, Start: func(setup *sim.Setup) error {
				a.initial = setup.Instance.Values
				return nil
			}}}
			result, err := sim.Run(t.Context(), config)
			if err == nil && config.Target > 0 && result.Stopped != sim.StopTarget {
				err = fmt.Errorf("stopped: %s (%s)", result.Stopped, result.StallCause)
			}
			if err != nil {
				t.Errorf("%v\nreplay it with: sgg run --%s", err, strings.ReplaceAll(settings, " ", " --"))
			}
		})
	}
}
