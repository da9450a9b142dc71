package exchange

// This file is what repair does about the failure detector's findings.

// Suspects reports whether the neighbour is held for dead.
func (e *Exchanger) Suspects(neighbour int) bool {
	return e.repair != nil && e.repair.detector.Suspects(neighbour)
}

// Broadcasting must see every broadcast, because any serves as a heartbeat.
func (e *Exchanger) Broadcasting(node Node) {
	if e.repair != nil {
		e.repair.detector.Broadcast(node.Now())
	}
}

// Recovered must follow the node's return from a crash.
func (e *Exchanger) Recovered(node Node) {
	if e.repair != nil {
		e.repair.detector.Recover(node.ListeningTime())
	}
}

// Ticked must follow every tick, skipped or not. It suspects silent neighbours, and sends a heartbeat if one is due.
func (e *Exchanger) Ticked(node Node) {
	r := e.repair
	if r == nil {
		return
	}
	for _, neighbour := range r.detector.SuspectSilent(node.ListeningTime(), node.Scenario().Repair.FailureTimeout) {
		r.takeBack(node, r.find(neighbour))
	}
	if settings := node.Settings(); r.detector.EndTick(node.Now(), settings.Window+settings.RoundTrip) {
		node.SendHeartbeat()
	}
}

// takeBack undoes all that ever crossed the link to a suspected neighbour.
func (r *repair) takeBack(node Node, l *link) {
	if l.open != 0 {
		r.unanswered--
	}
	node.SetValue(node.Value() - l.net())
	node.SuspicionChanged(int(l.neighbour), true, -l.net())
}

// hear notes a packet from a neighbour. If that was suspected, the node restores what it took back.
func (r *repair) hear(node Node, neighbour int) {
	if !r.detector.Hear(neighbour, node.ListeningTime()) {
		return
	}
	l := r.find(neighbour)
	if l.open != 0 {
		r.unanswered++
	}
	node.SetValue(node.Value() + l.net())
	node.SuspicionChanged(neighbour, false, l.net())
	if l.parked {
		r.retry(node, neighbour, l.open)
	}
}
