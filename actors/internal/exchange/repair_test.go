package exchange

import (
	"testing"

	"github.com/sample-greedy-gossip/sgg/messages"
)

func TestALostReplyIsMadeGoodByTheRetry(t *testing.T) {
	w := newTestNetwork(t, drop, 0, 8)
	w.begins(1, 0)
	w.deliver(w.next())
	w.next()
	w.wantValues("with the reply lost", 4, 8)
	w.alarmsRing(1)
	w.deliverAll()
	w.wantValues("after the retry", 4, 4)
}

func TestARetryOfALostExchangeCarriesThePresentValue(t *testing.T) {
	w := newTestNetwork(t, drop, 8, 0, 4)
	w.begins(0, 1)
	w.next()
	w.begins(2, 0)
	w.deliverAll()
	w.wantValues("with the exchange lost", 6, 0, 6)
	w.alarmsRing(0)
	w.deliverAll()
	w.wantValues("after the retry", 3, 3, 6)
}

func TestRepeatedAndLateMessagesChangeNothing(t *testing.T) {
	w := newTestNetwork(t, drop, 8, 0, 12)
	w.begins(0, 1)
	exchange := w.next()
	w.deliver(exchange)
	reply := w.next()
	w.deliver(reply)
	w.begins(2, 0)
	w.deliverAll()
	w.begins(0, 1)
	w.deliverAll()
	w.wantValues("after three exchanges", 6, 6, 8)
	w.deliver(exchange)
	w.deliver(reply)
	w.deliverAll()
	w.wantValues("after the first came again", 6, 6, 8)
}

func TestTwoNodesThatAwaitEachOtherDoNotSwap(t *testing.T) {
	w := newTestNetwork(t, drop, 8, 0)
	w.begins(0, 1)
	w.begins(1, 0)
	w.deliverAll()
	w.wantValues("after crossing exchanges", 4, 4)
}

func TestANodeKeepsOneExchangeOpenOnALinkAndTwoInAll(t *testing.T) {
	w := newTestNetwork(t, drop, 8, 0, 0)
	w.begins(0, 1)
	w.alarmsRing(0)
	if w.nodes[0].Busy() || w.begins(0, 1) || !w.begins(0, 2) {
		t.Fatal("with one exchange unanswered, it must be free to try another neighbour, and only another")
	}
	w.alarmsRing(0)
	if !w.nodes[0].Busy() {
		t.Error("it is free with two exchanges unanswered")
	}
}

func TestSuspicionTakesBackTheTotalsAndHearingRestoresThem(t *testing.T) {
	w := newTestNetwork(t, drop, 8, 0)
	w.begins(0, 1)
	w.deliverAll()
	w.now = failureTimeout + 1
	w.ticks(0)
	w.wantValues("once 0 suspects 1", 8, 4)
	if w.begins(0, 1) || w.nodes[0].heartbeats != 1 {
		t.Error("it must send a heartbeat, and no exchange to a suspect")
	}
	w.begins(1, 0)
	w.deliverAll()
	w.wantValues("once it hears from 1", 4, 4)
}

func TestUnderKeepAnUnansweredExchangeIsParkedUntilThePartnerIsHeard(t *testing.T) {
	w := newTestNetwork(t, keep, 8, 0, 0)
	w.begins(0, 1)
	w.deliver(w.next())
	w.next()
	w.alarmsRing(0)
	w.begins(0, 2)
	w.packets = nil
	w.now = failureTimeout + 1
	w.ticks(0)
	w.alarmsRing(0)
	w.wantValues("with both neighbours silent", 8, 4, 0)
	if len(w.packets) > 0 || w.nodes[0].Busy() || w.nodes[0].heartbeats > 0 {
		t.Fatal("it must be free, and send neither retries nor heartbeats")
	}
	w.deliver(packet{from: 1, to: 0, message: &messages.Probe{}})
	w.deliverAll()
	w.wantValues("once it hears from 1", 4, 4, 0)
	w.begins(0, 2)
	w.deliverAll()
	w.wantValues("once it chooses 2 again", 2, 4, 2)
}
