package summary

import (
	"fmt"
	"strings"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim/experiment"
)

// Paper has the verdict on each claim. Folder is that of --out, or "".
func Paper(r *experiment.Reproduction, folder string) (tables []Table) {
	if r.Interrupted {
		return []Table{{Notes: []string{"Interrupted: trials are missing, so no claim is judged."}}}
	}
	holding := 0
	for _, claim := range r.Claims {
		verdict := "FAILS"
		if claim.Holds {
			verdict = "HOLDS"
			holding++
		}
		lines := []string{"       Test: " + claim.Test + "."}
		for line := range strings.SplitSeq(claim.Evidence, "\n") {
			lines = append(lines, "       "+line)
		}
		tables = append(tables, Table{Heading: verdict + "  " + claim.Claim, Notes: lines})
	}
	last := fmt.Sprintf("%d of %d claims hold, with %s on %s.", holding, len(r.Claims), terminal.Count(r.Runs, "run"), terminal.Count(r.Example.Nodes(), "node"))
	if folder == "" {
		last += " Add --out DIR for the figures."
	}
	return append(tables, Table{Notes: []string{last}})
}
