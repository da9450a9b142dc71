package sim

import (
	"fmt"

	"github.com/sample-greedy-gossip/sgg/internal/measure"
)

// warnings lists what in the run could make its numbers mislead.
func (r *Result) warnings(o *measure.Outcome) (warnings []string) {
	if r.RealClock != nil && !r.RealClock.KeptUp {
		warnings = append(warnings, r.RealClock.overload())
	}
	if r.Radio != nil && r.Radio.Saturated {
		warnings = append(warnings, fmt.Sprintf("the radio channel is saturated: it was busy for %.0f%% of the time, so more ticks or offers "+
			"would only collide; lower --rate or --p", 100*r.Radio.BusyShare))
	}
	if offers := r.Messages.ByKind["offer"].Packets; r.LateOffers*100 > offers {
		warnings = append(warnings, fmt.Sprintf("%d of %d offers missed their window, so the choices were less greedy than "+
			"p says; widen --window", r.LateOffers, offers))
	}
	if r.Faults != nil && r.Faults.Alive == 0 && r.Stopped != StopStalled {
		warnings = append(warnings, "no node is alive at the end, so the mean and the error are those of the last ones that were")
	}
	if r.Faults != nil && r.Faults.Alive > 0 && 2*r.Faults.Alive <= r.Network.Nodes {
		warnings = append(warnings, fmt.Sprintf("only %d of the %d nodes are alive at the end, and the error is theirs alone", r.Faults.Alive, r.Network.Nodes))
	}
	if r.RelativeError > 1.001 && r.Tracking == nil && r.Stopped != StopStalled {
		warnings = append(warnings, fmt.Sprintf("the error ended at %.3g times what it was at the start, so the values are worse than the readings", r.RelativeError))
	}
	if t := r.Tracking; t != nil && t.RMS > 1.001*t.RMSWithoutGossip {
		warnings = append(warnings, "the values lay further from the mean than the readings themselves, so gossip did harm here")
	}
	if o.CutShort && r.Stopped != StopStalled {
		warnings = append(warnings, "the run ended with packets still in flight, which would not die down; their value shows in the bias")
	}
	return warnings
}
