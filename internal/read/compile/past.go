package compile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A past gives an entry's values before its first period.
type past struct {
	scope scope // with the entry's indices, but not t
	name  string
	start syntax.Expr // a formula, a list of the last few values, or nil

	last      int  // the period before the first: 0, unless this is a variable of a plan that begins later
	isSet     bool // the start comes from --set, and so counts for more than a saved plan
	mayBeText bool

	reach int   // the longest lag at which it is read
	fixed []int // the periods up to the last in which it is read too
}

// at is the value in a period up to the last. It is undefined, perhaps for no reason yet, where none is given.
func (p *past) at(period float64) value {
	isSaved := p.last > 0 && p.scope.saved != nil
	given := p.startAt(period - float64(p.last))
	if isSaved && (!p.isSet || given == nil) {
		if atom, isCarried := p.carriedAt(int(period)); isCarried {
			return atomValue(atom)
		}
	}
	switch {
	case !isSaved || p.isSet && given != nil:
	case period >= 1:
		return deferred(func() value { return atomValue(p.scope.savedAtom(p.name, int(period), p.mayBeText)) })
	case !p.isSet:
		given = p.startAt(period)
	}
	if given == nil {
		return value{data: series.Undefined(nil)}
	}
	return deferred(func() value { return p.scope.at(series.Const(period)).datum(given) })
}

// startAt is the start's expression for the last period, at 0, or for an earlier one. It may be nil.
func (p *past) startAt(back float64) syntax.Expr {
	list, ok := p.start.(*syntax.List)
	switch {
	case !ok:
		return p.start
	case len(list.Values)+int(back) > 0:
		return list.Values[len(list.Values)-1+int(back)]
	}
	return nil
}

// before is the past wherever when is at most the last period, and 0 elsewhere.
func (p *past) before(u use, when series.Series) value {
	var early value
	offset, isOffset := when.Offset()
	if isOffset && offset >= p.last {
		return early
	}
	if period, isFixed := when.Constant(); u.budget.current != nil && isOffset {
		p.reach = max(p.reach, min(p.last-offset, furthest))
	} else if u.budget.current != nil && isFixed && period <= float64(p.last) && period >= -furthest && !slices.Contains(p.fixed, int(period)) {
		p.fixed = append(p.fixed, int(period))
	}
	notGiven := func(t int) error {
		period := when.At(t)
		return u.faultAt(t, u.ref, p.hint(period), "%s lies before period %d, and is not given", inPeriod(p.name, period), p.last+1)
	}
	// A long window reads the past once for each of its periods, so the usual past must be quick.
	if number, isNumber := p.start.(*syntax.Number); isOffset && p.scope.saved == nil && (isNumber || p.start == nil) && p.last-offset <= furthest {
		each := math.NaN()
		if isNumber {
			each = number.Value
		}
		return value{data: u.paid(series.Repeating(slices.Repeat([]float64{each}, p.last-offset), nil)).Explain(notGiven)}
	}
	first := float64(p.last + 1)
	clipped := u.paid(series.Min.Of(when, series.Const(first)))
	periods, repeats := clipped.Values()
	known := map[float64]value{}
	for _, period := range periods {
		if period < first {
			u.spend(stepsPerMember)
			known[period] = p.at(period)
			early.isText = early.isText || known[period].isText
		}
	}
	at := func(period float64) series.Series {
		if repeats || period >= first {
			return known[period].data
		}
		return p.at(period).data
	}
	early.data = clipped.Map(func(period float64) float64 { return at(period).At(1) }).Explain(func(t int) error {
		period := when.At(t)
		if err := at(period).Fault(1); err != nil || math.IsNaN(period) {
			return err
		}
		return notGiven(t)
	})
	return early
}

func (p *past) hint(period float64) string {
	var later string
	if p.last > 0 && period >= 1 {
		later = fmt.Sprintf("take the past from an earlier plan with --state plan.csv, or give it with --set '%s=…'", p.name)
	}
	if p.start == nil {
		return cmp.Or(later, "add start to its declaration, as in: start 0; or limit this to later periods with {t: t > …}")
	}
	return cmp.Or(later, fmt.Sprintf("its start must list the last %s periods before period 1", numeral(1-period)))
}
