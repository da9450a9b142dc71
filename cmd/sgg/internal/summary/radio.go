package summary

import (
	"fmt"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim"
)

func radioLines(r *sim.Result) []string {
	radio := r.Radio
	if radio == nil {
		return nil
	}
	load := fmt.Sprintf("the channel was busy for %.0f%% of the time", 100*radio.BusyShare)
	if radio.Saturated {
		load += ", and is saturated"
	}
	return []string{
		fmt.Sprintf("%s and %s; %s", terminal.Count(radio.DataFrames, "data frame"), terminal.Count(radio.AckFrames, "acknowledgement"), load),
		fmt.Sprintf("%s, %s, %s", terminal.Count(radio.Collisions, "collision"), terminal.Count(radio.AccessFailures, "access failure"), terminal.Count(radio.QueueDrops, "queue drop")),
	}
}

func energyLines(r *sim.Result) []string {
	if r.Radio == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s with the radios always listening; %s for the frames alone", terminal.Joules(r.Radio.Energy.Listening), terminal.Joules(r.Radio.Energy.Frames))}
}
