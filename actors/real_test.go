package actors_test

import (
	"log/slog"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/asynkron/protoactor-go/actor"

	"github.com/sample-greedy-gossip/sgg/internal/keyed"
	"github.com/sample-greedy-gossip/sgg/sim"
)

const benchmarkActors = 10_000

// BenchmarkRealClock compares, in turns, the packets a second that nodes carry when their clocks
// ask for more than the machine has, with the messages that actors which do nothing else can pass on.
func BenchmarkRealClock(b *testing.B) {
	var bare, ideal, delayed []float64
	for b.Loop() {
		bare = append(bare, bareMessagesPerSecond())
		ideal = append(ideal, packetsPerSecond(b, sim.Latency{}))
		delayed = append(delayed, packetsPerSecond(b, sim.Latency{Min: time.Millisecond, Max: 5 * time.Millisecond}))
	}
	median := func(rates []float64) float64 { return slices.Sorted(slices.Values(rates))[len(rates)/2] }
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(bare), "bare/s")
	b.ReportMetric(median(ideal)/median(bare), "ratio")
	b.ReportMetric(median(delayed)/median(bare), "ratio-with-latency")
}

func packetsPerSecond(b *testing.B, latency sim.Latency) float64 {
	var began time.Time
	config := sim.Config{Clock: "real", Speed: 20, Latency: latency, Iterations: 60_000, Observers: []sim.Observer{{
		Start: func(*sim.Setup) error {
			began = time.Now()
			return nil
		},
	}}}
	config.Nodes, config.Field = benchmarkActors, "linear"
	result, err := sim.Run(b.Context(), config)
	if err != nil {
		b.Fatal(err)
	}
	return float64(result.Messages.Packets) / time.Since(began).Seconds()
}

type token struct {
	hops int
	key  keyed.Key
}

// bareMessagesPerSecond has one token for each actor hop to one of the 50 next, about a node's degree.
func bareMessagesPerSecond() float64 {
	const hops = 500
	system := actor.NewActorSystem(actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return slog.New(slog.DiscardHandler) }))
	pids := make([]*actor.PID, benchmarkActors)
	var travelling sync.WaitGroup
	for i := range pids {
		pids[i] = system.Root.Spawn(actor.PropsFromFunc(func(ctx actor.Context) {
			if t, ok := ctx.Message().(*token); ok && t.hops == hops {
				travelling.Done()
			} else if ok {
				t.hops++
				ctx.Send(pids[(i+1+t.key.At(uint64(t.hops)).Below(50))%len(pids)], t)
			}
		}))
	}
	began := time.Now()
	travelling.Add(len(pids))
	for i, pid := range pids {
		system.Root.Send(pid, &token{key: keyed.Key(i)})
	}
	travelling.Wait()
	return benchmarkActors * hops / time.Since(began).Seconds()
}
