// Package live serves a run to a browser as it happens, and lets the page pace it. Pages ask for
// each state and nothing is queued for them, so a slow one costs the run neither time nor memory.
// It imports sim, scene and report.
package live

import (
	"bytes"
	"io"
	"log"
	"net/http"
	"sync"
	"time"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/report"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/scene"
	"github.com/sample-greedy-gossip/sgg/sim"
)

// Options say how a run is served.
type Options struct {
	// Listen is HOST:PORT. If it is empty, a free port on loopback is taken.
	Listen string
	// Speed is the virtual clock's first pace, in emulated seconds to a real one, or 0 for the default.
	Speed float64
	// Patience is how long the run waits while no page is open, or 0 for as long as it takes.
	Patience time.Duration
	// Recorder must observe the run before the server does.
	Recorder *scene.Recorder
	// Page gives the words around the drawing, and Ready is told the URL when it can be opened.
	Page  func(*sim.Setup) *report.Page
	Ready func(url string)
}

// Server shows one run.
type Server struct {
	options Options
	door    *door
	http    *http.Server
	serving sync.WaitGroup
	page    []byte

	// mutex guards all below. Nothing waits for a page while holding it.
	mutex    sync.Mutex
	pace     pace
	activity activity
	shown    shown
	audience audience
	// changed is closed, and replaced, at each new version of the state.
	changed chan struct{}
	version int64
	// ordered wakes the virtual clock from a wait.
	ordered chan struct{}
}

const (
	// frameInterval is the least wall time between two states, for the run and for each page.
	frameInterval = 33 * time.Millisecond
	// requestTimeout frees what a page holds that has stopped reading or writing.
	requestTimeout = time.Minute
)

// Listen takes the port, so that one in use is known before any work is done. Close the server.
func Listen(options Options) (*Server, error) {
	if options.Speed != 0 {
		if err := checkSpeed(options.Speed); err != nil {
			return nil, err
		}
	}
	door, err := openDoor(options.Listen)
	if err != nil {
		return nil, err
	}
	s := &Server{options: options, door: door, changed: make(chan struct{}), ordered: make(chan struct{}, 1)}
	s.http = &http.Server{
		Handler: door.guard(s.routes()), ReadTimeout: requestTimeout, WriteTimeout: requestTimeout,
		MaxHeaderBytes: 1 << 16, ErrorLog: log.New(io.Discard, "", 0),
	}
	return s, nil
}

// Release lets a run go that has been interrupted, however it is paused or paced.
func (s *Server) Release() {
	s.locked(func() { s.pace.released = true })
	s.wake()
}

// Observer is for Config.Observers.
func (s *Server) Observer() sim.Observer {
	return sim.Observer{
		Start: s.start, Messages: true,
		Event: func(event *sim.Event) error {
			s.mutex.Lock()
			defer s.mutex.Unlock()
			s.activity.note(event)
			return nil
		},
		Step: func(now *sim.Snapshot) error {
			for wait := s.review(now); wait > 0; wait = s.review(now) {
				select {
				case <-time.After(wait):
				case <-s.ordered:
				}
			}
			return nil
		},
		Speed: func() float64 {
			s.mutex.Lock()
			defer s.mutex.Unlock()
			return s.pace.realSpeed()
		},
	}
}

func (s *Server) start(setup *sim.Setup) error {
	network := s.options.Recorder.Network
	var page bytes.Buffer
	if err := report.WriteLive(&page, s.options.Page(setup), network); err != nil {
		return err
	}
	s.page, s.pace, s.activity = page.Bytes(), newPace(setup, s.options.Speed), newActivity(network)
	return nil
}

// review shows the run's state if that is due, and returns how long the run should wait before it asks again.
func (s *Server) review(now *sim.Snapshot) time.Duration {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	wall, first := time.Now(), s.shown.at.IsZero()
	if patience := s.options.Patience; patience > 0 && !first && s.audience.absence(wall) > patience {
		s.pace.abandon()
	}
	wait := s.pace.wait(&now.TracePoint, wall)
	stale := s.shown.point != now.TracePoint || s.shown.paused != s.pace.resting()
	if first || stale && (wait > 0 || s.pace.resting() || wall.Sub(s.shown.at) >= frameInterval) {
		s.shown = shown{wall, now.TracePoint, s.pace.resting(), s.options.Recorder.Network.Frame(now), s.options.Recorder.Curve(), nil}
		s.announce()
	}
	if first {
		// Only now is there a state to serve.
		s.audience.lastSeen = wall
		s.serving.Go(func() { _ = s.http.Serve(s.door.listener) })
		s.options.Ready(s.door.url())
	}
	return wait
}

func (s *Server) announce() {
	s.version++
	close(s.changed)
	s.changed = make(chan struct{})
}

// Finish turns the pages into the report of the run, and returns when those that are open have it.
func (s *Server) Finish(ending *report.Ending) error {
	findings, err := report.Findings(s.options.Recorder.Network, ending)
	if err != nil {
		return err
	}
	s.mutex.Lock()
	s.shown.frame = ending.Recording.Frames[len(ending.Recording.Frames)-1]
	s.shown.end = &end{ending.Result.Stopped, ending.Recording, findings}
	s.announce()
	s.mutex.Unlock()

	for deadline := time.Now().Add(farewell); time.Now().Before(deadline); time.Sleep(frameInterval) {
		s.mutex.Lock()
		gone := s.audience.gone()
		s.mutex.Unlock()
		if gone {
			break
		}
	}
	return nil
}

// Close frees the port, and drops any page that is still there.
func (s *Server) Close() error {
	err := s.http.Close()
	_ = s.door.listener.Close() // in case it was never served
	s.serving.Wait()
	return err
}
