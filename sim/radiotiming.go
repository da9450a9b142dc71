package sim

import (
	"math"
	"time"

	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// A radio has no bound on a round trip, so its defaults are estimates, fitted to runs on networks of degree 4 to 50.
const (
	// quietAnswer is enough for nearly any answer on a quiet channel, its retries included.
	quietAnswer = 25 * time.Millisecond
	// perOffer is what each offer to one probe adds, and fullChannel what the traffic of other iterations can add.
	perOffer, fullChannel = 3 * time.Millisecond, 60 * time.Millisecond
	// longestAnswer is when the radios have given up on what they have not delivered.
	longestAnswer  = 150 * time.Millisecond
	spreadPerOffer = 3 * time.Millisecond
	// messageAirtime is that of a unicast and its acknowledgement.
	messageAirtime = 1280 * time.Microsecond
	// leastHeard is the share of a neighbour's broadcasts that a node still hears on a saturated channel.
	leastHeard = 0.04
)

// radioLoad is what the settings and the degrees ask of a shared radio.
type radioLoad struct {
	// degree is that of a random link's end, which weighs the crowded places more.
	degree float64
	// offers is how many answer one probe there.
	offers float64
	// demand is the airtime that the nodes there would use if nothing collided, as a share of the time.
	demand float64
}

func linkDegree(instance *network.Instance) float64 {
	if instance.Motion != nil {
		return instance.Motion.LinkDegree()
	}
	var sum, squares float64
	for node := range instance.Graph.Nodes() {
		degree := float64(len(instance.Graph.Neighbours(node)))
		sum, squares = sum+degree, squares+degree*degree
	}
	return squares / max(sum, 1)
}

func newRadioLoad(instance *network.Instance, p, rate float64) radioLoad {
	const otherMessages = 3
	degree := linkDegree(instance)
	return radioLoad{degree, p * degree, rate * (degree + 1) * (p*degree + otherMessages) * messageAirtime.Seconds()}
}

// answerTime is how long it takes for nearly all answers to arrive that ever will.
func (l radioLoad) answerTime() time.Duration {
	waiting := l.offers*float64(perOffer) + min(l.demand, 1)*float64(fullChannel)
	return min(quietAnswer+time.Duration(waiting), longestAnswer).Round(time.Millisecond)
}

// shareHeard estimates the share of a neighbour's broadcasts that collisions leave.
func (l radioLoad) shareHeard(rounds bool) float64 {
	heard := math.Exp(-2 * l.demand)
	if rounds { // all neighbours contend at once, for the eight slots of the first back-off
		heard = min(heard, 1/(1+l.degree/8))
	}
	return max(heard, leastHeard)
}

// groupSpread gives the offers to one probe enough time that few collide.
func (l radioLoad) groupSpread() time.Duration {
	return time.Duration(l.offers * float64(spreadPerOffer)).Round(time.Millisecond)
}
