package main

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/settings"
	"github.com/sample-greedy-gossip/sgg/internal/text"
	"github.com/sample-greedy-gossip/sgg/sim"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// settingFlag is a setting as pflag sees it.
type settingFlag struct {
	settings.Setting
	typed *string
}

func (f *settingFlag) Set(typed string) error {
	if f.typed != nil && *f.typed != typed && !f.IsList() {
		return input.Errorf("it is given twice, as %q and %q; keep one", *f.typed, typed)
	}
	f.typed = &typed
	return f.Setting.Set(typed)
}

func (f *settingFlag) String() string { return "" }

// Type is the word that help shows for the value.
func (f *settingFlag) Type() string {
	if f.IsSwitch() {
		return "bool"
	}
	if reflect.ValueOf(f.Value()).Kind() == reflect.String {
		return cmp.Or(f.Arg, "NAME")
	}
	return cmp.Or(f.Arg, "N")
}

// addFlags gives the command a flag for each setting of the struct that target points to, but for those named.
func addFlags(cmd *cobra.Command, target any, except ...string) {
	cmd.Flags().SortFlags = false
	for _, setting := range settings.Of(target) {
		if slices.Contains(except, setting.Name) {
			continue
		}
		flag := cmd.Flags().VarPF(&settingFlag{Setting: setting}, setting.Name, "", setting.Help)
		if setting.IsSwitch() {
			flag.NoOptDefVal = "true"
		}
	}
}

// settingsBut names the other settings of a run.
func settingsBut(wanted ...string) (others []string) {
	for _, setting := range settings.Of(&sim.Config{}) {
		if !slices.Contains(wanted, setting.Name) {
			others = append(others, setting.Name)
		}
	}
	return others
}

// networkSettings names those that give the network and its values.
func networkSettings() (names []string) {
	for _, setting := range settings.Of(&network.Spec{}) {
		names = append(names, setting.Name)
	}
	return names
}

func flagNames(cmd *cobra.Command) (names []string) {
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return names
}

func explainFlagError(cmd *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		name := cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName())
		return input.Errorf("`%s` has no flag %q; did you mean --%s?", cmd.CommandPath(), name, text.Nearest(name, flagNames(cmd)))
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		err = fmt.Errorf("--%s: %w", invalid.GetFlag().Name, invalid.Unwrap())
	}
	return input.Errorf("%w", err)
}
