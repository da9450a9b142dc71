package live

import (
	"testing"
	"time"

	"github.com/sample-greedy-gossip/sgg/sim"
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
