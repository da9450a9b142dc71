package live

import "time"

// audience knows whether a page is open: one that is has a request waiting, or is about to make one.
type audience struct {
	requests int
	// lastSeen is when a request last ended, or else when the server began.
	lastSeen time.Time
	// expectedUntil is how long another request may be on its way.
	expectedUntil time.Time
}

const (
	// farewell is the longest that open pages are given to fetch the end of the run.
	farewell = 5 * time.Second
	// lastCall is given when a page has had the end or has hung up, for a second page or a reload.
	lastCall = 400 * time.Millisecond
)

func (a *audience) expect(within time.Duration) { a.expectedUntil = time.Now().Add(within) }

func (a *audience) absence(wall time.Time) time.Duration {
	if a.requests > 0 {
		return 0
	}
	return wall.Sub(a.lastSeen)
}

// gone reports whether no page is asking, or likely to.
func (a *audience) gone() bool { return a.requests == 0 && time.Now().After(a.expectedUntil) }
