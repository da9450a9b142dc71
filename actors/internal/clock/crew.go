package clock

import (
	"runtime"
	"sync"
)

// crew runs one job for each lane, again and again, on goroutines that stay.
type crew struct {
	job         func(lane int)
	begin, done []chan struct{}
	spins       int
	running     sync.WaitGroup
}

// spinsBeforeSleep covers about a frame's imbalance. Waking a sleeping thread takes a good part of a frame.
const spinsBeforeSleep = 200_000

func newCrew(lanes int, job func(lane int)) *crew {
	c := &crew{job: job}
	if lanes <= runtime.GOMAXPROCS(0) {
		c.spins = spinsBeforeSleep
	}
	for lane := 1; lane < lanes; lane++ {
		begin, done := make(chan struct{}, 1), make(chan struct{}, 1)
		c.begin, c.done = append(c.begin, begin), append(c.done, done)
		c.running.Go(func() {
			for c.await(begin) {
				job(lane)
				done <- struct{}{}
			}
		})
	}
	return c
}

// runAll runs lane 0 on the caller's goroutine, and returns when all lanes are done.
func (c *crew) runAll() {
	for _, begin := range c.begin {
		begin <- struct{}{}
	}
	c.job(0)
	for _, done := range c.done {
		c.await(done)
	}
}

func (c *crew) await(signal chan struct{}) (open bool) {
	for range c.spins {
		select {
		case _, open = <-signal:
			return open
		default:
		}
	}
	_, open = <-signal
	return open
}

func (c *crew) close() {
	for _, begin := range c.begin {
		close(begin)
	}
	c.running.Wait()
}
