// Command sgg emulates gossip networks. It holds flags, config files and printing, one file for
// each command; the work is done by package sim and those below it.
package main

import (
	"context"
	"errors"
	"os"

	"github.com/spf13/cobra"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/text"
)

// The exit statuses beside 0.
const (
	exitFailure     = 1
	exitBadInput    = 2
	exitOutOfReach  = 3
	exitInterrupted = 130
)

// statusError ends the program with a status of its own.
type statusError struct {
	status  int
	message string
}

func (e *statusError) Error() string { return e.message }

var errInterrupted = &statusError{exitInterrupted, "interrupted"}

func main() {
	watchInterrupts()
	err := newRootCommand().Execute()
	if err == nil {
		return
	}
	if errors.Is(err, context.Canceled) {
		err = errInterrupted
	}
	terminal.Say(os.Stderr, "sgg", err.Error())
	if special, ok := errors.AsType[*statusError](err); ok {
		os.Exit(special.status)
	}
	if errors.Is(err, input.ErrBad) {
		os.Exit(exitBadInput)
	}
	os.Exit(exitFailure)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "sgg",
		Short: "Emulate gossip networks: find a network-wide average, and count what it costs",
		Long: "sgg emulates gossip networks: every node is an actor with its own clock, and together\n" +
			"they find the average of their values. Start with `sgg run`.\n\n" +
			"Exit status: 0 done, 1 failure, 2 bad input, 3 the target cannot be reached, 130 interrupted.",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          noArguments,
		RunE:          func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	root.SetFlagErrorFunc(explainFlagError)
	root.SetVersionTemplate("sgg {{.Version}}\n")
	useGroupedHelp(root)
	cobra.EnableCommandSorting = false
	root.AddCommand(
		newRunCommand(),
		newGraphCommand(),
		newSweepCommand(),
		newTuneCommand(),
		newBoundsCommand(),
		newPaperCommand(),
		newWorkerCommand(),
		newCertsCommand(),
		newVersionCommand(),
	)
	return root
}

// noArguments refuses words that are not flags, which would otherwise be ignored.
func noArguments(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var commands []string
	for _, command := range cmd.Commands() {
		commands = append(commands, command.Name())
	}
	if commands != nil {
		return input.Errorf("there is no command %q; did you mean %q?", args[0], text.Nearest(args[0], commands))
	}
	return input.Errorf("%q belongs to no flag; put its flag before it, or see `%s --help`", args[0], cmd.CommandPath())
}
