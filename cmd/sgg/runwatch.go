package main

import (
	"context"
	"os"
	"time"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/live"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/report"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim"
)

type liveOptions struct {
	Live   bool   `json:"live,omitempty" help:"watch the run in a browser, paced by --speed on either clock; prints the URL"`
	Listen string `json:"listen,omitempty" arg:"HOST:PORT" help:"where --live serves; beyond loopback the URL holds a token (default: a free port on 127.0.0.1)"`
}

// scriptPatience is how long a run waits for a page when there is no terminal, and so perhaps no person.
const scriptPatience = 10 * time.Second

// runWatch is the live page that the flags ask for, which may be none.
type runWatch struct {
	server *live.Server
	view   *runView
}

// newRunWatch takes the port. On the virtual clock it also takes the speed off the Config, since
// there it is a matter of watching, and no part of the result.
func newRunWatch(flags *liveOptions, config *sim.Config, view *runView) (w *runWatch, err error) {
	w = &runWatch{view: view}
	if !flags.Live {
		if flags.Listen != "" {
			return nil, input.Errorf("--listen is where --live serves its page; add --live, or leave --listen out")
		}
		return w, nil
	}
	options := live.Options{
		Listen: flags.Listen, Recorder: &view.recorder,
		Page: func(setup *sim.Setup) *report.Page { return runPage(&setup.Config, setup.Instance) },
	}
	waiting := "the run starts when the page is open; Ctrl-C stops it"
	if !terminal.Is(os.Stderr) {
		options.Patience, waiting = scriptPatience, "the run starts when the page is open, or else in "+terminal.Seconds(scriptPatience.Seconds())
	}
	options.Ready = func(url string) {
		terminal.Say(os.Stderr, "live", url)
		terminal.Say(os.Stderr, "note", waiting)
	}
	if config.Clock != "real" {
		options.Speed, config.Speed = config.Speed, 0
	}
	w.server, err = live.Listen(options)
	return w, err
}

func (w *runWatch) observers() []sim.Observer {
	if w.server == nil {
		return nil
	}
	return []sim.Observer{w.server.Observer()}
}

// untilInterrupted keeps a paused run from outlasting its context, which it returns.
func (w *runWatch) untilInterrupted(ctx context.Context) context.Context {
	if w.server != nil {
		context.AfterFunc(ctx, w.server.Release)
	}
	return ctx
}

func (w *runWatch) finish(result *sim.Result) error {
	if w.server == nil {
		return nil
	}
	return w.server.Finish(w.view.ending(result))
}

func (w *runWatch) close() {
	if w.server != nil {
		_ = w.server.Close()
	}
}
