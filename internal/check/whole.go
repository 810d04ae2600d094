package check

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A RoundUp makes a plan whole where it cannot repeat.
type RoundUp = result.RoundUp

// WholePlan checks that a plan keeps to whole numbers, as well as to all else. The rule that rounds it up may be nil.
func (c *LP) WholePlan(plan *problem.Schedule, up *RoundUp) (*Proof, error) {
	fixed, err := c.Fixed(plan, up)
	if err != nil {
		return nil, err
	}
	proof, err := NewLP(fixed, c.Truncation).judgingAs(c).Plan(plan)
	if err != nil {
		return nil, err
	}
	if proof.IsOpenEnded() {
		return nil, errEnds
	}
	if proof.RoundUp = up; up != nil {
		proof.value = math.NaN()
	}
	return proof, nil
}

// WholeRay is [LP.Ray] for whole numbers. A ray that repeats is whole at some multiple, as floating point has only fractions.
func (c *LP) WholeRay(plan, ray *problem.Schedule, up *RoundUp) (*Proof, error) {
	for at, curve := range ray.Curves {
		if _, isFlat := curve.Constant(); !isFlat && c.Variables[at%ray.Width].IsWhole {
			return nil, errors.New("the ray does not keep to whole numbers")
		}
	}
	if slices.ContainsFunc(ray.Absorbers, func(a problem.Absorber) bool { return c.Variables[a.Variable].IsWhole }) {
		return nil, errors.New("the ray does not keep to whole numbers")
	}
	if _, err := c.WholePlan(plan, up); err != nil {
		return nil, err
	}
	proof, err := c.rayFrom(plan, ray)
	if err == nil {
		proof.RoundUp = up
	}
	return proof, err
}

// Fixed is the linear program in which the whole variables must be the whole numbers nearest to those of a plan's head and first cycle,
// except where they are rounded up. Each of its plans gives one in whole numbers that costs no more.
func (c *LP) Fixed(plan *problem.Schedule, up *RoundUp) (*problem.LP, error) {
	if periods := plan.Head + plan.Cycle; up != nil && (up.Head > periods || slices.ContainsFunc(up.Responses, func(r result.Response) bool { return r.Lag > periods })) {
		return nil, errors.New("the rule for rounding reaches beyond the plan")
	}
	lp, isRounded, err := c.WithRoom(up)
	if err != nil {
		return nil, err
	}
	for v := range lp.Variables {
		variable := &lp.Variables[v]
		if !variable.IsWhole {
			continue
		}
		values := lo.Times(plan.Head+plan.Cycle, func(k int) float64 { return math.Round(plan.Values[k*plan.Width+v]) })
		pattern := series.Repeating(values[:plan.Head], values[plan.Head:])
		if variable.Once {
			pattern = series.Const(pattern.At(1))
		}
		least := series.If(series.LessEqual.Of(variable.Lower, pattern), pattern, variable.Lower)
		most := series.If(series.LessEqual.Of(pattern, variable.Upper), pattern, variable.Upper)
		if isRounded[v] {
			isLate := after(up.Head)
			least, most = series.If(isLate, variable.Lower, least), series.If(isLate, variable.Upper, most)
		}
		variable.IsWhole, variable.Lower, variable.Upper = false, least, most
	}
	return lp, nil
}

// after is 1 in the periods after t, and else 0.
func after(t int) series.Series { return series.Repeating(make([]float64, max(t, 0)), []float64{1}) }

// WithRoom is a copy of the program whose rows, bounds and costs allow for the worst that rounding up can do. It also marks the
// variables that are then whole after the rule's head. The rule may be nil.
func (c *LP) WithRoom(up *RoundUp) (_ *problem.LP, isRounded []bool, _ error) {
	lp := *c.LP
	lp.Variables, isRounded = slices.Clone(lp.Variables), make([]bool, len(lp.Variables))
	if up == nil {
		return &lp, isRounded, nil
	}
	r := &rounder{LP: c, head: up.Head, responses: make([][]result.Response, len(lp.Variables)), isRounded: isRounded}
	if err := r.admit(up); err != nil {
		return nil, nil, err
	}
	lp.Constraints = slices.Clone(lp.Constraints)
	for k := range lp.Constraints {
		row := &lp.Constraints[k]
		if down, rise := r.swing(row.Terms); !down.Is(0) || !rise.Is(0) {
			row.Lower, row.Upper, row.IsEquation = series.Sub.Of(row.Lower, down), series.Sub.Of(row.Upper, rise), false
		}
	}
	down, rise := r.swing(lp.Objective.Terms)
	lp.Objective.Constant = series.Add.Of(lp.Objective.Constant, lo.Ternary(lp.Sense == problem.Minimize, rise, down))
	for v := range lp.Variables {
		variable := &lp.Variables[v]
		down, rise := r.swing([]problem.Term{{Variable: v, Coef: series.Const(1)}})
		variable.Lower, variable.Upper = r.inward(v, variable.Lower, down), r.inward(v, variable.Upper, rise)
	}
	return &lp, isRounded, nil
}

