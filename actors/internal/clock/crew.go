package clock

import "sync"

// crew runs one job for each lane, again and again, on goroutines that stay.
type crew struct {
	job         func(lane int)
	begin, done []*signal
	running     sync.WaitGroup
}

func newCrew(lanes int, job func(lane int)) *crew {
	c := &crew{job: job}
	for lane := 1; lane < lanes; lane++ {
		begin, done := newSignal(), newSignal()
		c.begin, c.done = append(c.begin, begin), append(c.done, done)
		c.running.Go(func() {
			for begin.await() {
				job(lane)
				done.channel <- struct{}{}
			}
		})
	}
	return c
}

// runAll runs lane 0 on the caller's goroutine, and returns when all lanes are done.
func (c *crew) runAll() {
	for _, begin := range c.begin {
		begin.channel <- struct{}{}
	}
	c.job(0)
	for _, done := range c.done {
		done.await()
	}
}

func (c *crew) close() {
	for _, begin := range c.begin {
		close(begin.channel)
	}
	c.running.Wait()
}

// signal is a channel whose receiver spins before it sleeps, since waking a thread takes a good
// part of a frame. It spins less while that fails, as it does when the cores are busy elsewhere.
type signal struct {
	channel chan struct{}
	spins   int
	_       [64]byte // keeps two signals off one cache line
}

const leastSpins, mostSpins = 1 << 10, 1 << 18

func newSignal() *signal { return &signal{channel: make(chan struct{}, 1), spins: mostSpins} }

func (s *signal) await() (open bool) {
	for range s.spins {
		select {
		case _, open = <-s.channel:
			s.spins = min(2*s.spins, mostSpins)
			return open
		default:
		}
	}
	s.spins = max(s.spins/2, leastSpins)
	_, open = <-s.channel
	return open
}
