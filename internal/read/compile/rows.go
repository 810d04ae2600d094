package compile

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

func (c *compiler) declareConstraint(s *syntax.Statement) {
	c.checkRelation(s.Value)
	c.top().each(s.Over, func(inner scope, member []float64) {
		name := c.texts.member(s.Name, member)
		c.addRow(s, inner.now(s), name, !s.Timed())
		if s.Timed() && c.skipped > 0 {
			c.addEarlierRows(s, inner, name, inner.leadOf(s))
		}
	})
}

func (c *compiler) addRow(s *syntax.Statement, now scope, name problem.Member, once bool) {
	if c.chance != nil {
		c.chance.addRow(s, now, name, once)
		return
	}
	c.addRowWhere(series.Const(1), s, now, name, once)
}

// addRowWhere adds a row for those of its periods in which a mask is not 0.
func (c *compiler) addRowWhere(mask series.Series, s *syntax.Statement, now scope, name problem.Member, once bool) {
	cond, warned := series.If(mask, now.condition(s.Over), series.Series{}), len(c.model.Warnings)
	if cond.Is(0) {
		return
	}
	c.spend(stepsPerEntry)
	body, lower, upper := now.sides(s.Value)
	row := problem.Constraint{Member: name, Once: once, Addends: body.addends}
	if once && c.skipped > 0 && len(c.merged(body).terms) == 0 {
		c.model.Warnings = c.model.Warnings[:warned]
		return // it lies wholly in the past
	}
	where := func(data series.Series, side int) series.Series {
		return now.checked(s.Value, c.paid(series.If(cond, data, series.Const(math.Inf(side)))), side)
	}
	row.Lower, row.Upper = where(lower, -1), where(upper, 1)
	relation, isBinary := s.Value.(*syntax.Binary)
	row.IsEquation = isBinary && relation.Op == "="
	push := 0.0
	if isBinary {
		push = map[string]float64{"<=": 1, ">=": -1}[relation.Op]
	}
	at := len(c.lp.Constraints)
	row.Terms = (&straightening{scope: now, owner: name.Name, once: once}).straighten(now.checkedTerms(s.Value, c.choose(cond, body, value{})), push)
	c.noteRowGrowth(s.Value, row)
	c.lp.Constraints = slices.Insert(c.lp.Constraints, at, row)
}

// leadOf is how many periods before the plan begins a constraint can have a row that reaches into it.
func (s scope) leadOf(constraint *syntax.Statement) (lead int) {
	if syntax.FindRef(s.mayLookAhead, constraint.Value) == nil {
		return 0 // which saves writing out all the earlier periods
	}
	if s.chance != nil {
		s.chance.isProbing = true
		defer func() { s.chance.isProbing = false }()
	}
	now := s.at(series.Time(0))
	cond := now.condition(constraint.Over)
	if cond.Is(0) {
		return 0
	}
	warned := len(s.model.Warnings)
	body, _, _ := now.sides(constraint.Value)
	s.model.Warnings = s.model.Warnings[:warned]
	for _, term := range s.flattened(s.merged(s.choose(cond, body, value{})).terms) {
		s.spend((s.skipped - lead) / numbersPerStep)
		for t := 1; t <= s.skipped-lead; t++ {
			if term.Coef.At(t) != 0 {
				lead = s.skipped + 1 - t
			}
		}
	}
	return lead
}

// mayLookAhead is false for data, and for a variable in period t or in t less a number.
func (c *compiler) mayLookAhead(ref *syntax.Ref) bool {
	f := c.families[ref.Name]
	if f == nil || !f.hasVariables {
		return false
	}
	if f.Kind != syntax.Var || !f.Timed() || len(ref.Subscripts) == 0 {
		return true
	}
	period := ref.Subscripts[len(ref.Subscripts)-1]
	if lagged, ok := period.(*syntax.Binary); ok && lagged.Op == "-" {
		if lag, ok := lagged.Y.(*syntax.Number); ok && lag.Value >= 0 {
			period = lagged.X
		}
	}
	name, isName := period.(*syntax.Ref)
	return !isName || !isTime(name)
}

func (c *compiler) checkRelation(e syntax.Expr) {
	switch e := e.(type) {
	case *syntax.Between:
		return
	case *syntax.Binary:
		switch e.Op {
		case "=", "<=", ">=":
			return
		case "<", ">":
			c.fail(e, `write "`+e.Op+`="`, "a linear program can have no strict inequality")
		}
	}
	c.fail(e, "write a = b, a <= b, a >= b or lo <= a <= hi; a condition goes in the braces, as in {t: t > 1}", "this is not a linear constraint")
}