type rounder struct {
	*LP
	head      int
	responses [][]result.Response // by variable
	isRounded []bool
}

// admit checks that the amounts can be chosen, period by period, so that every whole variable that moves is whole.
func (r *rounder) admit(up *RoundUp) error {
	errRule := errors.New("the rule for rounding does not make the plan whole")
	if up.Head < max(1, r.lastFixed) || r.Truncation > 0 {
		return errRule
	}
	isTimed := func(v int) bool { return v >= 0 && v < len(r.Variables) && !r.Variables[v].Once }
	// Amounts that are given twice, or are beyond all measure, could cancel in a sum and take its other parts with them.
	if len(lo.FindDuplicatesBy(up.Responses, func(r result.Response) [3]int { return [3]int{r.Variable, r.To, r.Lag} })) > 0 {
		return errRule
	}
	for _, response := range up.Responses {
		if !isTimed(response.Variable) || !isTimed(response.To) || response.Lag < 0 || !(math.Abs(response.Amount) <= far) {
			return errRule
		}
		r.responses[response.Variable] = append(r.responses[response.Variable], response)
	}
	for v, list := range r.responses {
		now := lo.Filter(list, func(response result.Response, _ int) bool { return response.Lag == 0 })
		r.isRounded[v] = slices.Equal(now, []result.Response{{Variable: v, To: v, Amount: 1}})
	}
	for isGrowing := true; isGrowing; {
		isGrowing = false
		for v, variable := range r.Variables {
			if variable.IsWhole && !r.isRounded[v] && len(r.responses[v]) > 0 && slices.ContainsFunc(r.uses[v], r.follows) {
				r.isRounded[v], isGrowing = true, true
			}
		}
	}
	for v, variable := range r.Variables {
		if variable.IsWhole && !r.isRounded[v] && len(r.responses[v]) > 0 {
			return fmt.Errorf("rounding moves %s off the whole numbers", variable.Name)
		}
	}
	return nil
}

// follows reports whether an equation makes a variable whole after the head, if all that it reads earlier is.
func (r *rounder) follows(u use) bool {
	if u.row == objective || u.Fixed || u.Offset != 0 {
		return false
	}
	row := &r.Constraints[u.row]
	isEvery := func(data series.Series, holds func(float64) bool) bool {
		from, length, repeats := data.Repeat()
		return repeats && !slices.ContainsFunc(lo.RangeFrom(r.head+1, max(from-r.head, 0)+length), func(t int) bool { return !holds(data.At(t)) })
	}
	isWhole := func(x float64) bool { return x == math.Floor(x) && math.Abs(x) < largestWhole }
	if row.Once || !row.IsEquation || !isEvery(row.Lower, isWhole) || !isEvery(u.Coef, func(x float64) bool { return math.Abs(x) == 1 }) {
		return false
	}
	return !slices.ContainsFunc(row.Terms, func(term problem.Term) bool {
		v := term.Variable
		isKnown := term.Fixed || term.Offset < 0 || term.Offset == 0 && (v == u.Variable || r.isRounded[v] || len(r.responses[v]) == 0)
		return !r.Variables[v].IsWhole || !isKnown || !isEvery(term.Coef, isWhole)
	})
}

// swing is the most that rounding can lower a sum in each period, as a number below 0, and the most that it can raise it.
func (r *rounder) swing(terms []problem.Term) (down, rise series.Series) {
	type amount struct{ of, offset int }
	var order []amount
	factors := map[amount]series.Series{}
	for _, term := range terms {
		for _, response := range lo.Ternary(term.Fixed, nil, r.responses[term.Variable]) {
			at := amount{response.To, term.Offset - response.Lag}
			if _, isKnown := factors[at]; !isKnown {
				order = append(order, at)
			}
			factors[at] = series.Add.Of(factors[at], series.Mul.Of(term.Coef, series.Const(response.Amount)))
		}
	}
	for _, at := range order {
		factor := series.If(after(r.head-at.offset), factors[at], series.Series{})
		down, rise = series.Add.Of(down, series.Min.Of(factor, series.Series{})), series.Add.Of(rise, series.Max.Of(factor, series.Series{}))
	}
	return down, rise
}

// inward moves a variable's bound by a swing. The amounts stay below 1, so a whole variable that swings at all stops
// short of the next whole number past a whole bound, and needs 1 less room.
func (r *rounder) inward(v int, bound, swing series.Series) series.Series {
	if x, isConstant := bound.Constant(); r.Variables[v].IsWhole && isConstant && x == math.Floor(x) {
		swing = swing.Map(func(s float64) float64 { return math.Copysign(max(math.Abs(s)-1, 0), s) })
	}
	return series.Sub.Of(bound, swing)
}
