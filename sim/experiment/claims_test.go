package experiment

import (
	"strings"
	"testing"
)

func TestEachClaimHoldsAndCanFail(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs all of the paper's experiments")
	}
	r := must(Paper{Runs: 16}.Run(t.Context(), Options{}))
	spoilers := []struct {
		judge func() Claim
		cell  *Cell
		spoil func(*Cell)
	}{
		{r.converges, r.ToPrecision.at("spike", "sgg"), func(c *Cell) { c.Reached-- }},
		{r.fasterWithP, r.ByP.at("linear", 0.7), func(c *Cell) { c.RelativeError.Mean *= 2 }},
		{r.between, r.ByP.at("random", 0.5), func(c *Cell) { c.RelativeError.Mean /= 10 }},
		{r.halfTheBurden, r.ByP.at("bumps", 0.5), func(c *Cell) { c.offers.Mean *= 1.2 }},
		{r.closeToGreedy, r.ByP.at("bumps", 0.5), func(c *Cell) { c.RelativeError.Mean *= 2 }},
		{r.littleGainWhenSparse, r.ByDensity.at("spike", "sgg", sparsest), func(c *Cell) { c.RelativeError.Mean /= 5 }},
	}
	for i, s := range spoilers {
		unspoilt := *s.cell
		if s.spoil(s.cell); !r.Claims[i].Holds || s.judge().Holds {
			t.Errorf("%+v, and when spoilt %+v", r.Claims[i], s.judge())
		}
		*s.cell = unspoilt
	}
	if len(r.Claims) != len(spoilers) || !strings.HasSuffix(r.Claims[3].Claim, "counted in offers") {
		t.Errorf("%+v", r.Claims)
	}
}
