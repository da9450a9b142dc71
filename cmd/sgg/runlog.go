package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/eventlog"
)

type logOptions struct {
	Log       string `json:"log,omitempty" arg:"FILE" help:"log events here; - is standard output, and the summary then goes to standard error"`
	LogLevel  string `json:"log-level,omitempty" help:"exchange, or message for every packet too (default exchange)"`
	LogFormat string `json:"log-format,omitempty" help:"json or console (default: console on a terminal)"`
	LogNodes  string `json:"log-nodes,omitempty" arg:"NODES" help:"log only what these nodes take part in, as in 3,7"`
}

// runLog is the log that the flags ask for, which may be none.
type runLog struct {
	path string
	file *os.File
	log  *eventlog.Log
}

const standardOutput = "-"

// newRunLog checks the flags. It refuses a log that would overwrite one of the other files.
func newRunLog(flags *logOptions, paced bool, otherFiles []string) (l *runLog, err error) {
	l = &runLog{path: flags.Log}
	if flags.Log == "" {
		if *flags != (logOptions{}) {
			return nil, input.Errorf("--log-level, --log-format and --log-nodes shape a log, and there is none; add --log FILE or --log -")
		}
		return l, nil
	}
	options := eventlog.Options{Messages: flags.LogLevel == "message", Console: flags.LogFormat == "console", Prompt: paced}
	switch {
	case cmp.Or(flags.LogLevel, "exchange") != "exchange" && !options.Messages:
		return nil, input.Errorf("--log-level %q is not a level; use exchange or message", flags.LogLevel)
	case cmp.Or(flags.LogFormat, "json") != "json" && !options.Console:
		return nil, input.Errorf("--log-format %q is not a format; use json or console", flags.LogFormat)
	case !l.onStdout() && isAmong(flags.Log, otherFiles):
		return nil, input.Errorf("--log %s is also one of the run's other files, and would overwrite it; choose another name", flags.Log)
	case l.onTerminal():
		options.Console, options.Colour = flags.LogFormat != "json", terminal.Colours(os.Stdout)
	}
	if flags.LogNodes != "" {
		if options.Nodes, err = sim.SplitNames(flags.LogNodes); err != nil {
			return nil, input.Errorf("--log-nodes: %w", err)
		}
	}
	l.log = eventlog.New(l, options)
	return l, nil
}

func (l *runLog) onStdout() bool   { return l.path == standardOutput }
func (l *runLog) onTerminal() bool { return l.onStdout() && terminal.Is(os.Stdout) }

// observers open the file last, so that bad input leaves an older log as it was.
func (l *runLog) observers() []sim.Observer {
	if l.log == nil {
		return nil
	}
	return []sim.Observer{l.log.Observer(), {Start: func(*sim.Setup) (err error) {
		if l.onStdout() {
			l.file = os.Stdout
		} else if l.file, err = os.Create(l.path); err != nil {
			return input.Errorf("--log: %w; name a file in a folder that exists", err)
		}
		return nil
	}}}
}

func (l *runLog) Write(lines []byte) (int, error) { return l.file.Write(lines) }

func (l *runLog) close() error {
	if l.log == nil {
		return nil
	}
	err := l.log.Close()
	if l.file != nil && !l.onStdout() {
		if closeErr := l.file.Close(); closeErr != nil {
			err = errors.Join(err, fmt.Errorf("writing the log: %w", closeErr))
		}
	}
	return err
}
