package compile

import (
	"math"
	"sync"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A variable is an entry of a var.
type variable struct {
	index int   // in the LP, or -1 if its condition never holds
	past  *past // nil if it is decided once
}

func (c *compiler) declareVariable(s *syntax.Statement) {
	starts := c.startsOf(s)
	f := c.declare(s, func(inner scope, member []float64) entry {
		v, name, now := &variable{index: -1}, c.texts.member(s.Name, member), inner.now(s)
		if s.Timed() {
			v.past = &past{scope: inner, name: name.Name, start: starts(member), last: c.skipped, isSet: c.isStartSet(s, member)}
			c.pasts = append(c.pasts, v.past)
		}
		if cond := now.condition(s.Over); !cond.Is(0) {
			v.index = len(c.lp.Variables)
			added := problem.Variable{Member: name, Once: !s.Timed(), Lower: now.bound(s.Lower, cond, -1), Upper: now.bound(s.Upper, cond, 1)}
			if added.IsWhole = s.IsWhole && !c.Relax; s.IsBinary {
				added.Lower, added.Upper = series.Max.Of(added.Lower, series.Series{}), series.Min.Of(added.Upper, series.Const(1))
			}
			if added.Once && c.saved != nil {
				added.Lower = series.Const(c.savedAtom(name.Name, 0, false))
				added.Upper = added.Lower
			} else if added.Once && c.skipped > 0 {
				c.warnOnce(s, "%s is decided anew, and what it cost before period %d does not count; keep it with --state or --with", s.Name, c.skipped+1)
			}
			c.lp.Variables = append(c.lp.Variables, added)
		}
		return v
	})
	f.hasVariables = true
	c.checkOverridesUsed(s)
}

// bound evaluates a variable's bound on one side, which is 0 where cond fails. It may be nil.
func (s scope) bound(e syntax.Expr, cond series.Series, side int) series.Series {
	if e == nil {
		return series.If(cond, series.Const(math.Inf(side)), series.Series{})
	}
	return s.checked(e, s.branch(cond, func() value { return value{data: s.number(e)} }, zero).data, side)
}

func (v *variable) read(u use, when series.Series) value {
	var result value
	if v.past != nil {
		result = u.numeric(u.ref, v.past.before(u, when))
		if period, ok := when.Constant(); ok && period >= 1 && int(period) <= u.skipped && u.saved == nil && !v.past.isSet {
			u.warnOnce(u.ref, "%s is read in a fixed period before the plan begins, for which its start stands in; --state gives what was decided", u.ref.Name)
		}
		if u.skipped > 0 {
			when = series.Sub.Of(when, series.Const(float64(u.skipped)))
		}
	}
	if v.index < 0 {
		return result
	}
	add := func(fixed bool, offset float64, coef series.Series) {
		u.spend(stepsPerRead)
		result.terms = append(result.terms, problem.Term{Variable: v.index, Fixed: fixed, Offset: int(offset), Coef: u.paid(coef)})
	}
	if periods, ok := when.Values(); ok {
		for _, period := range periods {
			u.checkReach(period)
			if period >= 1 {
				add(true, period, series.Equal.Of(when, series.Const(period)))
			}
		}
		return result
	}
	lead := series.Sub.Of(when, series.Time(0))
	offsets, ok := lead.Values()
	if !ok {
		u.failHere(u.ref, "use a lag or a lead such as t-1 or t+2; for a rule that holds only in some periods, write {t: t mod 2 = 0}",
			"the period of %s must in the end be t plus or minus a constant, or a constant", u.ref.Name)
	}
	for _, offset := range offsets {
		u.checkReach(offset)
		coef := series.Equal.Of(lead, series.Const(offset))
		if offset < 0 {
			coef = series.Mul.Of(coef, series.Repeating(make([]float64, int(-offset)), []float64{1}))
		}
		add(false, offset, coef)
	}
	return result
}

// furthest bounds a lag, a lead and a fixed period.
const furthest = 1_000_000

func (u use) checkReach(periods float64) {
	if math.Abs(periods) > furthest {
		u.failHere(u.ref, "check the subscript", "%s is read %s periods away, and the most is %d", u.ref.Name, numeral(math.Abs(periods)), furthest)
	}
}

// An expression is an entry of a let. In any period but its own t it is evaluated anew, so that it
// reaches back to its variables' starts.
type expression struct {
	scope
	declaration *syntax.Statement
	atOffset    sync.Map // int to value: without it, a chain of lets would take exponential time
}

func (x *expression) read(_ use, when series.Series) value {
	offset, isOffset := when.Offset()
	isOffset = isOffset || !x.declaration.Timed()
	if known, ok := x.atOffset.Load(offset); ok && isOffset {
		return known.(value)
	}
	s := x.scope
	s.spend(stepsPerEntry)
	if x.declaration.Timed() {
		s = s.at(when)
	}
	v := s.merged(s.branch(s.condition(x.declaration.Over), func() value { return s.amount(x.declaration.Value) }, zero))
	if isOffset {
		x.atOffset.Store(offset, v)
	}
	return v
}

func (c *compiler) declareLet(s *syntax.Statement) {
	c.addOutputs(c.declare(s, func(inner scope, _ []float64) entry { return &expression{scope: inner, declaration: s} }))
}

// addOutputs evaluates a let's entries for the plan.
func (c *compiler) addOutputs(f *family) {
	for k, e := range f.entries {
		if x := e.(*expression); !x.now(f.Statement).condition(f.Over).Is(0) {
			v := x.read(use{}, c.clock())
			f.hasVariables = f.hasVariables || len(v.terms) > 0
			// It is only reported, so a period in which it has no value is no mistake.
			c.lp.Outputs = append(c.lp.Outputs, problem.Output{
				Member: c.texts.member(f.Name, f.domain.member(k)), Once: !f.Timed(), Piecewise: c.reported(v),
			})
		}
	}
}