// sides evaluates a relation as lower ≤ body ≤ upper, where the body has no constant. Its addends are those of the bounds.
func (s scope) sides(e syntax.Expr) (body value, lower, upper series.Series) {
	less := func(limit, constant series.Series) series.Series {
		return series.Sub.Of(limit, constant).Explain(func(t int) error { return s.faultAt(t, e, infinityHint, "inf stands on both sides") })
	}
	if between, ok := e.(*syntax.Between); ok {
		for _, end := range []syntax.Expr{between.Low, between.High} {
			if v := s.amount(end); len(v.terms) > 0 {
				s.fail(end, "write it as two constraints, as in lo <= x and x <= hi", "the ends of a range must be data, but this one has the variable %s", s.variableIn(v))
			}
		}
		body = s.amount(between.X)
		return value{terms: body.terms, addends: addendsOf(body, body)}, less(s.number(between.Low), body.data), less(s.number(between.High), body.data)
	}
	relation := e.(*syntax.Binary)
	left, right := s.amount(relation.X), s.amount(relation.Y)
	limit := less(right.data, left.data)
	lower, upper = limit, limit
	switch relation.Op {
	case "<=":
		lower = series.Const(math.Inf(-1))
	case ">=":
		upper = series.Const(math.Inf(1))
	}
	return value{terms: append(left.terms, s.negated(value{terms: right.terms}).terms...), addends: addendsOf(left, right)}, lower, upper
}

func (c *compiler) declareObjective(s *syntax.Statement) {
	now := c.top().now(s)
	v := now.branch(now.condition(s.Over), func() value { return now.amount(s.Value) }, zero)
	lp := c.lp
	lp.Objective.Constant = now.checked(s.Value, v.data, 0)
	if s.Kind == syntax.Maximize {
		lp.Sense = problem.Maximize
	}
	terms := now.checkedTerms(s.Value, v)
	c.refuseLeads(s, c.flattened(terms))
	lp.Objective.Terms = (&straightening{scope: now, owner: s.Name}).straighten(terms, lp.Sense.Sign())
	if c.chance == nil {
		c.noteCostGrowth(s.Value, lp)
	}
}

func (c *compiler) refuseLeads(s *syntax.Statement, costs []problem.Term) {
	for _, term := range costs {
		leads := !term.Fixed && term.Offset > 0
		for t := 1; term.Fixed && t < term.Offset && !leads; t++ {
			leads = term.Coef.At(t) != 0
		}
		if leads {
			c.fail(s.Value, "charge it in its own period, or in a later one", "the objective looks ahead to a later period of %s",
				c.variableIn(value{terms: []problem.Term{term}}))
		}
	}
}

func (s scope) checkedTerms(at place, v value) []problem.Term {
	terms := s.merged(v).terms
	for k := range terms {
		terms[k].Coef = s.checked(at, terms[k].Coef, 0)
	}
	return terms
}

const infinityHint = "inf is for bounds only; write a number, or leave the term out"

// checked returns data that go into the problem, if they are numbers in every period that will be
// solved. They may be infinite with the sign of side, if that is not 0.
func (s scope) checked(at place, data series.Series, side int) series.Series {
	if data.Finite() {
		return data
	}
	s.checkHeld(at, data)
	from, length, repeats := data.Repeat()
	last := from - 1 + length
	switch {
	case s.Horizon > 0 && (!repeats || s.Horizon < last):
		last = s.Horizon
	case !repeats:
		last = soonest
	}
	s.spend(last / numbersPerStep)
	for t := 1; t <= last; t++ {
		switch x := data.At(t); {
		case data.Fault(t) != nil:
			diag.Raise(data.Fault(t))
		case math.IsNaN(x):
			diag.Raise(s.faultAt(t, at, noNumberHint, "this is not a number"))
		case math.IsInf(x, 0) && (side == 0 || !math.IsInf(x, side)):
			diag.Raise(s.faultAt(t, at, infinityHint, "a number here is infinite"))
		}
	}
	if hasEnded := func(t int) bool { return data.Enclose(t, 1).IsEmpty() }; !repeats && s.Horizon == 0 && hasEnded(latest) {
		t := sort.Search(latest, func(t int) bool { return t > last && hasEnded(t) })
		if math.IsNaN(data.At(t)) {
			diag.Raise(cmp.Or[error](data.Fault(t), s.faultAt(t, at, noNumberHint, "this is not a number")))
		}
	}
	return data
}

// latest is the last period in which data are looked for that have no value ever after.
const latest = 1 << 30

// soonest is how many periods of data that never repeat are checked before solving.
const soonest = 32
