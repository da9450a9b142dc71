package exit

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

// onInterrupt is what the next Ctrl-C calls. If it is nil, the program ends at once.
var onInterrupt atomic.Pointer[context.CancelFunc]

// repeatWindow is how long a second signal counts as a copy of the first.
const repeatWindow = 200 * time.Millisecond

// WatchInterrupts handles Ctrl-C and SIGTERM for the rest of the program's life.
func WatchInterrupts() {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		for range signals {
			cancel := onInterrupt.Swap(nil)
			if cancel == nil {
				os.Exit(Interrupted)
			}
			(*cancel)()
			// GNU timeout, among others, signals a process and then its group: that is one interrupt.
			time.Sleep(repeatWindow)
			for len(signals) > 0 {
				<-signals
			}
		}
	}()
}

// CancelOnInterrupt returns a context that the next Ctrl-C ends. Call it when there is work worth
// finishing: before that, and at a second Ctrl-C, the program just ends.
func CancelOnInterrupt(parent context.Context) context.Context {
	ctx, cancel := context.WithCancel(parent)
	onInterrupt.Store(&cancel)
	return ctx
}
