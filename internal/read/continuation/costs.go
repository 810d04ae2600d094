package continuation

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// discounting is what was found of the costs.
type discounting struct {
	isDiscounted, isLevel bool    // they fall by the discount, or do not fall; neither if none repeats
	roughness             float64 // the largest share by which one misses that
	roughest              string
	guessedFrom           float64 // under a hold, the usual factor a period of costs of which none is constant; else 0
}

// A costPair is a cost of the last cycle and its like in the cycle before.
type costPair struct {
	late, early problem.Entry
	tolerance   float64 // the share by which rounding can have moved their ratio
}

func (p costPair) ratio() float64 { return p.late.Cost / p.early.Cost }

func (p costPair) miss(ratio float64) float64 { return math.Abs(p.ratio()/ratio - 1) }

func (p costPair) fits(ratio float64) bool {
	return p.miss(ratio) <= written || (ratio != 1 && p.miss(ratio) <= p.tolerance)
}

// The least and the most that is put down to the rounding of discounted costs.
const (
	leastTolerance = 1e-7
	mostTolerance  = 1e-3
)

// rounding returns the most by which a cost can have been rounded, as a share of it, judged by the
// most digits and the most decimals that any has.
func (f *file) rounding() func(cost float64) float64 {
	digits, decimals := 1, 0
	for _, c := range f.Cols.All() {
		mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(c.Cost), 'e', -1, 64), "e")
		exponent, _ := strconv.Atoi(power)
		own := max(len(mantissa)-1, 1)
		digits, decimals = max(digits, own), max(decimals, own-1-exponent)
	}
	return func(cost float64) float64 {
		return max(math.Pow10(1-digits), math.Pow10(-decimals)/math.Abs(cost)) / 2
	}
}

// costsOf is a variable's costs, as written. Where other variables end earlier, its last few columns
// only close the last rows, as stock(T+1) does, and need have no cost.
func (a *attempt) costsOf(v *variable, earliestEnd int) track {
	costs := make(track, v.end)
	for t, j := range v.at {
		costs[t-1] = a.Cols.Cost[j]
	}
	for len(costs) > earliestEnd && costs[len(costs)-1] == 0 {
		costs = costs[:len(costs)-1]
	}
	return costs
}

func (a *attempt) addCosts() {
	earliestEnd := a.periods
	for _, v := range a.variables {
		earliestEnd = min(earliestEnd, v.end)
	}
	tracks, rounding := make([]track, len(a.variables)), a.rounding()
	var pairs []costPair
	for _, v := range a.variables {
		if v.once {
			continue
		}
		tracks[v.index] = a.costsOf(v, earliestEnd)
		for t := range a.lastCycle(len(tracks[v.index])) {
			if p := (costPair{late: a.Cols.At(v.at[t]), early: a.Cols.At(v.at[t-a.Cycle])}); v.has(t) && (p.late.Cost != 0 || p.early.Cost != 0) {
				p.tolerance = min(max(rounding(p.late.Cost)+rounding(p.early.Cost), leastTolerance), mostTolerance)
				pairs = append(pairs, p)
			}
		}
	}
	a.findDiscounting(pairs)
	a.lp.Objective.Constant = inFirstPeriod(a.Constant)
	for _, v := range a.variables {
		term := problem.Term{Variable: v.index}
		if v.once {
			term.Fixed, term.Offset, term.Coef = true, 1, inFirstPeriod(a.Cols.Cost[v.at[1]])
		} else {
			a.undiscount(v, tracks[v.index])
			term.Coef = a.continued(tracks[v.index], max(written, 2*a.discounting.roughness), v.name)
		}
		if !term.Coef.Is(0) {
			a.lp.Objective.Terms = append(a.lp.Objective.Terms, term)
		}
	}
}

// undiscount puts each cost in current value, unless it is there already. The first
// period keeps its costs, so the optimum is a present value as in the file, wherever its discounting starts.
func (a *attempt) undiscount(v *variable, costs track) {
	for k, cost := range costs {
		if cost == 0 || a.discounting.isLevel {
			continue
		}
		costs[k] = cost / math.Pow(a.Discount, float64(k))
		if math.IsInf(costs[k], 0) {
			a.fail("export fewer periods, or check --discount", "the cost of %q overflows when the discount is taken out", a.columnName(v.at[k+1]))
		}
	}
}

// findDiscounting finds whether the costs fall by the discount from cycle to cycle, or stay level.
func (a *attempt) findDiscounting(pairs []costPair) {
	if len(pairs) == 0 {
		return
	}
	ratios := make([]float64, len(pairs))
	for k, p := range pairs {
		ratios[k] = p.ratio()
	}
	slices.Sort(ratios)
	usual, weight := ratios[len(ratios)/2], math.Pow(a.Discount, float64(a.Cycle))
	if a.held > 0 {
		a.judgeDiscounting(pairs, usual, weight)
		return
	}
	expected := weight
	if math.Abs(usual-1) < math.Abs(usual-weight) {
		expected = 1
	}
	firstMisfit := func(ratio float64) int {
		return slices.IndexFunc(pairs, func(p costPair) bool { return !p.fits(ratio) })
	}
	if k := firstMisfit(expected); k >= 0 {
		if len(pairs) > 1 && usual > 0 && usual < 1 && firstMisfit(usual) < 0 {
			factor := strconv.FormatFloat(math.Pow(usual, 1/float64(a.Cycle)), 'g', 11, 64)
			a.fail("give --discount "+factor, "its costs, such as that of %q, fall by a factor of %s a period, but --discount is %g", pairs[k].late.Name, factor, a.Discount)
		}
		a.costDiffers(pairs[k], expected)
	}
	a.discounting.isDiscounted, a.discounting.isLevel = expected != 1, expected == 1
	for _, p := range pairs {
		if miss := p.miss(expected); miss > a.discounting.roughness {
			a.discounting.roughness, a.discounting.roughest = miss, p.late.Name
		}
	}
}

func (a *attempt) costDiffers(p costPair, expected float64) {
	rule, hint := "undiscounted", "charge each cost in its own column's period; "+repeatHint
	if expected != 1 {
		rule, hint = fmt.Sprintf("discounted by %g a period", a.Discount), "check --discount, and that the costs are not rounded to a few digits; "+hint
	}
	a.fail(hint, "the last cycle does not repeat the one before: the cost of %q is %s, but that of %q is %s, which %s would be %s",
		p.late.Name, spelled(p.late.Cost), p.early.Name, spelled(p.early.Cost), rule, spelled(p.early.Cost*expected))
}
