package problem

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Sense says which way an objective is to go.
type Sense uint8

// The two senses.
const (
	Minimize Sense = iota
	Maximize
)

// Sign is the factor that turns an objective of this sense into one to minimize, and back.
func (s Sense) Sign() float64 {
	if s == Maximize {
		return -1
	}
	return 1
}

// Opposite is the other sense.
func (s Sense) Opposite() Sense { return Minimize + Maximize - s }

func (s Sense) String() string {
	if s == Maximize {
		return "maximize"
	}
	return "minimize"
}

// An LP is an infinite-horizon linear program, given as one period whose data are series in t = 1, 2, …
// Its value is the sum over t of Discount^(t-1) × Objective(t).
type LP struct {
	Sense       Sense
	Discount    float64
	Variables   []Variable
	Constraints []Constraint
	Objective   Linear   // as written, whatever the sense; it has no leads
	Outputs     []Output // expressions that the plan reports
}

// Names lists those of the variables and of the constraints.
func (lp *LP) Names() (variables, constraints []string) {
	for _, v := range lp.Variables {
		variables = append(variables, v.Name)
	}
	for _, c := range lp.Constraints {
		constraints = append(constraints, c.Name)
	}
	return variables, constraints
}

// HasWhole reports whether any variable takes only whole numbers.
func (lp *LP) HasWhole() bool {
	return slices.ContainsFunc(lp.Variables, func(v Variable) bool { return v.IsWhole })
}

// Members lists the variables and the constraints.
func (lp *LP) Members() (variables, constraints []Member) {
	return lo.Map(lp.Variables, func(v Variable, _ int) Member { return v.Member }), lo.Map(lp.Constraints, func(c Constraint, _ int) Member { return c.Member })
}

// A Variable has a value in each period or, if Once, a single value that counts as period 1's.
type Variable struct {
	Member
	Once         bool
	IsWhole      bool          // it takes only whole numbers
	Lower, Upper series.Series // infinite where there is none; both 0 where its condition fails
}

// A Term is a coefficient times a variable. At t it reads the variable in period t+Offset or, if
// Fixed, in period Offset; a variable decided once is always read as Fixed at 1. Wherever the
// period would be below 1 the coefficient is 0: start values are part of the constants.
type Term struct {
	Variable int // an index into LP.Variables
	Fixed    bool
	Offset   int
	Coef     series.Series // a function of t, not of the period that is read
}

// Period is the period that the term reads at t.
func (term *Term) Period(t int) int {
	if term.Fixed {
		return term.Offset
	}
	return t + term.Offset
}

// A Linear is a constant plus terms, no two of them with the same Variable, Fixed and Offset.
type Linear struct {
	Constant series.Series
	Terms    []Term
}

// A Constraint is the row Lower ≤ Σ Terms ≤ Upper in each period t or, if Once, at t = 1 alone.
// Its terms are those of the left side less those of the right, as written, and its bounds rise
// with the right side. Where its condition fails both bounds are infinite and every coefficient is 0.
type Constraint struct {
	Member
	Once         bool
	Lower, Upper series.Series
	Terms        []Term // distinct, as in a Linear
	IsEquation   bool   // Lower and Upper are the same wherever the row exists
	Addends      Addends
}

// Addends is the size of the numbers that were added up to make a row's bounds at t, or nil if there was only one.
// Where they cancel, as a past stock does with a demand, their rounding is still the row's.
type Addends func(t int) float64

// At is 0 where the size is not finite.
func (a Addends) At(t int) float64 {
	if a != nil {
		if size := a(t); size < math.Inf(1) {
			return size
		}
	}
	return 0
}

// Lead is how far ahead of its t the constraint reads.
func (c *Constraint) Lead() (lead int) {
	for _, term := range c.Terms {
		if !term.Fixed {
			lead = max(lead, term.Offset)
		}
	}
	return lead
}

// Latest lists the variables that the constraint reads in the period that it belongs to.
func (c *Constraint) Latest() (variables []int) {
	lead := c.Lead()
	for _, term := range c.Terms {
		if !term.Fixed && term.Offset == lead {
			variables = append(variables, term.Variable)
		}
	}
	return variables
}

// Ordered reports whether Lower is sure not to exceed Upper in the periods t, t+step, …
func (c *Constraint) Ordered(t, step int) bool {
	return c.IsEquation || series.Sub.Of(c.Upper, c.Lower).Enclose(t, step).Low >= 0
}

// Steady reports whether the constraint has the same coefficients in the periods t, t+cycle, …
func (c *Constraint) Steady(t, cycle int) bool {
	for k := range c.Terms {
		if !c.Terms[k].Coef.Enclose(t, cycle).IsPoint() {
			return false
		}
	}
	return true
}

// Exists reports whether the constraint has a row at t.
func (c *Constraint) Exists(t int) bool {
	return (t == 1 || !c.Once) && (!math.IsInf(c.Lower.At(t), -1) || !math.IsInf(c.Upper.At(t), 1))
}

// An Output is a named expression with a value in each period or, if Once, at t = 1 alone.
type Output struct {
	Member
	Once bool
	Piecewise
}

// A Piecewise is a Linear plus some kinks.
type Piecewise struct {
	Linear
	Kinks []Kink
}

// A Kink is a coefficient times the greatest of some pieces.
type Kink struct {
	Coef   series.Series
	Pieces []Piecewise
}

// At evaluates the expression at t on a plan.
func (p *Piecewise) At(t int, plan *Schedule) float64 {
	sum := p.Linear.At(t, plan)
	for _, kink := range p.Kinks {
		if coef, greatest := kink.Coef.At(t), math.Inf(-1); coef != 0 {
			for k := range kink.Pieces {
				greatest = max(greatest, kink.Pieces[k].At(t, plan))
			}
			sum += coef * greatest
		}
	}
	return sum
}

// Reach is the later of t and the last period that it reads there.
func (p *Piecewise) Reach(t int) int {
	last := Reach(p.Terms, t)
	for _, kink := range p.Kinks {
		for k := range kink.Pieces {
			last = max(last, kink.Pieces[k].Reach(t))
		}
	}
	return last
}
