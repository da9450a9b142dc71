package experiment

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// The paper gives its claims in words. These constants turn them into tests.
const (
	// significant is how many standard errors make a difference. They are combined as if the cells were
	// independent, which overstates them, since cells share seeds.
	significant = 3
	// meanTolerance is the most that rounding may move the mean.
	meanTolerance = 1e-12
	// halfTolerance is how far from 0.5 a ratio is still a half.
	halfTolerance = 0.025
	// closeShare and littleShare are shares of a gain in the logarithm of the error.
	closeShare, littleShare = 0.75, 0.25
)

// at returns the cell whose varied settings have these values, in order.
func (r *Result) at(values ...any) *Cell {
	return &r.Cells[slices.IndexFunc(r.Cells, func(c Cell) bool {
		return slices.EqualFunc(r.Varied, values, func(name string, value any) bool { return c.Params[name] == value })
	})]
}

// inEachField judges a claim that must hold in all four.
func inEachField(claim, test string, judge func(field string) (holds bool, evidence string)) Claim {
	c := Claim{Claim: claim, Test: test, Holds: true}
	var lines []string
	for _, field := range paperFields.Values {
		holds, evidence := judge(field)
		if !holds {
			c.Holds = false
			evidence += " (fails)"
		}
		lines = append(lines, field+": "+evidence)
	}
	c.Evidence = strings.Join(lines, "\n")
	return c
}

func clearlyBelow(a, b Estimate) bool {
	return b.Mean-a.Mean > significant*math.Hypot(a.Stderr, b.Stderr)
}

// withStderr gives both to the third figure of the mean.
func withStderr(e Estimate) string {
	places := int(min(max(2-math.Floor(math.Log10(e.Mean)), 0), 20))
	return fmt.Sprintf("%.*f ± %.*f", places, e.Mean, places, e.Stderr)
}

// gain is by how many powers of e a cell's error lies below that of randomised gossip.
func gain(cell, randomised *Cell) float64 {
	return math.Log(randomised.RelativeError.Mean / cell.RelativeError.Mean)
}

func (r *Reproduction) converges() Claim {
	return inEachField("SGG converges to the mean",
		fmt.Sprintf("every run at p = 0.5 reaches a relative error of %g, and the mean moves by less than %g", precision, meanTolerance),
		func(field string) (bool, string) {
			c := r.ToPrecision.at(field, "sgg")
			return c.Reached == c.Runs && c.AbsoluteBias.Mean < meanTolerance,
				fmt.Sprintf("%d of %d runs, in %.0f iterations on average; the mean moves by %.1g", c.Reached, c.Runs, c.Iterations.Mean, c.AbsoluteBias.Mean)
		})
}

func (r *Reproduction) fasterWithP() Claim {
	return inEachField("SGG converges faster as p grows",
		fmt.Sprintf("after %d iterations the error is %d standard errors lower at p = 1 than at 0, and no step of 0.1 raises it by as many", paperIterations, significant),
		func(field string) (bool, string) {
			cells := slices.DeleteFunc(slices.Clone(r.ByP.Cells), func(c Cell) bool { return c.Params["field"] != field })
			steps, falls := len(cells)-1, 0
			holds := clearlyBelow(cells[steps].RelativeError, cells[0].RelativeError)
			for i := range steps {
				if cells[i+1].RelativeError.Mean < cells[i].RelativeError.Mean {
					falls++
				}
				holds = holds && !clearlyBelow(cells[i].RelativeError, cells[i+1].RelativeError)
			}
			return holds, fmt.Sprintf("from %s to %s; the mean falls in %d of %d steps", withStderr(cells[0].RelativeError), withStderr(cells[steps].RelativeError), falls, steps)
		})
}

func (r *Reproduction) between() Claim {
	return inEachField("SGG lies between randomised and greedy gossip",
		fmt.Sprintf("after %d iterations the mean error at p = 0.5 is below that of randomised gossip and above that of greedy", paperIterations),
		func(field string) (bool, string) {
			randomised, sgg, greedy := r.ByP.at(field, 0.0).RelativeError, r.ByP.at(field, 0.5).RelativeError, r.ByP.at(field, 1.0).RelativeError
			return randomised.Mean > sgg.Mean && sgg.Mean > greedy.Mean,
				fmt.Sprintf("randomised %s, SGG %s, greedy %s", withStderr(randomised), withStderr(sgg), withStderr(greedy))
		})
}

