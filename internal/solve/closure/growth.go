package closure

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A model can be unbounded though no upper closure is: a part w of the plan may grow by 1/α a period,
// so that each cycle of it gains the same in present value. Such a plan diverges, and so proves
// nothing by itself. But if w can be left for a convergent plan at one time, then by its likeness to
// itself it can be left after any number of cycles at the same cost, and the gain has no limit.
//
// Two models check that, each by an upper closure: Entry finds w, and Exit leaves it.

// A GrowingRay is a search for such a part, which begins after a head and repeats its proportions with a cycle.
type GrowingRay struct {
	model *Model
	Layout
}

// GrowingRay prepares the search, which needs coefficients and costs that repeat after a layout's head.
func (m *Model) GrowingRay(s Layout) (*GrowingRay, bool) {
	steady := func(terms []problem.Term, t int) bool { return (&problem.Constraint{Terms: terms}).Steady(t, s.Cycle) }
	for t := s.Head + 1; t <= s.Head+s.Cycle; t++ {
		for c, row := range m.Constraints {
			if !row.Once && !steady(row.Terms, t-m.lead[c]) {
				return nil, false
			}
		}
		if !steady(m.Objective.Terms, t) {
			return nil, false
		}
	}
	const widestRange = 1e-9 // of the part's sizes within a cycle and its lags
	return &GrowingRay{m, s}, m.ClosedForm && s.Head >= m.MinHead && m.Weight(s.Cycle+m.MaxLag) > widestRange
}

// part is the variable of Entry that gives w for variable v in a period, and the factor on it.
func (b *GrowingRay) part(v, period int) (int, float64) {
	m, phase := b.model, ((period-b.Head-1)%b.Cycle+b.Cycle)%b.Cycle
	return len(m.Variables) + phase*len(m.timed) + m.slot[v], m.Weight(b.Head + 1 - period)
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

// Entry is the model of a plan u + w, with w added after the head, where u converges and w keeps the
// rows and bounds without their constants. It minimizes the cost of a cycle of w, down to -1.
func (b *GrowingRay) Entry() (*Model, Layout) {
	m := b.model
	lp := &problem.LP{Discount: m.Discount, Variables: slices.Clone(m.Variables), Constraints: slices.Clone(m.Constraints)}
	gain := problem.Constraint{Once: true, Lower: series.Const(-1), Upper: series.Const(math.Inf(1))}
	for t := b.Head + 1; t <= b.Head+b.Cycle; t++ {
		for _, v := range m.timed {
			variable := m.Variables[v]
			lp.Variables = append(lp.Variables, problem.Variable{Member: variable.Member, Once: true, Lower: b.cone(variable.Lower, t), Upper: b.cone(variable.Upper, t)})
		}
		for c, row := range m.Constraints {
			if own := t - m.lead[c]; !row.Once {
				lp.Constraints = append(lp.Constraints, problem.Constraint{Once: true, Lower: b.cone(row.Lower, own), Upper: b.cone(row.Upper, own), Terms: b.on(row.Terms, own, 1)})
			}
		}
		gain.Terms = append(gain.Terms, b.on(m.Objective.Terms, t, m.Sense.Sign()*m.Weight(t-b.Head-1))...)
	}
	lp.Constraints = append(lp.Constraints, gain)
	for _, term := range gain.Terms {
		term.Coef = onlyAt(1, term.Coef.At(1))
		lp.Objective.Terms = append(lp.Objective.Terms, term)
	}
	for c := range m.Constraints {
		lp.Constraints[c].Terms = append(slices.Clone(m.Constraints[c].Terms), b.seam(c)...)
	}
	entry, layout := Analyze(lp), b.Layout
	layout.Head = max(entry.MinHead, b.Head+m.MaxLag)
	return entry, layout
}

func onlyAt(t int, value float64) series.Series {
	return series.Repeating(append(make([]float64, t-1), value), nil)
}

// seam is the terms on w of a constraint's rows that reach across the end of the head. The later ones
// hold for u and for w alone, and so for their sum.
func (b *GrowingRay) seam(c int) (terms []problem.Term) {
	m := b.model
	for t := b.Head + 1 - m.lead[c]; t+m.lead[c] <= b.Head+m.MaxLag && !m.Constraints[c].Once; t++ {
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

// Moving names the variables that have a share in w, given Entry's plan.
func (b *GrowingRay) Moving(entry *problem.Schedule) []string {
	var names []string
	for _, v := range b.model.timed {
		for t := b.Head + 1; t <= b.Head+b.Cycle; t++ {
			if part, _ := b.part(v, t); entry.Period(1)[part] != 0 {
				names = append(names, b.model.Variables[v].Name)
				break
			}
		}
	}
	return names
}

// Exit is the costless model of going on from w, given Entry's plan, within the rows and bounds without
// their constants. Its periods are those of the model.
func (b *GrowingRay) Exit(entry *problem.Schedule) (*Model, Layout) {
	m := b.model
	last := b.Head + m.MaxLag // of the periods that follow w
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
	for c, row := range m.Constraints {
		if !row.Once {
			row.Lower = continued(row.Lower, m.lead[c], func(int) float64 { return math.Inf(-1) })
			row.Upper = continued(row.Upper, m.lead[c], func(int) float64 { return math.Inf(1) })
			lp.Constraints = append(lp.Constraints, row)
		}
	}
	exit, layout := Analyze(lp), b.Layout
	layout.Head = max(exit.MinHead, 2*last)
	return exit, layout
}
