package compile

import (
	"cmp"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A value is what an expression comes to in every period: data, plus terms in the variables.
// Its terms may repeat a variable, and may be appended to but not changed.
type value struct {
	data    series.Series
	isText  bool // in some period, data is a text's code
	terms   []problem.Term
	addends problem.Addends // of data, if that is a sum
}

func atomValue(atom float64) value { return value{data: series.Const(atom), isText: isCode(atom)} }

// mapped applies a linear function to the data and to each coefficient.
func (v value) mapped(f func(series.Series) series.Series) value {
	result := value{data: f(v.data), isText: v.isText, terms: slices.Clone(v.terms)}
	for k := range result.terms {
		result.terms[k].Coef = f(result.terms[k].Coef)
	}
	if addends := v.addends; addends != nil {
		factor := f(series.Const(1))
		result.addends = func(t int) float64 { return math.Abs(factor.At(t)) * addends(t) }
	}
	return result
}

// addendsOf is the size of what makes up the sum, or the difference, of two values' data.
func addendsOf(x, y value) problem.Addends {
	switch {
	case y.addends == nil && y.data.Is(0):
		return x.addends
	case x.addends == nil && x.data.Is(0):
		return y.addends
	}
	size := func(data series.Series, addends problem.Addends) problem.Addends {
		if addends != nil {
			return addends
		}
		return func(t int) float64 { return math.Abs(data.At(t)) }
	}
	a, b := size(x.data, x.addends), size(y.data, y.addends)
	return func(t int) float64 { return a(t) + b(t) }
}

func (c *compiler) negated(v value) value {
	return v.mapped(func(s series.Series) series.Series { return c.paid(series.Sub.Of(series.Series{}, s)) })
}

// choose is yes where cond holds, and no elsewhere.
func (c *compiler) choose(cond series.Series, yes, no value) value {
	chosen := value{data: c.paid(series.If(cond, yes.data, no.data)), isText: yes.isText || no.isText}
	for _, term := range yes.terms {
		term.Coef = c.paid(series.If(cond, term.Coef, series.Series{}))
		chosen.terms = append(chosen.terms, term)
	}
	for _, term := range no.terms {
		term.Coef = c.paid(series.If(cond, series.Series{}, term.Coef))
		chosen.terms = append(chosen.terms, term)
	}
	return chosen
}

// merged adds up the terms that read the same variable in the same period, and drops those that vanish.
func (c *compiler) merged(v value) value {
	order := func(a, b problem.Term) int {
		if a.Fixed != b.Fixed {
			if a.Fixed {
				return -1
			}
			return 1
		}
		return cmp.Or(cmp.Compare(a.Offset, b.Offset), cmp.Compare(a.Variable, b.Variable))
	}
	sorted := slices.Clone(v.terms)
	slices.SortStableFunc(sorted, order)
	v.terms = sorted[:0]
	for _, term := range sorted {
		if last := len(v.terms) - 1; last >= 0 && order(v.terms[last], term) == 0 {
			v.terms[last].Coef = c.paid(series.Add.Of(v.terms[last].Coef, term.Coef))
		} else {
			v.terms = append(v.terms, term)
		}
	}
	v.terms = slices.Clip(slices.DeleteFunc(v.terms, func(term problem.Term) bool { return term.Coef.Is(0) }))
	return v
}
