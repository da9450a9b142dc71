package live

import "time"

// clients tracks whether any page is open. An open page has a request waiting, or is about to make one.
type clients struct {
	requests int
	// lastSeen is when a request last ended, or else when the server began.
	lastSeen time.Time
	// expectedUntil is how long another request may be on its way.
	expectedUntil time.Time
}

const (
	// requestWait is how long an open page may take to ask again, and so to fetch the end of the run.
	requestWait = 5 * time.Second
	// reloadWait is the time left for a reload or a second page, after a page has had the end or has hung up.
	reloadWait = 400 * time.Millisecond
)

func (c *clients) expect(within time.Duration) { c.expectedUntil = time.Now().Add(within) }

func (c *clients) idleFor(wall time.Time) time.Duration {
	if c.requests > 0 {
		return 0
	}
	return wall.Sub(c.lastSeen)
}

// gone reports whether no page is asking, or likely to.
func (c *clients) gone() bool { return c.requests == 0 && time.Now().After(c.expectedUntil) }
