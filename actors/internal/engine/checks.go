package engine

import (
	"time"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// checks keep a machine's lateness from being taken for a fault. The supervisor checks, over and
// over, that the nodes have handled all that was due. Only a passed check lets the clock run on, and
// moves the time by which failure detectors measure silence. So a heartbeat that waits in a queue,
// or a process that is suspended, delays a suspicion and never causes one.
type checks struct {
	// number is that of the check under way, and began and beganOnWall say when it was ordered.
	number      int64
	began       time.Duration
	beganOnWall time.Time

	listened time.Duration
	// longestStep is the most that one check adds to listened.
	longestStep time.Duration
	// overrun is the wall time by which the passed checks outlasted the clock's lease.
	overrun time.Duration
}

// checksInTimeout is the fewest checks that a suspicion takes. A heartbeat needs about three to be
// sent, to cross to another worker and to be handled.
const checksInTimeout = 32

func newChecks(s *scenario.Scenario) *checks {
	c := &checks{number: 1, beganOnWall: time.Now()}
	if s.Repair != nil {
		// A late node may send only one heartbeat in a check, and lossy links need as many as the timeout allowed for.
		betweenHeartbeats := s.Settings.Period + s.Settings.Window + s.Settings.RoundTrip
		c.longestStep = max(min(s.Repair.FailureTimeout/checksInTimeout, betweenHeartbeats), 1)
	}
	return c
}

// pass ends the check under way, and begins the next. Halted nodes send no heartbeats, so their silence does not count.
func (c *checks) pass(now time.Duration, halted bool) {
	if !halted {
		c.listened += min(now-c.began, c.longestStep)
	}
	c.overrun = c.stoodStill()
	c.number, c.began, c.beganOnWall = c.number+1, now, time.Now()
}

// stoodStill is the wall time for which the clock has waited for its lease.
func (c *checks) stoodStill() time.Duration {
	return c.overrun + max(time.Since(c.beganOnWall)-clock.Lease, 0)
}
