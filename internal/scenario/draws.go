package scenario

import (
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/keyed"
)

// Draws are the roots of a run's random numbers.
type Draws struct {
	tick, protocol, link, churn keyed.Key
	RadioKey                    keyed.Key
}

// NewDraws derives them from the seed.
func NewDraws(seed uint64) Draws {
	return Draws{
		tick:     keyed.New(seed, keyed.Tick),
		protocol: keyed.New(seed, keyed.Protocol),
		link:     keyed.New(seed, keyed.Link),
		churn:    keyed.New(seed, keyed.Churn),
		RadioKey: keyed.New(seed, keyed.Radio),
	}
}

func pair(node int, counter uint32) uint64 { return uint64(node)<<32 | uint64(counter) }

// UntilTick is the time from a node's tick of this number, or from the start for 0, to its next.
func (s *Scenario) UntilTick(node int, tick uint32) time.Duration {
	if s.Clocks.Rounds {
		return s.Clocks.Period(node)
	}
	return 1 + time.Duration(s.tick.At(pair(node, tick)).Exponential()*float64(time.Second)/s.Clocks.rate(node))
}

// Turn is the root of the protocol's draws that belong to one tick of one node.
type Turn keyed.Key

// Turn returns the root for this tick.
func (d *Draws) Turn(node int, tick uint32) Turn { return Turn(d.protocol.Branch(pair(node, tick))) }

// Sample is a neighbour's coin for the probe of this turn.
func (t Turn) Sample(neighbour int) float64 { return keyed.Key(t).At(uint64(neighbour)).Float() }

// Active is 1 if that coin is below the chance, and otherwise 0.
func (t Turn) Active(neighbour int, p keyed.Chance) uint64 {
	return keyed.Key(t).At(uint64(neighbour)).Hits(p)
}

// Delay is how long a neighbour holds back its answer to the probe of this turn, up to spread.
func (t Turn) Delay(neighbour int, spread time.Duration) time.Duration {
	return time.Duration(keyed.Key(t).At(2<<32 | uint64(neighbour)).Below(int(spread) + 1))
}

// Own is the node's nth draw of its own in this turn.
func (t Turn) Own(n uint32) keyed.Key { return keyed.Key(t).At(1<<32 | uint64(n)) }

// Transmission is the root of the draws for the packets of a node's nth transmission.
func (d *Draws) Transmission(node int, n uint32) keyed.Key { return d.link.Branch(pair(node, n)) }

// UntilChurn is the length of a node's nth spell. Even spells are up, and odd ones down.
func (s *Scenario) UntilChurn(node int, spell uint32) time.Duration {
	mean := s.Faults.MeanUp
	if spell%2 == 1 {
		mean = s.Faults.MeanDown
	}
	return 1 + time.Duration(min(s.churn.At(pair(node, spell)).Exponential()*float64(mean), float64(EndOfTime/2)))
}
