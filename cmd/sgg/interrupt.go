package main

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

const echoTime = 200 * time.Millisecond

func watchInterrupts() {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		for range signals {
			cancel := onInterrupt.Swap(nil)
			if cancel == nil {
				os.Exit(exitInterrupted)
			}
			(*cancel)()
			// GNU timeout, among others, signals a process and then its group: that is one interrupt.
			time.Sleep(echoTime)
			for len(signals) > 0 {
				<-signals
			}
		}
	}()
}

// stopCleanly returns a context that the next Ctrl-C ends. Call it when there is work worth
// finishing: before that, and at a second Ctrl-C, the program just ends.
func stopCleanly(parent context.Context) context.Context {
	ctx, cancel := context.WithCancel(parent)
	onInterrupt.Store(&cancel)
	return ctx
}
