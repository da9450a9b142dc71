// Package keyed is the project's only source of randomness. A draw is a function of
// (seed, purpose, node, counter), never the next number of a shared stream, so it does not
// depend on which engine or thread asks for it, or when. It imports nothing of the project.
package keyed

import (
	"math"
	"math/bits"
)

// Purpose keeps the draws for different things independent. The numbers shape every
// published result: add to the end, and never reorder.
type Purpose uint64

// The things that are drawn.
const (
	Graph Purpose = iota + 1
	Field
	Tick
	Protocol
	Link
	Churn
	Trial
	Layout
	Theory
	Radio
	Motion
)

// Key names one draw, and is also the root of the keys below it.
type Key uint64

// New returns the root of all draws for one purpose.
func New(seed uint64, purpose Purpose) Key {
	return Key(0).At(seed).At(uint64(purpose))
}

// At returns the nth key below k. It is the nth output of SplitMix64 (Steele, Lea and
// Flood, 2014) seeded with k.
func (k Key) At(n uint64) Key {
	z := uint64(k) + (n+1)*0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return Key(z ^ z>>31)
}

// Branch is a quicker At for a key that only serves as a root: draw from the keys At it, never
// from the branch itself, which has not been mixed.
func (k Key) Branch(n uint64) Key { return k + Key(n*0xd1342543de82ef95) }

// Float is uniform on [0, 1).
func (k Key) Float() float64 { return float64(int64(k>>11)) * 0x1p-53 }

// Chance is a probability, ready for many comparisons.
type Chance uint64

// NewChance takes one from 0 to 1.
func NewChance(p float64) Chance { return Chance(math.Ceil(p * 0x1p53)) }

// Hits is 1 if Float is below the chance, and otherwise 0. It takes no branch.
func (k Key) Hits(chance Chance) uint64 { return (uint64(k>>11) - uint64(chance)) >> 63 }

// Below is uniform on 0 to n-1.
func (k Key) Below(n int) int {
	high, _ := bits.Mul64(uint64(k), uint64(n))
	return int(high)
}

// Exponential has mean 1.
func (k Key) Exponential() float64 { return -math.Log(1 - k.Float()) }

// Normal has mean 0 and variance 1, by the Box-Muller transform.
func (k Key) Normal() float64 {
	return math.Sqrt(2*k.At(0).Exponential()) * math.Cos(2*math.Pi*k.At(1).Float())
}
