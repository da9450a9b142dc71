package live

import "time"

// audience knows whether a page is open: one that is has a request waiting, or is about to make one.
type audience struct {
	requests int
	// lastSeen is when a request last ended, or else when the server began.
	lastSeen time.Time
	// lastAnswered is when a page was last given something short of the end, and so will ask again.
	lastAnswered time.Time
	// endGiven is whether any page has had the end.
	endGiven bool
}

func (a *audience) absence(wall time.Time) time.Duration {
	if a.requests > 0 {
		return 0
	}
	return wall.Sub(a.lastSeen)
}

// served reports whether every page that may be open has had its chance at the end of the run.
func (a *audience) served(wall time.Time) bool {
	if a.endGiven {
		return a.absence(wall) > 10*frameInterval // for a second page, or one that asks again
	}
	return a.requests == 0 && wall.Sub(a.lastAnswered) > farewell
}