func (r *Reproduction) halfTheBurden() Claim {
	c := Claim{
		Claim: "At p = 0.5 an iteration has half of greedy gossip's communication burden",
		Test:  fmt.Sprintf("in some measure the ratio is within %g of 0.5", halfTolerance),
	}
	var lines, halved []string
	for _, measure := range []struct {
		name string
		of   func(*Cell) Estimate
	}{
		{"offers", func(c *Cell) Estimate { return c.offers }},
		{"transmissions", func(c *Cell) Estimate { return c.Transmissions }},
		{"packets", func(c *Cell) Estimate { return c.Packets }},
		{"bytes", func(c *Cell) Estimate { return c.Bytes }},
	} {
		each := func(p float64) float64 {
			cell := r.ByP.at(paperFields.Values[0], p)
			return measure.of(cell).Mean / cell.Iterations.Mean
		}
		ratio, verdict := each(0.5)/each(1), "does not hold"
		if math.Abs(ratio-0.5) <= halfTolerance {
			verdict = "holds"
			halved = append(halved, measure.name)
		}
		lines = append(lines, fmt.Sprintf("%s: %.1f against %.1f, a ratio of %.3f: %s", measure.name, each(0.5), each(1), ratio, verdict))
	}
	c.Holds = halved != nil
	if c.Holds {
		c.Claim += ", counted in " + strings.Join(halved, " or ")
	}
	whole := func(algorithm string) float64 {
		return r.ToPrecision.at(paperFields.Values[0], algorithm).Transmissions.Mean
	}
	c.Evidence = strings.Join(append(lines, fmt.Sprintf("a whole run to %g on %s takes %.2f times the transmissions of greedy gossip, and %.2f times those of randomised",
		precision, paperFields.Values[0], whole("sgg")/whole("greedy"), whole("sgg")/whole("randomised"))), "\n")
	return c
}

func (r *Reproduction) closeToGreedy() Claim {
	return inEachField("At p = 0.5 SGG is close to greedy gossip",
		fmt.Sprintf("after %d iterations it has at least %.0f%% of greedy's gain over randomised gossip, in the logarithm of the error", paperIterations, 100*closeShare),
		func(field string) (bool, string) {
			randomised := r.ByP.at(field, 0.0)
			greedy := gain(r.ByP.at(field, 1.0), randomised)
			share := gain(r.ByP.at(field, 0.5), randomised) / greedy
			slower := func(algorithm string) float64 {
				return r.ToPrecision.at(field, algorithm).Iterations.Mean / r.ToPrecision.at(field, "greedy").Iterations.Mean
			}
			return greedy > 0 && share >= closeShare, fmt.Sprintf("%.0f%%; to reach %g it takes %.2f times greedy's iterations, and randomised gossip %.2f times",
				100*share, precision, slower("sgg"), slower("randomised"))
		})
}

func (r *Reproduction) littleGainWhenSparse() Claim {
	return inEachField("SGG gains little on sparse networks",
		fmt.Sprintf("after %d iterations its gain over randomised gossip, in the logarithm of the error, is at d = %g at most %.0f%% of that at d = %g",
			paperIterations, sparsest, 100*littleShare, densest),
		func(field string) (bool, string) {
			at := func(density float64) float64 {
				return gain(r.ByDensity.at(field, "sgg", density), r.ByDensity.at(field, "randomised", density))
			}
			speed := func(density float64) float64 {
				return r.ToTarget.at(field, "randomised", density).Iterations.Mean / r.ToTarget.at(field, "sgg", density).Iterations.Mean
			}
			return at(densest) > 0 && at(sparsest) <= littleShare*at(densest), fmt.Sprintf("%.0f%% (error %.2f times lower, against %.1f); to reach %g it is still %.1f times faster (against %.1f)",
				100*at(sparsest)/at(densest), math.Exp(at(sparsest)), math.Exp(at(densest)), target, speed(sparsest), speed(densest))
		})
}
