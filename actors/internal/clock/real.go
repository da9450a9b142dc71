package clock

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Real ties emulated time to the wall, and releases each event when it falls due.
type Real struct {
	pace    atomic.Pointer[pace]
	release func(Event)

	mutex   sync.Mutex
	waiting heap
	wake    chan struct{}
	closing chan struct{}
	running sync.WaitGroup
}

// pace is a stretch of constant speed.
type pace struct {
	wall     time.Time
	emulated time.Duration
	speed    float64
}

// NewReal returns a clock that stands at 0 until it is given a speed. It calls release on a
// goroutine of its own.
func NewReal(release func(Event)) *Real {
	r := &Real{release: release, wake: make(chan struct{}, 1), closing: make(chan struct{})}
	r.pace.Store(&pace{wall: time.Now()})
	r.running.Go(r.run)
	return r
}

// Now is the emulated time.
func (r *Real) Now() time.Duration {
	p := r.pace.Load()
	return p.emulated + time.Duration(min(float64(time.Since(p.wall))*p.speed, 1<<62))
}

// Speed is in emulated seconds to a real one.
func (r *Real) Speed() float64 { return r.pace.Load().speed }

// SetSpeed changes it; 0 pauses.
func (r *Real) SetSpeed(speed float64) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if speed != r.Speed() {
		r.pace.Store(&pace{emulated: r.Now(), wall: time.Now(), speed: speed})
		r.nudge()
	}
}

// CatchUp jumps to the time of another machine's clock, if that is ahead (Lamport, 1978).
func (r *Real) CatchUp(theirs time.Duration) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if wall := time.Now(); theirs > r.Now() {
		r.pace.Store(&pace{emulated: theirs, wall: wall, speed: r.Speed()})
		r.nudge()
	}
}

// Push adds an event, from any goroutine.
func (r *Real) Push(event Event) {
	r.mutex.Lock()
	first := len(r.waiting) == 0 || event.At < r.waiting[0].At
	r.waiting.push(event)
	r.mutex.Unlock()
	if first {
		r.nudge()
	}
}

// Close drops the events that wait, and returns when no more will be released.
func (r *Real) Close() {
	close(r.closing)
	r.running.Wait()
}

func (r *Real) nudge() {
	select {
	case r.wake <- struct{}{}:
	default:
	}
}

func (r *Real) run() {
	timer := time.NewTimer(math.MaxInt64)
	defer timer.Stop()
	var due []Event
	var order []uint64
	for {
		var sleep time.Duration
		due, sleep = r.takeDue(due[:0])
		// A clock that runs late has many due. Taking each receiver's together wakes it once for all.
		order = order[:0]
		for position := range due {
			order = append(order, uint64(due[position].To)<<32|uint64(position))
		}
		slices.Sort(order)
		for _, key := range order {
			r.release(due[uint32(key)])
		}
		timer.Reset(sleep)
		select {
		case <-r.closing:
			return
		case <-r.wake:
		case <-timer.C:
		}
	}
}

// takeDue appends the events that are due, and returns the wall time until the next.
func (r *Real) takeDue(due []Event) ([]Event, time.Duration) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	now, speed := r.Now(), r.Speed()
	for len(r.waiting) > 0 && r.waiting[0].At <= now {
		due = append(due, r.waiting.pop())
	}
	if len(r.waiting) == 0 || speed == 0 {
		return due, time.Hour
	}
	return due, time.Duration(min(float64(r.waiting[0].At-now)/speed, float64(time.Hour)))
}
