package network_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/sample-greedy-gossip/sgg/sim/network"
)

func BenchmarkDrawRGG(b *testing.B) {
	for _, nodes := range []int{200, 100_000, 1_000_000} {
		b.Run(fmt.Sprint("nodes=", nodes), func(b *testing.B) {
			source, err := network.Load(network.Spec{Nodes: nodes}, nil)
			if err != nil {
				b.Fatal(err)
			}
			b.ReportAllocs()
			for seed := uint64(0); b.Loop(); seed++ {
				if _, err := source.Draw(seed); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkRead reads ten and a hundred times the links. Cost is linear if ns/link and B/link hold steady.
func BenchmarkRead(b *testing.B) {
	for _, format := range append([]string{"edgelist"}, richFormats...) {
		for _, links := range []int{10_000, 100_000, 1_000_000} {
			b.Run(fmt.Sprintf("%s/links=%d", format, links), func(b *testing.B) {
				content, _ := write(b, inspect(b, network.Spec{Topology: "small-world", Nodes: links / 10, Degree: 20}, nil), format)
				var before, after runtime.MemStats
				runtime.ReadMemStats(&before)
				for b.Loop() {
					load(b, network.Spec{Graph: "net"}, files{"net": content})
				}
				runtime.ReadMemStats(&after)
				read := float64(b.N * links)
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/read, "ns/link")
				b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/read, "B/link")
			})
		}
	}
}
