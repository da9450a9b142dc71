package live

import (
	"cmp"
	"slices"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim"
)

// fullSpeed, as a speed, leaves the virtual clock unpaced.
const fullSpeed = 0

// pace decides when a run may go on. It holds the virtual clock by having it wait, and the real one
// by its speed.
type pace struct {
	real bool
	// speed is in emulated seconds to a real one. unwatched is what it becomes when the pages have gone.
	speed, unwatched float64
	// stepSpeed is slow enough for the real clock to stop after about one iteration.
	stepSpeed float64

	// unopened holds the run at its start until a page has loaded. released ends all pausing and pacing.
	unopened, paused, released bool
	// iterations are those done so far, and stepTo how many a paused run may reach.
	iterations, stepTo int64
	// The run was at anchorTime when the wall was at anchorWall, which is zero after any control request.
	anchorTime float64
	anchorWall time.Time
	// time is how far the run has come for its viewers. It may lie between two events.
	time float64
	// fitting is the speed at which the run's data take a few minutes at most.
	fitting float64
}

const (
	// shortestWait saves sleeping, and drawing, for every iteration of a quick run.
	shortestWait = 10 * time.Millisecond
	// longestWait is how often a waiting run looks whether the pages have gone.
	longestWait = 100 * time.Millisecond
	// longestLag is the most that a run which fell behind will hurry to make up.
	longestLag = 250 * time.Millisecond
	// stepTicks is how many ticks the whole network has in a real second of stepping.
	stepTicks = 25
	// longestShow is the most wall time that recorded motion or readings take, unless a speed is given.
	longestShow = 3 * time.Minute
)

func newPace(setup *sim.Setup, speed float64) pace {
	config := &setup.Config
	p := pace{real: config.Clock == "real", unwatched: speed, unopened: true, fitting: fittingSpeed(setup)}
	p.speed = cmp.Or(speed, p.fitting)
	if p.real {
		p.speed, p.unwatched, p.stepSpeed = config.Speed, config.Speed, config.Speed
		if config.Schedule != "rounds" {
			p.stepSpeed = min(max(stepTicks/(config.Rate*float64(setup.Instance.Graph.Nodes())), config.Speed/100), config.Speed)
		}
	}
	return p
}

// usualSpeeds are always offered, and highSpeeds for long data.
var (
	usualSpeeds = []float64{0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000}
	highSpeeds  = []float64{3e3, 1e4, 3e4, 1e5, 3e5, 1e6}
)

func fittingSpeed(setup *sim.Setup) float64 {
	if setup.Instance.End == 0 {
		return 1
	}
	least := max(float64(cmp.Or(setup.Config.Duration, setup.Instance.End))/float64(longestShow), 1)
	speeds := slices.Concat(usualSpeeds, highSpeeds)
	at, _ := slices.BinarySearch(speeds, least)
	return speeds[min(at, len(speeds)-1)]
}

// checkSpeed refuses a speed that the real clock would refuse.
func checkSpeed(speed float64) error {
	if speed == fullSpeed {
		return input.Errorf("the real clock has no full speed; give a factor above 0")
	}
	_, err := sim.Prepare(sim.Config{Clock: "real", Speed: speed})
	return err
}

// control is what a page asks for.
type control struct {
	Action string  `json:"action"`
	Speed  float64 `json:"speed"`
}

func (p *pace) apply(c control) error {
	switch c.Action {
	case "pause", "resume":
		p.paused, p.stepTo = c.Action == "pause", 0
	case "step":
		p.paused, p.stepTo = true, max(p.stepTo, p.iterations)+1
	case "speed":
		if p.real || c.Speed != fullSpeed {
			if err := checkSpeed(c.Speed); err != nil {
				return err
			}
		}
		p.speed = c.Speed
	default:
		return input.Errorf("there is no action %q; use pause, resume, step or speed", c.Action)
	}
	p.unopened, p.anchorWall = false, time.Time{}
	return nil
}

// runUnwatched lets the run finish by itself.
func (p *pace) runUnwatched() {
	if p.unopened || p.paused || p.speed != p.unwatched {
		p.unopened, p.paused = false, false
		p.speed = p.unwatched
		p.anchorWall = time.Time{}
	}
}

// halted reports whether the run is paused, with no step under way.
func (p *pace) halted() bool { return p.paused && p.iterations >= p.stepTo }

// wait returns how long a run that has come this far should wait before it asks again, or 0 if it may go on.
func (p *pace) wait(now *sim.TracePoint, wall time.Time) time.Duration {
	p.iterations, p.time = now.Iterations, now.Time
	switch {
	case p.real || p.released:
		return 0
	case p.unopened || p.halted():
		return longestWait
	case p.paused || p.speed == fullSpeed:
		return 0
	}
	lead := (now.Time-p.anchorTime)/p.speed - wall.Sub(p.anchorWall).Seconds()
	switch {
	case p.anchorWall.IsZero() || lead < -longestLag.Seconds():
		p.anchorTime, p.anchorWall = now.Time, wall
		return 0
	case lead < shortestWait.Seconds():
		return 0
	}
	return time.Duration(min(lead, longestWait.Seconds()) * float64(time.Second))
}

// holdsBack reports whether the run may have to wait on its way to the next event.
func (p *pace) holdsBack() bool {
	return !p.real && !p.released && (p.speed != fullSpeed || p.halted())
}

// approach moves the time toward that of the run's next event, at the speed. It returns how long the
// run should wait before it asks again, or 0 if the event may happen.
func (p *pace) approach(next float64, wall time.Time) time.Duration {
	if p.holdsBack() && p.halted() {
		return longestWait
	}
	if p.holdsBack() && !p.paused {
		if p.anchorWall.IsZero() {
			p.anchorTime, p.anchorWall = p.time, wall
		}
		reached := p.anchorTime + p.speed*wall.Sub(p.anchorWall).Seconds()
		if lead := (next - reached) / p.speed; lead >= shortestWait.Seconds() {
			p.time = max(p.time, reached)
			return time.Duration(min(lead, frameInterval.Seconds()) * float64(time.Second))
		}
	}
	p.time = next
	return 0
}

// realSpeed is the real clock's speed at present.
func (p *pace) realSpeed() float64 {
	switch {
	case p.released:
		return p.unwatched
	case p.unopened || p.halted():
		return 0
	case p.paused:
		return p.stepSpeed
	}
	return p.speed
}

// choices are the speeds that a page offers.
func (p *pace) choices() []float64 {
	speeds := append(slices.Clone(usualSpeeds), cmp.Or(p.speed, 1), cmp.Or(p.unwatched, 1))
	for _, speed := range highSpeeds {
		if speed <= 10*p.fitting {
			speeds = append(speeds, speed)
		}
	}
	slices.Sort(speeds)
	speeds = slices.Compact(speeds)
	if p.real {
		return speeds
	}
	return append(speeds, fullSpeed)
}
