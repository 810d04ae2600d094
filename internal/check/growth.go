package check

import (
	"errors"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A model can be unbounded though no upper closure is: a part w of the plan may grow by 1/α a period,
// so that each cycle of it gains the same in present value. Such a plan diverges, and so proves
// nothing by itself. But if w can be left for a convergent plan at one time, then by its likeness to
// itself it can be left after any number of cycles at the same cost, and the gain has no limit.
//
// Two programs show that, each by a plan: the entry finds w, and the exit leaves it.

// A Growth is such a part, which begins after a head and repeats its proportions with a cycle.
type Growth struct {
	Head, Cycle int
	Entry, Exit *problem.Schedule // the plans of the two programs
}

// A GrowingRay derives those programs.
type GrowingRay struct {
	Head, Cycle int
	model       *LP
	lag         int // the furthest that a row reaches back from the last period that it reads
}

// GrowingRay needs coefficients and costs that repeat after the head, and bounds of a closed form.
func (c *LP) GrowingRay(head, cycle int) (*GrowingRay, bool) {
	b := &GrowingRay{Head: head, Cycle: cycle, model: c}
	if c.Truncation > 0 || cycle < 1 || !c.fits(cycle) || head < c.lastFixed || head+cycle > longest {
		return nil, false
	}
	for _, row := range append(slices.Clip(c.Constraints), problem.Constraint{Terms: c.Objective.Terms}) {
		lead := row.Lead()
		for _, term := range row.Terms {
			if !term.Fixed && !row.Once {
				b.lag = max(b.lag, lead-term.Offset)
			}
		}
		for t := head + 1 - lead; t <= head+cycle-lead && !row.Once; t++ {
			if t < c.regularFrom || !row.Steady(t, cycle) {
				return nil, false
			}
		}
	}
	return b, true
}

// Prove checks the plans of the two programs. It fetches the second once the first holds.
func (b *GrowingRay) Prove(planFor func(lp *problem.LP, leastHead int) (*problem.Schedule, error)) (*Proof, error) {
	checked := func(lp *problem.LP, leastHead int) (*Proof, error) {
		plan, err := planFor(lp, leastHead)
		if err != nil {
			return nil, err
		}
		if plan.Cycle == 0 {
			return nil, errEnds
		}
		return NewLP(lp, 0).judgingAs(b.model).Plan(plan)
	}
	entry, err := checked(b.entry(), b.Head+b.lag)
	if err != nil {
		return nil, err
	}
	if !b.model.gains(entry) {
		return nil, errors.New("the growing ray gains nothing")
	}
	exit, err := checked(b.exit(entry.Plan), 2*(b.Head+b.lag))
	if err != nil {
		return nil, err
	}
	return &Proof{Evidence: Evidence{Growth: &Growth{b.Head, b.Cycle, entry.Plan, exit.Plan}}, Moving: b.moving(entry.Plan)}, nil
}

func (b *GrowingRay) weight(k int) float64 { return twofold.Power(b.model.Discount, k).Float() }

// part is the variable of the entry that gives w for variable v in a period, and the factor on it.
func (b *GrowingRay) part(v, period int) (int, float64) {
	phase := ((period-b.Head-1)%b.Cycle + b.Cycle) % b.Cycle
	return (1+phase)*len(b.model.Variables) + v, b.weight(b.Head + 1 - period)
}

// cone is the bound that a direction must keep, given the plan's at t and whole cycles later.
func (b *GrowingRay) cone(bound series.Series, t int) series.Series {
	if x := bound.At(t); math.IsInf(x, 0) {
		return series.Const(x)
	}
	return series.Series{}
}

// on writes terms at t as terms on w, with the given factor.
func (b *GrowingRay) on(terms []problem.Term, t int, factor float64) []problem.Term {
	var parts []problem.Term
	for _, term := range terms {
		if coef := term.Coef.At(t); coef != 0 && !term.Fixed {
			v, grown := b.part(term.Variable, term.Period(t))
			parts = append(parts, problem.Term{Variable: v, Fixed: true, Offset: 1, Coef: series.Const(factor * coef * grown)})
		}
	}
	return parts
}

// entry is the program of a plan u + w, with w added after the head, where u converges and w keeps the
// rows and bounds without their constants. It minimizes the cost of a cycle of w, down to -1.
func (b *GrowingRay) entry() *problem.LP {
	m := b.model
	lp := &problem.LP{Discount: m.Discount, Variables: slices.Clone(m.Variables), Constraints: slices.Clone(m.Constraints)}
	gain := problem.Constraint{Once: true, Lower: series.Const(-1), Upper: series.Const(math.Inf(1))}
	for t := b.Head + 1; t <= b.Head+b.Cycle; t++ {
		for _, variable := range m.Variables {
			part := problem.Variable{Member: variable.Member, Once: true}
			if !variable.Once {
				part.Lower, part.Upper = b.cone(variable.Lower, t), b.cone(variable.Upper, t)
			}
			lp.Variables = append(lp.Variables, part)
		}
		for _, row := range m.Constraints {
			if own := t - row.Lead(); !row.Once {
				lp.Constraints = append(lp.Constraints, problem.Constraint{Once: true, Lower: b.cone(row.Lower, own), Upper: b.cone(row.Upper, own), Terms: b.on(row.Terms, own, 1)})
			}
		}
		gain.Terms = append(gain.Terms, b.on(m.Objective.Terms, t, m.Sense.Sign()*b.weight(t-b.Head-1))...)
	}
	lp.Constraints = append(lp.Constraints, gain)
	for _, term := range gain.Terms {
		term.Coef = onlyAt(1, term.Coef.At(1))
		lp.Objective.Terms = append(lp.Objective.Terms, term)
	}
	for c := range m.Constraints {
		lp.Constraints[c].Terms = append(slices.Clone(m.Constraints[c].Terms), b.seam(c)...)
	}
	return lp
}

func onlyAt(t int, value float64) series.Series {
	return series.Repeating(append(make([]float64, t-1), value), nil)
}

// seam is the terms on w of a constraint's rows that reach across the end of the head. The later ones
// hold for u and for w alone, and so for their sum.
func (b *GrowingRay) seam(c int) (terms []problem.Term) {
	m, lead := b.model, b.model.Constraints[c].Lead()
	for t := b.Head + 1 - lead; t+lead <= b.Head+b.lag && !m.Constraints[c].Once; t++ {
		for _, term := range m.Constraints[c].Terms {
			if term.Period(t) > b.Head {
				for _, part := range b.on([]problem.Term{term}, t, 1) {
					part.Coef = onlyAt(t, part.Coef.At(1))
					terms = append(terms, part)
				}
			}
		}
	}
	return terms
}

// moving names the variables that have a share in w, given the entry's plan.
func (b *GrowingRay) moving(entry *problem.Schedule) []string {
	var names []string
	for v := range b.model.Variables {
		for t := b.Head + 1; t <= b.Head+b.Cycle; t++ {
			if part, _ := b.part(v, t); entry.Period(1)[part] != 0 {
				names = append(names, b.model.Variables[v].Name)
				break
			}
		}
	}
	return names
}

// exit is the costless program of going on from w, given the entry's plan, within the rows and bounds without
// their constants. Its periods are those of the model.
func (b *GrowingRay) exit(entry *problem.Schedule) *problem.LP {
	m := b.model
	last := b.Head + b.lag // of the periods that follow w
	continued := func(bound series.Series, lead int, early func(t int) float64) series.Series {
		head, cycle := make([]float64, last-lead), make([]float64, b.Cycle)
		for k := range head {
			head[k] = early(k + 1)
		}
		for k := range cycle {
			cycle[k] = b.cone(bound, len(head)+1+k).At(1)
		}
		return series.Repeating(head, cycle)
	}
	lp := &problem.LP{Discount: m.Discount}
	for v, variable := range m.Variables {
		following := func(t int) float64 {
			if part, grown := b.part(v, t); t > b.Head && !variable.Once {
				return entry.Period(1)[part] * grown
			}
			return 0
		}
		lp.Variables = append(lp.Variables, problem.Variable{Once: variable.Once, Lower: continued(variable.Lower, 0, following), Upper: continued(variable.Upper, 0, following)})
	}
	for _, row := range m.Constraints {
		if !row.Once {
			row.Lower = continued(row.Lower, row.Lead(), func(int) float64 { return math.Inf(-1) })
			row.Upper = continued(row.Upper, row.Lead(), func(int) float64 { return math.Inf(1) })
			lp.Constraints = append(lp.Constraints, row)
		}
	}
	return lp
}
