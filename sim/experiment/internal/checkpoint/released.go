package checkpoint

import (
	"fmt"
	"slices"
)

// This file takes up a folder in the first format. Its records stay as they are, and get a layout that describes them.

const releasedFormat = "sgg checkpoint 1"

// ReleasedBuild stands for whichever build wrote a folder in the first format.
const ReleasedBuild = "an earlier release"

// updateSettings returns the lines as this format has them. Those of the first also named the runs, which it returns.
func updateSettings(saved []string) (lines []string, releasedRuns int) {
	if len(saved) < 2 || saved[0] != releasedFormat {
		return saved, 0
	}
	if _, err := fmt.Sscanf(saved[1], "--runs %d", &releasedRuns); err != nil || releasedRuns < 1 {
		return saved, 0
	}
	return slices.Concat([]string{format}, saved[2:]), releasedRuns
}

// describeReleased says what the first format took for granted: the cells follow each other, each with all its runs.
func (s *state) describeReleased(runs int) {
	s.Words = []string{"target", "iterations", "duration", "transmissions", "stalled"}
	s.Layouts = []layout{{
		Build: ReleasedBuild, Words: []string{"stopped"},
		Counts:  []string{"iterations", "transmissions", "packets", "bytes", "network_nodes", "network_edges", "offers", "redraws"},
		Numbers: []string{"time_s", "relative_error", "bias", "disagreement"},
	}}
	s.Segments = nil
	for first := 0; first < s.Trials; first += runs {
		s.Segments = append(s.Segments, segment{Cell: first / runs, Trials: min(runs, s.Trials-first)})
	}
}

// migrate replaces the state, and then the settings. The new state only adds keys to the old, so
// after a kill between the two the folder is still whole in the first format.
func (c *Checkpoint) migrate(settings []string) error {
	if !c.Damaged {
		if err := c.writeState(); err != nil {
			return err
		}
	}
	return c.writeSettings(settings)
}
