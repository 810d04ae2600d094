package compile

import (
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A growthSite is growth that no plan can avoid, and the place in the model that causes it.
type growthSite struct {
	at    place
	ratio float64
}

// forcedGrowth is the factor by which anything between lower and upper must grow in size each
// period, or 0 if it may stay at zero.
func forcedGrowth(lower, upper series.Series) float64 {
	fastest := 0.0
	for k, limit := range []series.Series{lower, upper} {
		growth, ok := limit.Growth()
		for t := growth.From; ok && t < growth.From+growth.Length; t++ {
			p, _, _ := limit.Bounds(t, growth.Length)
			if len(p) > 0 && p.IsFinite() && (p[0].Coef > 0) == (k == 0) {
				fastest = math.Max(fastest, p[0].Ratio)
			}
		}
	}
	return fastest
}

func (c *compiler) noteGrowth(at place, ratio float64) {
	if ratio > c.fastest.ratio {
		c.fastest = growthSite{at, ratio}
	}
}

// noteRowGrowth notes a right side that grows while the coefficients do not.
func (c *compiler) noteRowGrowth(at place, row problem.Constraint) {
	ratio := forcedGrowth(row.Lower, row.Upper)
	if row.Once || ratio <= 1 {
		return
	}
	for _, term := range row.Terms {
		if !term.Coef.Enclose(1, 1).IsBounded() {
			return
		}
	}
	c.noteGrowth(at, ratio)
}

// noteCostGrowth notes the costs that the bounds of the variables force.
func (c *compiler) noteCostGrowth(at place, lp *problem.LP) {
	c.noteGrowth(at, forcedGrowth(lp.Objective.Constant, lp.Objective.Constant))
	for _, term := range lp.Objective.Terms {
		v := lp.Variables[term.Variable]
		c.noteGrowth(at, forcedGrowth(term.Coef, term.Coef)*forcedGrowth(v.Lower, v.Upper))
	}
}

// refuseDivergence fails if the infinite-horizon problem has growth that outruns the discount.
func (c *compiler) refuseDivergence(discount float64) {
	if c.Horizon == 0 && c.fastest.ratio*discount >= 1 {
		diag.Raise(c.outgrown(c.fastest.at, c.fastest.ratio, discount))
	}
}

func (c *compiler) outgrown(at place, ratio, discount float64) error {
	return c.errorAt(at, fmt.Sprintf("keep growth below 1 / discount = %.6g, cap it with min(…) or --hold-after, or solve a truncation with --horizon", 1/discount),
		"the data grow by a factor of %.6g a period, which outruns the discount of %s, so the endless sum cannot be bounded", ratio, numeral(discount))
}
