package flags

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const helpWidth = 100

// UseGroupedHelp lists each command's flags under the headings of their settings.
func UseGroupedHelp(root *cobra.Command) {
	cobra.AddTemplateFunc("groupedFlags", groupedFlags)
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(),
		"\n\nFlags:\n{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}", "{{groupedFlags .}}", 1))
}

func groupedFlags(cmd *cobra.Command) string {
	var headings []string
	groups := map[string]*pflag.FlagSet{}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		heading := "Flags"
		if setting, ok := flag.Value.(*settingFlag); ok {
			heading = cmp.Or(setting.Group, heading)
		}
		if groups[heading] == nil {
			headings = append(headings, heading)
			groups[heading] = pflag.NewFlagSet(heading, pflag.ContinueOnError)
			groups[heading].SortFlags = false
		}
		groups[heading].AddFlag(flag)
	})
	var help strings.Builder
	for _, heading := range headings {
		fmt.Fprintf(&help, "\n\n%s:\n%s", heading, strings.TrimRight(groups[heading].FlagUsagesWrapped(helpWidth), "\n"))
	}
	return help.String()
}
