package topology

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/sample-greedy-gossip/sgg/internal/keyed"
)

const second = time.Second

func fromTracks(t *testing.T, tracks *Tracks, radioRange float64) *Motion {
	t.Helper()
	m, err := FromTracks(tracks, radioRange, nil, 1e6)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestALinkBeginsAndEndsAtTheExactCrossing(t *testing.T) {
	// Node 1 passes 3 away from node 0 at 2 a second, so it is within 5 for 4 to either side.
	tracks := &Tracks{Fixes: [][]Fix{{{0, Point{}}}, {{0, Point{-10, 3}}, {10 * second, Point{10, 3}}}}}
	m := fromTracks(t, tracks, 5)
	if got, want := slices.Collect(m.Changes(Never)), []Change{{3 * second, 0, 1, true}, {7 * second, 0, 1, false}}; !slices.Equal(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
	if got, want := m.Stats(10*second), (Stats{Pairs: 1, Contacts: 1, MeanDegree: 0.4, Span: 10}); got != want {
		t.Errorf("%+v, want %+v", got, want)
	}
}

func TestContactsThatTouchAreOne(t *testing.T) {
	m := FromContacts(3, []Contact{{1, 0, 20, 40}, {0, 1, 0, 20}, {0, 1, 25, 30}, {0, 1, 50, Never}, {2, 2, 0, 9}, {1, 2, 7, 7}})
	if got, want := slices.Collect(m.Changes(Never)), []Change{{0, 0, 1, true}, {40, 0, 1, false}, {50, 0, 1, true}}; !slices.Equal(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}

// wantLinksOfPlaces replays the changes, and holds them against the distances at many moments.
func wantLinksOfPlaces(t *testing.T, m *Motion, radioRange float64, span time.Duration) {
	t.Helper()
	changes, follower, linked := slices.Collect(m.Changes(span)), m.Follow(), map[[2]int32]bool{}
	if len(changes) == 0 || !slices.IsSortedFunc(changes, byTime) {
		t.Fatalf("%d changes, which must be some and in order", len(changes))
	}
	for now := span / 401; now < span; now += span / 199 {
		for ; len(changes) > 0 && changes[0].At <= now; changes = changes[1:] {
			pair := [2]int32{changes[0].A, changes[0].B}
			if linked[pair] == changes[0].Up {
				t.Fatalf("%+v changes nothing", changes[0])
			}
			linked[pair] = changes[0].Up
		}
		for b := range int32(m.nodes) {
			for a := range b {
				placeA, presentA := follower.Place(int(a), now)
				placeB, presentB := follower.Place(int(b), now)
				gap := math.Hypot(placeA[0]-placeB[0], placeA[1]-placeB[1])
				if want := presentA && presentB && gap <= radioRange; linked[[2]int32{a, b}] != want && math.Abs(gap-radioRange) > 1e-7 {
					t.Fatalf("at %v nodes %d and %d are %v apart, and linked is %v", now, a, b, gap, !want)
				}
			}
		}
	}
}

func TestLinksAreThoseOfTheDistances(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		tracks := &Tracks{AbsentOutside: seed%2 == 0, Fixes: make([][]Fix, 15)}
		for node := range tracks.Fixes {
			// Whole times and places make many ties.
			for at := random.IntN(20); len(tracks.Fixes[node]) == 0 || at < 100 && random.IntN(12) > 0; at += 1 + random.IntN(15) {
				tracks.Fixes[node] = append(tracks.Fixes[node], Fix{time.Duration(at) * second, Point{float64(random.IntN(12)), float64(random.IntN(12))}})
			}
		}
		wantLinksOfPlaces(t, fromTracks(t, tracks, 3), 3, 120*second)
		pause := time.Duration(seed%2) * 20 * second
		wantLinksOfPlaces(t, FromWaypoint(Waypoint{Nodes: 15, Range: 0.2, Slowest: 0.01, Fastest: 0.05, Pause: pause, Key: keyed.Key(seed)}), 0.2, 300*second)
	}
}

func TestWaypointMotionStartsInItsSteadyState(t *testing.T) {
	for _, pause := range []time.Duration{0, 40 * second} {
		// Each has the mean degree, the mean speed, and the share of nodes in the middle quarter.
		var early, late [3][]float64
		for seed := range keyed.Key(24) {
			m := FromWaypoint(Waypoint{Nodes: 100, Range: 0.1, Slowest: 0.005, Fastest: 0.015, Pause: pause, Key: seed})
			follower := m.Follow()
			for _, sample := range []struct {
				into  *[3][]float64
				start time.Duration
			}{{&early, 0}, {&late, 15 * time.Minute}} {
				end := sample.start + time.Minute
				degree := (m.Stats(end).MeanDegree*end.Seconds() - m.Stats(sample.start).MeanDegree*sample.start.Seconds()) / 60
				var speed, middle float64
				for node := range 100 {
					before, _ := follower.Place(node, sample.start)
					after, _ := follower.Place(node, sample.start+time.Millisecond)
					speed += distance(before, after) * 1000 / 100
					if max(math.Abs(before[0]-0.5), math.Abs(before[1]-0.5)) < 0.25 {
						middle += 0.01
					}
				}
				for figure, value := range []float64{degree, speed, middle} {
					sample.into[figure] = append(sample.into[figure], value)
				}
			}
		}
		near := func(values []float64, want, wantError float64) bool {
			mean, deviation := stat.MeanStdDev(values, nil)
			return math.Abs(mean-want) <= 4*math.Hypot(deviation/math.Sqrt(24), wantError)
		}
		// Trips cover their mean distance at the harmonic mean of the speeds.
		tripTime := meanDistance * math.Log(3) / 0.01
		if want := meanDistance / (tripTime + pause.Seconds()); !near(early[1], want, 0) || !near(late[1], want, 0) {
			t.Errorf("pause %v: speeds of %v and %v, want %v", pause, stat.Mean(early[1], nil), stat.Mean(late[1], nil), want)
		}
		for figure := range early {
			if !near(early[figure], stat.Mean(late[figure], nil), stat.StdDev(late[figure], nil)/math.Sqrt(24)) {
				t.Errorf("pause %v: figure %d is %v at first, and %v later", pause, figure, stat.Mean(early[figure], nil), stat.Mean(late[figure], nil))
			}
		}
		if pause == 0 && (!near(early[0], 4.1, 0.02) || !near(early[2], 0.45, 0.002)) {
			t.Errorf("a mean degree of %v, with %v in the middle", stat.Mean(early[0], nil), stat.Mean(early[2], nil))
		}
	}
}
