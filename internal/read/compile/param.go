package compile

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A datum is an entry of a parameter.
type datum struct {
	value
	past   *past  // nil without t
	source source // nil for a formula
}

func (d *datum) read(u use, when series.Series) value {
	if offset, ok := when.Offset(); d.past == nil || ok && offset == 0 {
		return d.value
	}
	early := d.past.before(u, when)
	return u.choose(series.GreaterEqual.Of(when, series.Const(1)), value{data: d.data.In(when), isText: d.isText}, early)
}

// A source holds what a list or a file gives for a parameter.
type source interface {
	// given returns an entry's atom for each known period, or its only one, with NaN for those
	// left out. It returns nil if the entry is left out altogether.
	given(inner scope, member []float64) []float64
	// periods is the most periods that any entry has.
	periods() int
}

func (c *compiler) declareParam(s *syntax.Statement) {
	known := c.sourceOf(s)
	starts := c.startsOf(s)
	f := c.declare(s, func(inner scope, member []float64) entry {
		cond := inner.now(s).condition(s.Over)
		if cond.Is(0) {
			return nil
		}
		p := parameter{inner, s, c.texts.subscripted(s.Name, member)}
		d := &datum{value: p.branch(cond, func() value { return p.value(known, member) }, p.excluded), source: known}
		if s.Timed() {
			c.noteCycle(d.data)
			d.data = p.held(d.data, known)
			d.past = &past{scope: inner, name: p.name, start: starts(member)}
			if d.past.start == nil && known == nil {
				d.past.start = s.Value
			}
		} else {
			inner.fixed(s, d.data)
		}
		c.paid(d.data)
		return d
	})
	c.checkOverridesUsed(f.Statement)
	if s.Timed() {
		c.describe(f)
	}
}

// sourceOf returns a parameter's list or file, or nil if it has a formula.
func (c *compiler) sourceOf(s *syntax.Statement) source {
	_, isList := s.Value.(*syntax.List)
	switch {
	case s.Value == nil && s.From == nil && s.Default == nil:
		c.fail(s, `write := and a value, or from "FILE"; or give it with --set or --data`, "%s has no value", s.Name)
	case s.Timed() && s.Tail == nil && (isList || s.From != nil):
		c.fail(s, `add "then repeat", "then hold", "then grow 1.02" or a formula such as "then 0"`,
			"%s does not say how it goes on after its last known period", s.Name)
	case s.From != nil:
		return c.readParameter(s)
	case isList:
		l := c.spread(s, s.Value)
		if s.Between != "" {
			l.countYears(c)
		}
		return l
	case s.Between != "":
		c.fail(s, "give it a file, or a list with periods as keys, as in [1: 100, 6: 60]", "%s has a formula, so there are no gaps for between to fill", s.Name)
	case s.Tail != nil && (s.Value == nil || syntax.FindRef(isTime, s.Value) != nil):
		c.fail(s.Tail, `remove this part, or write if t <= 12 then … else …`, "a formula holds for every t, so nothing can follow it")
	case s.Tail != nil:
		return c.spread(s, s.Value)
	}
	return nil
}

// A parameter is one entry that is being declared.
type parameter struct {
	scope
	*syntax.Statement
	name string
}

func (p parameter) value(known source, member []float64) value {
	if replaced := p.replacement(p.Statement, member); replaced != nil {
		return p.datum(replaced)
	}
	switch {
	case known == nil && p.Value != nil:
		return p.now(p.Statement).datum(p.Value)
	case known == nil:
		return p.now(p.Statement).datum(p.Default)
	}
	atoms := known.given(p.scope, member)
	if atoms == nil {
		atoms = gaps(known.periods())
	}
	if p.spend(len(atoms) / numbersPerStep); p.Between != "" && len(atoms) > 0 {
		atoms = p.filledBetween(atoms)
	}
	var v value
	for k, atom := range atoms {
		if math.IsNaN(atom) {
			atoms[k] = p.filler(known, k+1)
		}
		v.isText = v.isText || isCode(atoms[k])
	}
	if !p.Timed() {
		return atomValue(atoms[0])
	}
	v.data = series.Repeating(atoms, nil)
	return p.continued(v, atoms)
}

func gaps(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// filler is the default for a period that the list or the file leaves out.
func (p parameter) filler(known source, period int) float64 {
	if p.Default != nil {
		return p.fixed(p.Default, p.at(series.Const(float64(period))).datum(p.Default).data)
	}
	name, origin := p.name, "the list"
	hint := "add the value, or a default such as: default 0"
	if p.Timed() {
		if p.Between == "" {
			hint += "; or fill the gaps with: between linear"
		}
		name = inPeriod(name, float64(period))
	}
	if read, ok := known.(*reading); ok {
		origin = p.From.Path
		if read.strays != "" {
			hint = "check the spelling of " + read.strays + " in the file, which matches no member; or " + hint
		}
	}
	p.fail(p.Statement, hint, "%s gives no value for %s", origin, name)
	return 0
}

// excluded is the value in periods where the declaration's condition fails.
func (p parameter) excluded() value {
	now := p.now(p.Statement)
	if p.Default != nil {
		return now.datum(p.Default)
	}
	return value{data: series.Undefined(func(t int) error {
		return now.faultAt(t, p.Over.Cond, "add a default such as: default 0", "%s is used where its condition fails", p.name)
	})}
}

// continued extends the known periods by the declaration's tail.
func (p parameter) continued(known value, atoms []float64) value {
	tail, n := p.Tail, len(atoms)
	if tail.Kind == syntax.Formula {
		isKnown := series.LessEqual.Of(series.Time(0), series.Const(float64(n)))
		return p.choose(isKnown, known, p.now(p.Statement).datum(tail.Value))
	}
	if tail.Kind == syntax.Unknown {
		return p.unknown(known, atoms)
	}
	length, factor := float64(n), 1.0
	if tail.Length != nil {
		length = p.now(p.Statement).constant(tail.Length)
	}
	if whole := math.Round(length); !series.Near(length, whole) || whole < 1 || whole > float64(n) {
		p.fail(tail, "give a whole number of periods, no more than are known", "%s cannot repeat its last %s periods: it has %d", p.name, numeral(length), n)
	}
	if tail.Factor != nil {
		factor = p.now(p.Statement).constant(tail.Factor)
		p.numeric(tail.Factor, known)
	}
	known.data = series.Growing(atoms, int(math.Round(length)), factor)
	return known
}

// unknown extends the known periods by any values in a range, or by its middle.
func (p parameter) unknown(known value, atoms []float64) value {
	ends, now := p.Tail.Value.(*syntax.Range), p.now(p.Statement)
	low, high, after := now.number(ends.First), now.number(ends.Last), len(atoms)+1
	p.numeric(ends, known)
	if width := series.Sub.Of(high, low).Enclose(after, 1); ends.Step != nil || !(low.At(after) <= high.At(after)) || width.Low < 0 && width.IsBounded() ||
		math.IsInf(high.At(after)-low.At(after), 0) {
		p.fail(ends, "write the least value and then the most, as in: then unknown 80..120", "this is no range of values for %s", p.name)
	}
	p.hasUnknown = true
	if p.wholeRange {
		return value{data: series.Unknown(atoms, low, high)}
	}
	middle := series.Div.Of(series.Add.Of(low, high), series.Const(2))
	return p.choose(series.Less.Of(series.Time(0), series.Const(float64(after))), known, value{data: middle})
}
