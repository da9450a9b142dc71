package experiment

import (
	"math"
	"testing"
)

// With one or two degrees of freedom, the quantile of Student's t has a closed form.
func TestConfidenceIsStudentsQuantile(t *testing.T) {
	for runs, want := range map[int]float64{1: 0, 2: math.Tan(0.475 * math.Pi), 3: 0.95 * math.Sqrt(2/(1-0.95*0.95))} {
		if got := Confidence(runs); math.Abs(got-want) > 1e-9 {
			t.Errorf("%d runs: %v, want %v", runs, got, want)
		}
	}
}
