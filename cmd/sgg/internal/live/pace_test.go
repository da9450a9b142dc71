package live

import (
	"math"
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// wallTime runs a virtual clock with an iteration each millisecond, and returns how long it was made to wait.
func wallTime(p *pace, iterations int) time.Duration {
	start := time.Unix(1, 0)
	wall := start
	for i := range iterations + 1 {
		now := &sim.TracePoint{Time: float64(i) / 1000, Iterations: int64(i)}
		for wait := p.wait(now, wall); wait > 0; wait = p.wait(now, wall) {
			wall = wall.Add(wait)
		}
	}
	return wall.Sub(start)
}

func TestThePaceIsEmulatedSecondsToARealOne(t *testing.T) {
	for speed, want := range map[float64]time.Duration{1: 10 * time.Second, 0.01: 1000 * time.Second, 50: 200 * time.Millisecond, fullSpeed: 0} {
		var p pace
		if err := p.apply(control{"speed", speed}); err != nil {
			t.Fatal(err)
		}
		if got := wallTime(&p, 10_000); (got - want).Abs() > shortestWait {
			t.Errorf("10 s at speed %v took %v, want %v", speed, got, want)
		}
	}
}

func TestTheRealClockStandsStillUnlessItIsStepping(t *testing.T) {
	p := pace{real: true, speed: 2, unwatched: 2, stepSpeed: 0.1, unopened: true}
	for i, stage := range []struct {
		action     string
		iterations int64
		want       float64
	}{{"", 0, 0}, {"resume", 0, 2}, {"pause", 7, 0}, {"step", 7, 0.1}, {"step", 8, 0.1}, {"", 9, 0}, {"resume", 9, 2}} {
		if stage.action != "" {
			if err := p.apply(control{Action: stage.action}); err != nil {
				t.Fatal(err)
			}
		}
		if wait := p.wait(&sim.TracePoint{Iterations: stage.iterations}, time.Unix(1, 0)); wait != 0 || p.realSpeed() != stage.want {
			t.Errorf("stage %d: waits %v at speed %v, want no wait at %v", i, wait, p.realSpeed(), stage.want)
		}
	}
	if p.apply(control{"speed", fullSpeed}) == nil {
		t.Error("the real clock took full speed")
	}
}

// Two events lie a day apart. The time that pages see must pass evenly between them, and stand still in a pause.
func TestTimePassesEvenlyBetweenDistantEvents(t *testing.T) {
	const day, speed = 86_400, 1e4
	p, wall := pace{speed: speed}, time.Unix(1, 0)
	p.wait(&sim.TracePoint{}, wall)
	// pass lets the run approach the next event for a while, and returns the time that it has reached.
	pass := func(action string, next float64, lasting time.Duration) float64 {
		if err := p.apply(control{action, 2 * speed}); err != nil {
			t.Fatal(err)
		}
		for end := wall.Add(lasting); wall.Before(end); {
			before := p.time
			wait := p.approach(next, wall)
			if wait == 0 {
				break
			}
			if p.time < before || p.time-before > p.speed*frameInterval.Seconds()+1 {
				t.Fatalf("the time jumps from %v to %v", before, p.time)
			}
			wall = wall.Add(wait)
		}
		return p.time
	}
	for _, stage := range []struct {
		action     string
		next, want float64
	}{{"resume", day, 2e4}, {"pause", day, 2e4}, {"resume", day, 4e4}, {"speed", day, 8e4}, {"resume", day, day}, {"step", 9 * day, 9 * day}} {
		if got := pass(stage.action, stage.next, 2*time.Second); math.Abs(got-stage.want) > 2000 {
			t.Errorf("2 s after %s the time is %v, want %v", stage.action, got, stage.want)
		}
	}
}

func TestLongDataStartAtASpeedThatShowsThemInMinutes(t *testing.T) {
	for end, want := range map[time.Duration]float64{0: 1, time.Minute: 1, 20 * time.Minute: 10, 11 * 24 * time.Hour: 1e4, 99_999 * time.Hour: 1e6} {
		setup := &sim.Setup{Instance: &network.Instance{End: end}}
		if p := newPace(setup, 0); p.speed != want || p.unwatched != fullSpeed || newPace(setup, 2).speed != 2 {
			t.Errorf("data of %v start at %v, want %v", end, p.speed, want)
		}
	}
}
