package compile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A family is a declared parameter, variable or let: an entry for each member of its domain.
type family struct {
	*syntax.Statement
	domain       set
	entries      []entry
	hasVariables bool
}

// An entry is one member of a family.
type entry interface {
	// read is the entry's value in the period that when gives for each t. Without t, when is 1.
	read(use use, when series.Series) value
}

// A use is a place where an entry is read.
type use struct {
	scope
	ref *syntax.Ref
}

// declare makes a family with the entries that build returns. A nil entry is left out of the domain.
func (c *compiler) declare(s *syntax.Statement, build func(inner scope, member []float64) entry) *family {
	f := &family{Statement: s}
	c.top().each(s.Over, func(inner scope, member []float64) {
		if e := build(inner, member); e != nil {
			c.spend(stepsPerEntry)
			f.domain.add(member)
			f.entries = append(f.entries, e)
		}
	})
	c.families[s.Name] = f
	return f
}

// now is the scope of a declaration's own periods. Data keep theirs, wherever the plan begins.
func (s scope) now(declaration *syntax.Statement) scope {
	switch {
	case !declaration.Timed():
		return s
	case declaration.Kind == syntax.Param:
		return s.at(series.Time(0))
	}
	return s.at(s.clock())
}

// subscript evaluates a reference to a family.
func (s scope) subscript(ref *syntax.Ref, f *family) value {
	member, when := s.subscripts(ref, f)
	atoms, isFixed := make([]float64, len(member)), true
	for k, v := range member {
		atom, ok := v.data.Constant()
		atoms[k], isFixed = atom, isFixed && ok
	}
	if !isFixed {
		return s.pick(ref, f, member, when)
	}
	k := f.domain.find(atoms...)
	if k < 0 {
		s.spend(min(f.domain.size, mostCompared))
		diag.Raise(s.outside(0, ref, f, atoms))
	}
	return s.read(ref, f.entries[k], when)
}

// read is an entry's value where a reference uses it.
func (s scope) read(ref *syntax.Ref, e entry, when series.Series) value {
	v := e.read(use{s, ref}, when)
	s.spend(stepsPerTerm * len(v.terms))
	return v
}

// subscripts evaluates a reference's member and its period.
func (s scope) subscripts(ref *syntax.Ref, f *family) (member []value, when series.Series) {
	written, when := ref.Subscripts, series.Const(1)
	s.checkArity(ref, f)
	if f.Timed() {
		last := written[len(written)-1]
		period := s.number(last)
		written, when = written[:len(written)-1], series.Whole.Of(period).Explain(func(t int) error {
			return s.faultAt(t, last, "round it with floor or ceil", "%s has no period %s", ref.Name, numeral(period.At(t)))
		})
	}
	for _, subscript := range written {
		for _, part := range parts(subscript) {
			member = append(member, s.datum(part))
		}
	}
	return member, when
}

func (c *compiler) checkArity(ref *syntax.Ref, f *family) {
	got, want := 0, f.domain.arity
	for _, subscript := range ref.Subscripts {
		got += len(parts(subscript))
	}
	form := strings.Repeat("…,", want)
	if f.Timed() {
		want, form = want+1, form+"t"
	}
	if got != want && (f.domain.size > 0 || got == 0) {
		c.fail(ref, fmt.Sprintf("it is declared on line %d; write %s[%s]", f.Line, ref.Name, strings.TrimSuffix(form, ",")),
			"%s needs %d subscripts, but has %d", ref.Name, want, got)
	}
}

// pick reads the entries of a member that changes with t.
func (s scope) pick(ref *syntax.Ref, f *family, member []value, when series.Series) value {
	which := f.domain.locate(member)
	positions, repeats := which.Values()
	if !repeats {
		for k := range f.entries {
			positions = append(positions, float64(k))
		}
	}
	s.spend(len(f.entries))
	choices := make([]series.Series, 1+len(f.entries))
	choices[0] = series.Undefined(func(t int) error {
		atoms := make([]float64, len(member))
		for k, v := range member {
			atoms[k] = v.data.At(t)
		}
		return s.outside(t, ref, f, atoms)
	})
	var picked value
	for _, k := range positions {
		if k < 0 {
			continue
		}
		v := s.read(ref, f.entries[int(k)], when)
		choices[1+int(k)], picked.isText = s.paid(v.data), picked.isText || v.isText
		if len(v.terms) > 0 {
			picked.terms = append(picked.terms, s.choose(series.Equal.Of(which, series.Const(k)), value{terms: v.terms}, value{}).terms...)
		}
	}
	picked.data = series.Pick(series.Add.Of(which, series.Const(1)), choices)
	return picked
}

// mostCompared is how many members are searched for one that a misspelt text may mean.
const mostCompared = 1000

// outside is the mistake of a subscript that is not in a family's domain.
func (s scope) outside(t int, ref *syntax.Ref, f *family, member []float64) *diag.Error {
	var near string
	for place, atom := range member {
		var known []string
		for k := 0; isCode(atom) && k < min(f.domain.size, mostCompared) && place < f.domain.arity; k++ {
			known = append(known, s.texts.spell(f.domain.member(k)[place]))
		}
		if text := s.texts.spell(atom); near == "" && !slices.Contains(known, text) {
			near = syntax.Suggest(text, known)
		}
	}
	hint := fmt.Sprintf(`see its sets on line %d, or leave this case out with a condition or "if"`, f.Line)
	return s.faultAt(t, ref, cmp.Or(near, hint), "%s has no entry for %s", ref.Name, s.texts.quote(member...))
}

// inPeriod spells an entry with its period, for a message.
func inPeriod(name string, period float64) string {
	if stem, ok := strings.CutSuffix(name, "]"); ok {
		return stem + "," + numeral(period) + "]"
	}
	return name + "[" + numeral(period) + "]"
}
