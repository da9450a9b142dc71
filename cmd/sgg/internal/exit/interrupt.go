package exit

import (
	"context"
	"os"
	"os/signal"
	"slices"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/term"
)

// onInterrupt is what the next Ctrl-C calls. If it is nil, the program ends at once.
var onInterrupt atomic.Pointer[context.CancelFunc]

// sawCtrlC is set once the program has been sent one.
var sawCtrlC atomic.Bool

// repeatWindow is how long a second signal counts as a copy of the first.
const repeatWindow = 200 * time.Millisecond

// WatchInterrupts handles Ctrl-C and SIGTERM for the rest of the program's life.
func WatchInterrupts() {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		for received := range signals {
			if received == os.Interrupt {
				sawCtrlC.Store(true)
			}
			cancel := onInterrupt.Swap(nil)
			if cancel == nil {
				Now(Interrupted)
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

// Now ends the program with the status. After a Ctrl-C on a terminal it dies of that signal in its
// place, because a shell goes on with a loop or a script whose command merely exits.
func Now(status int) {
	if sawCtrlC.Load() && slices.ContainsFunc([]*os.File{os.Stdin, os.Stdout, os.Stderr}, isTerminal) {
		signal.Reset(os.Interrupt)
		// Windows cannot send the signal, and a program that was started with it ignored outlives it.
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(os.Interrupt) == nil {
			time.Sleep(deliveryTime)
		}
	}
	os.Exit(status)
}

// deliveryTime is ample for a process's signal to itself to arrive.
const deliveryTime = time.Second

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }
