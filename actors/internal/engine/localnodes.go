package engine

import (
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"google.golang.org/protobuf/proto"

	"github.com/sample-greedy-gossip/sgg/actors/internal/clock"
	"github.com/sample-greedy-gossip/sgg/internal/measure/ledger"
	"github.com/sample-greedy-gossip/sgg/internal/scenario"
)

// localNodes runs nodes concurrently on Proto.Actor's dispatcher, against the wall clock.
type localNodes struct {
	*population
	wall   wallClock
	system *actor.ActorSystem
	shards []*shard
	// ledger is what Gather last collected.
	ledger ledger.Ledger
	halted bool
}

// wallClock is what the shards share.
type wallClock struct {
	*clock.Real
	// post puts an event in its receiver's mailbox.
	post func(clock.Event)
}

// realShards is enough that two nodes seldom wait for one ledger, and few enough to gather often.
const realShards = 64

// newLocalNodes takes an actor system from the pool. Peers is nil if all nodes run in this process.
func newLocalNodes(s *scenario.Scenario, detail ledger.Detail, peers Peers) *localNodes {
	l := &localNodes{population: newPopulation(s), system: systems.Get().(*actor.ActorSystem)}
	l.wall.post = func(event clock.Event) { l.system.Root.Send(l.pids[event.To], &event) }
	l.wall.Real = clock.NewReal(l.wall.post)
	for range min(realShards, s.Nodes()) {
		queue := &realQueue{peers: peers}
		queue.shard = newShard(s, queue, detail)
		queue.shard.wall = &l.wall
		l.shards = append(l.shards, queue.shard)
	}
	return l
}

func (l *localNodes) Ledger() *ledger.Ledger { return &l.ledger }

func (l *localNodes) spawnNodes(parent actor.Context) error {
	return l.spawn(parent, 0, len(l.nodes), func(node int) *shard { return l.shards[node%len(l.shards)] })
}

// Begin sets the nodes' clocks going.
func (l *localNodes) Begin(speed float64) {
	l.betweenEvents(l.scheduleInitialEvents)
	l.wall.SetSpeed(speed)
}

// betweenEvents acts while no node runs, so that it sees one consistent moment.
func (l *localNodes) betweenEvents(act func()) {
	for _, shard := range l.shards {
		shard.mutex.Lock()
	}
	act()
	for _, shard := range l.shards {
		shard.mutex.Unlock()
	}
}

func (l *localNodes) Gather() (now time.Duration, _ error) {
	l.betweenEvents(func() { now = l.collect() })
	return now, nil
}

// collect moves what the nodes have noted into one ledger, and returns the time. Call it between events.
func (l *localNodes) collect() time.Duration {
	l.ledger.Counts = ledger.Counts{}
	for _, shard := range l.shards {
		l.ledger.Add(&shard.Counts)
		l.ledger.Changes = append(l.ledger.Changes, shard.Changes...)
		l.ledger.Records = append(l.ledger.Records, shard.Records...)
		shard.Clear()
	}
	return l.wall.Now()
}

// punctuality counts the ticks so far, and those that were late. Call it between events.
func (l *localNodes) punctuality() (timed, overdue int64) {
	for _, shard := range l.shards {
		timed, overdue = timed+shard.timed, overdue+shard.overdue
	}
	return timed, overdue
}

func (l *localNodes) Obey(halted bool, speed float64) {
	if halted != l.halted {
		l.halted = halted
		l.betweenEvents(func() {
			for _, shard := range l.shards {
				shard.halted = halted
			}
		})
	}
	l.wall.SetSpeed(speed)
}

// close has every node ignore whatever it still gets, and stops the clock.
func (l *localNodes) close() {
	l.betweenEvents(func() {
		for _, shard := range l.shards {
			shard.closed = true
		}
	})
	l.wall.Close()
}

// realQueue hands a packet with no latency straight to its receiver, one for another process to
// the peers, and all else to the clock.
type realQueue struct {
	shard *shard
	peers Peers
}

func (q *realQueue) Push(at time.Duration, to int32, label clock.Label, message proto.Message) {
	event, shard := clock.Event{At: at, To: to, Label: label, Message: message}, q.shard
	switch {
	case q.peers != nil && q.peers.IsRemote(to):
		q.sendToPeer(event)
	case event.From.IsPacket() && event.At <= shard.now:
		shard.wall.post(event)
	default:
		shard.wall.Push(event)
	}
}

func (q *realQueue) sendToPeer(packet clock.Event) {
	q.shard.InFlight-- // the peers count it from here until it arrives
	if !q.peers.Send(&packet) {
		q.shard.links.Lose(q.shard.now, int32(packet.From), &packet)
	}
}

const (
	// overdueOnWall is the lateness that a watcher would notice, however slowly the nodes tick.
	overdueOnWall = 50 * time.Millisecond
	// maxBacklog is how many records a shard holds for a slow log before its nodes miss their ticks.
	maxBacklog = 1 << 12
)

// receiveConcurrently handles an event at the wall's time, which may be later than its own.
func (n *node) receiveConcurrently(event *clock.Event) {
	shard := n.shard
	shard.mutex.Lock()
	defer shard.mutex.Unlock()
	if shard.closed {
		return
	}
	shard.now = max(shard.now, shard.wall.Now())
	if event.From == clock.Tick {
		shard.timed++
		tolerance := shard.scenario.Clocks.Period(int(n.index)) / 2
		if speed := shard.wall.Speed(); speed > 0 {
			tolerance = time.Duration(min(float64(tolerance), float64(overdueOnWall)*speed))
		}
		backlogged := len(shard.Records) > maxBacklog
		if backlogged || shard.now-event.At > tolerance {
			shard.overdue++
		}
		if backlogged {
			n.ticks++
			n.scheduleTick(event.At)
			return
		}
	}
	n.handle(event)
}
