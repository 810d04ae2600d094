package branch

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// indivisible looks for a row of whole columns whose limits hold no multiple of its coefficients' common divisor, as in 2x - 2y = 1.
// No splits of single columns would show that. It returns the case that does, or nil.
func (p *Program) indivisible() *problem.Case {
	for i, row := range p.Rows[:p.Own] {
		divisor := p.divisorOf(&row.Terms)
		below := math.Floor(row.Upper / divisor)
		if !(below*divisor < row.Lower) {
			continue
		}
		sum := problem.Vector{Index: row.Terms.Index}
		for _, a := range row.Terms.Value {
			sum.Value = append(sum.Value, math.Round(a/divisor))
		}
		conflict := func(sign float64) *problem.Case {
			return &problem.Case{Prices: &problem.CasePrices{Vector: problem.Vector{Index: []int32{int32(i), -1}, Value: []float64{sign, -sign * divisor}}, IsConflict: true}}
		}
		split := &problem.Case{IsSplit: true, Sum: &sum, At: below, Below: conflict(1), Above: conflict(-1)}
		if proved, err := check.NewJudge(&p.Mixed).Prove(&problem.Cut{Proof: split}); err == nil && proved.Lower == inf {
			return split
		}
	}
	return nil
}

// divisorOf is the greatest that some coefficients have in common, in thousandths. It is NaN unless their columns are whole.
func (p *Program) divisorOf(terms *problem.Vector) float64 {
	const thousand = 1000
	var divisor float64
	for e, j := range terms.Index {
		if !p.Whole[j] {
			return math.NaN()
		}
		for rest := math.Round(thousand * math.Abs(terms.Value[e])); rest > 0; {
			divisor, rest = rest, math.Mod(divisor, rest)
		}
	}
	return divisor / thousand
}
