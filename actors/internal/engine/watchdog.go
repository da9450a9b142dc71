package engine

import (
	"context"
	"sync"
	"time"

	"github.com/sample-greedy-gossip/sgg/internal/measure/stop"
)

// watchdog ends a step of the virtual clock that would otherwise never reach the supervisor.
type watchdog struct {
	ctx context.Context
	// interrupted returns when the end of the context was first seen.
	interrupted func() time.Time
}

// stepGrace is the wall time for which an interrupted run on the virtual clock may go on finishing its exchanges.
const stepGrace = 3 * time.Second

func newWatchdog(ctx context.Context) watchdog { return watchdog{ctx, sync.OnceValue(time.Now)} }

func (w *watchdog) outOfGrace() bool {
	return w.ctx.Err() != nil && time.Since(w.interrupted()) > stepGrace
}

// breaksOff is the clock's Watchdog. The threads of several shards may call it at once.
func (v *virtualRun) breaksOff(number, waves int) bool {
	s, shard := v.scenario, v.shards[number]
	// No route is longer than a few times the network, but a protocol may echo for ever.
	endless := waves > 100*s.Nodes()+1000
	// With latency, the supervisor sees the limits at the end of each interval.
	pastLimit := v.lookahead == 0 && (stop.WorkLimit(&s.Limits, &shard.Counts) != "" || shard.halted || v.watchdog.ctx.Err() != nil)
	switch {
	case v.watchdog.outOfGrace(), pastLimit && (endless || shard.InFlight > v.maxAnswers()):
		shard.BrokenOff = true
	case endless:
		panic("its messages and timers go round without end at one instant")
	}
	return shard.BrokenOff
}
