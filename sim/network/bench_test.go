package network_test

import (
	"fmt"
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
