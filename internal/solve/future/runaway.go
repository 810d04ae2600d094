package future

import (
	"context"
	"fmt"
	"maps"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// runaway warns if an optimum is shaped by the rule that a plan's sums must converge.
//
// At a cut between two periods, the prices say what each earlier decision adds to the cost of all that
// follows. Suppose that some such decisions are a burden by that account, and yet a ray goes on from them
// at no cost. Weak duality then denies that the ray converges, so the plan pays only because that ray
// does not count. An example is a fund that must be spent although spending is taxed; another is a debt
// that is repaid although it could be rolled over.
func runaway(ctx context.Context, m *closure.Model, prices *problem.Schedule) []string {
	if prices.Cycle == 0 {
		return nil
	}
	lp, head, cycle := m.LP, min(m.MinHead, prices.Head), m.Cycle
	rays := cone{lp, ((prices.Head+m.MaxLag)/cycle+1)*cycle + 1, cycle}
	// A stock can be an asset at first and a burden later, and late prices can fade below rounding.
	for cycles := (head + cycle - 1) / cycle; ; cycles = 2*cycles + 1 {
		if names := rays.carrying(ctx, burdens(lp, prices, cycles*cycle)); names != nil {
			return []string{fmt.Sprintf("the optimum is shaped by the rule that a plan's discounted sums must converge: a plan could do better by letting %s "+
				"outgrow the discount, and such a plan does not count; if that is not meant, check the discount against the model's rates of growth, or add a bound",
				diag.Quoted(names, 3))}
		}
		if cycles*cycle >= prices.Head {
			return nil
		}
	}
}

// A lagged is a variable so many periods before a cut: at 0, in the last period before it.
type lagged struct{ variable, lag int }

// burdens gives what a unit of each decision before a cut adds to the cost after it, as minimized and in
// the cut's money. What is only rounding is left out.
func burdens(lp *problem.LP, prices *problem.Schedule, cut int) map[lagged]float64 {
	found, largest := map[lagged]float64{}, 0.0
	add := func(terms []problem.Term, lead int, price func(t int) float64) {
		for _, term := range terms {
			for t := max(1, cut+1-lead, 1-term.Offset); !term.Fixed && t+term.Offset <= cut; t++ {
				part := price(t) * term.Coef.At(t) * math.Pow(lp.Discount, float64(t-cut))
				found[lagged{term.Variable, cut - t - term.Offset}] += part
				largest = max(largest, math.Abs(part))
			}
		}
	}
	add(lp.Objective.Terms, 0, func(int) float64 { return lp.Sense.Sign() })
	for c, row := range lp.Constraints {
		if !row.Once {
			add(row.Terms, row.Lead(), func(t int) float64 {
				if t <= prices.Head {
					return -prices.Period(t)[c]
				}
				price, _ := prices.ValueAndSize(c, t)
				return -price
			})
		}
	}
	maps.DeleteFunc(found, func(_ lagged, burden float64) bool { return !(math.Abs(burden) > 1e-9*largest) })
	return found
}
