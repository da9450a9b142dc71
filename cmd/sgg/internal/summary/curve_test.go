package summary

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/sample-greedy-gossip/sgg/sim"
)

func traceOf(errors ...float64) (trace []sim.TracePoint) {
	for second, err := range errors {
		trace = append(trace, sim.TracePoint{Time: float64(second), RelativeError: err})
	}
	return trace
}

func TestAGeometricFallIsAStraightLine(t *testing.T) {
	var errors []float64
	for i := range 1001 {
		errors = append(errors, math.Pow(1e-6, float64(i)/1000))
	}
	lines := curveLines(traceOf(errors...))
	for row, line := range lines[:curveRows] {
		_, cells, _ := strings.Cut(line, "│")
		first, last := len(cells)-len(strings.TrimLeft(cells, " ")), len([]rune(cells))
		if quarter := curveColumns / curveRows; math.Abs(float64(first-row*quarter)) > 1 || math.Abs(float64(last-(row+1)*quarter)) > 1 {
			t.Errorf("row %d runs from column %d to %d:\n%s", row, first, last, strings.Join(lines, "\n"))
		}
	}
	if !strings.HasPrefix(lines[0], "    1 │") || !strings.HasPrefix(lines[3], "1e-06 │") || !strings.HasSuffix(lines[4], "to 1,000 s") {
		t.Errorf("the labels are wrong:\n%s", strings.Join(lines, "\n"))
	}
}

func TestAnErrorOfZeroIsDrawnAtTheFoot(t *testing.T) {
	if lines := curveLines(traceOf(1, 0, 0)); !strings.HasPrefix(lines[0], "1 │⠉") || !strings.HasPrefix(lines[3], "0 │") || !strings.HasSuffix(lines[3], "⣀⣀") {
		t.Errorf("got:\n%s", strings.Join(lines, "\n"))
	}
	if lines := slices.Concat(curveLines(traceOf(0, 0)), curveLines(traceOf(1))); lines != nil {
		t.Errorf("an error that never changed has the curve %q", lines)
	}
}
