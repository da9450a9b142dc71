package summary

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim"
)

// The curve's size in characters. Each is a Braille cell, two dots across and four down.
const curveColumns, curveRows = 44, 4

var brailleDots = [4][2]rune{{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}

// curveLines draws the relative error, on a log scale, against time. A run in which it never
// changed has no curve.
func curveLines(trace []sim.TracePoint) []string {
	end := trace[len(trace)-1].Time
	highest, lowest, leastAboveZero := 0.0, math.Inf(1), math.Inf(1)
	for i := range trace {
		err := trace[i].RelativeError
		highest, lowest = max(highest, err), min(lowest, err)
		if err > 0 {
			leastAboveZero = min(leastAboveZero, err)
		}
	}
	if end == 0 || highest == lowest {
		return nil
	}
	top, bottom := math.Log(highest), math.Log(leastAboveZero)
	if lowest == 0 { // Zero has no logarithm, so it is drawn a row below the rest.
		bottom -= max((top-bottom)/(curveRows-1), 1)
	}

	cells := slices.Repeat([]rune{0}, curveColumns*curveRows)
	at, before := 0, -1
	for x := range 2 * curveColumns {
		for at+1 < len(trace) && trace[at+1].Time/end <= float64(x)/(2*curveColumns-1) {
			at++
		}
		depth := min((top-math.Log(trace[at].RelativeError))/max(top-bottom, math.SmallestNonzeroFloat64), 1)
		y := int(math.Round(depth * (4*curveRows - 1)))
		from, to := y, y
		if x > 0 { // a jump is drawn as a line
			from, to = min(y, before+1), max(y, before-1)
		}
		for dot := from; dot <= to; dot++ {
			cells[dot/4*curveColumns+x/2] |= brailleDots[dot%4][x%2]
		}
		before = y
	}

	labels := [curveRows]string{0: fmt.Sprintf("%.3g", highest), curveRows - 1: fmt.Sprintf("%.3g", lowest)}
	width := max(len(labels[0]), len(labels[curveRows-1]))
	var lines []string
	for row, label := range labels {
		lines = append(lines, fmt.Sprintf("%*s │%s", width, label, braille(cells[row*curveColumns:][:curveColumns])))
	}
	return append(lines, fmt.Sprintf("%*s └ relative error (log scale) from 0 to %s", width, "", terminal.Seconds(end)))
}

func braille(cells []rune) string {
	var line strings.Builder
	for _, dots := range cells {
		if dots == 0 {
			line.WriteByte(' ')
		} else {
			line.WriteRune(0x2800 + dots)
		}
	}
	return strings.TrimRight(line.String(), " ")
}
