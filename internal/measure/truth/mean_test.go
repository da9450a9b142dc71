package truth

import "testing"

func TestAHugeValueDoesNotSwallowTheSmallOnes(t *testing.T) {
	values := []float64{8, 7, -1e300, 8, 0, 7, 8, 7}
	mean := MeanOf(values, make([]int32, len(values)))
	if got := mean.Deviation(-1e300 / 8); got != -45.0/8 {
		t.Errorf("an eighth of the huge value is %v from the mean, want an eighth of the others' sum", got)
	}
}
