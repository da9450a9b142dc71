package keyed

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestAtIsSplitMix64(t *testing.T) {
	// The first outputs of the reference generator for the seed 1234567.
	for n, want := range []Key{6457827717110365317, 3203168211198807973, 9817491932198370423} {
		if got := Key(1234567).At(uint64(n)); got != want {
			t.Errorf("output %d is %d, want %d", n, got, want)
		}
	}
}

// Keys that differ in one step of a node, a counter or a seed must give independent draws.
func TestNeighbouringKeysAreIndependent(t *testing.T) {
	root := New(1, Protocol)
	for name, draw := range map[string]func(i, step uint64) Key{
		"seed":           func(i, step uint64) Key { return New(2*i+step, Tick).At(0) },
		"counter":        func(i, step uint64) Key { return root.At(2*i + step) },
		"node":           func(i, step uint64) Key { return root.At((2*i + step) << 32) },
		"branch counter": func(i, step uint64) Key { return root.Branch(2*i + step).At(5) },
		"branch node":    func(i, step uint64) Key { return root.Branch((2*i + step) << 32).At(5) },
		"branch leaf":    func(i, step uint64) Key { return root.Branch(i<<32 | 3).At(5 + step) },
	} {
		const side, pairs = 32, 400_000
		var cells [side * side]float64
		for i := range uint64(pairs) {
			cells[draw(i, 0).Below(side)*side+draw(i, 1).Below(side)]++
		}
		chiSquared, expected := 0.0, float64(pairs)/(side*side)
		for _, count := range cells {
			chiSquared += (count - expected) * (count - expected) / expected
		}
		if p := (distuv.ChiSquared{K: side*side - 1}).CDF(chiSquared); math.Abs(p-0.5) > 0.4999 {
			t.Errorf("%s: chi-squared %v", name, chiSquared)
		}
	}
}

func TestHitsIsFloatBelowTheChance(t *testing.T) {
	for n := range uint64(1000) {
		key := Key(0).At(n)
		for _, p := range []float64{0, 5e-324, 0.3, 1, key.Float(), math.Nextafter(key.Float(), 0), math.Nextafter(key.Float(), 1)} {
			if got := key.Hits(NewChance(p)) == 1; got != (key.Float() < p) {
				t.Fatalf("%v below %v: %v", key.Float(), p, got)
			}
		}
	}
}
