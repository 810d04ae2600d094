package compile

import (
	"fmt"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A hold stops the data from changing: after a period, each parameter repeats its last cycle.
// A parameter is held as it is declared, so those that read it see its held values.
type hold struct {
	after, cycle int // 0 if nothing is held
}

// findHold reads --hold-after. Only the model's data can tell which period a label is, and what their cycle is.
func findHold(path string, text []byte, opts Options) (hold, error) {
	if opts.HoldAfter == "" {
		return hold{}, nil
	}
	opts.surveys, opts.Horizon = true, 1
	c, err := compiled(path, text, opts, restart{}, false)
	if err != nil {
		return hold{}, err
	}
	after, err := c.calendar.Find("--hold-after", opts.HoldAfter, furthest)
	switch {
	case err != nil:
		return hold{}, err
	case opts.Cycle < 0:
		return hold{}, diag.Usage(fmt.Sprintf("--cycle is %d", opts.Cycle), "give a number of periods, 1 or more")
	case opts.Cycle > after:
		return hold{}, diag.Usage(fmt.Sprintf("--hold-after %s leaves less than one --cycle of %d periods to repeat", opts.HoldAfter, opts.Cycle),
			fmt.Sprintf("hold after period %d or later", opts.Cycle))
	case opts.Cycle > 0:
		return hold{after, opts.Cycle}, nil
	case c.watched.cycle == 0:
		return hold{}, diag.Usage(fmt.Sprintf("the data have no common cycle of up to %d periods for --hold-after to repeat", furthest), "choose one with --cycle P")
	case c.watched.cycle > after:
		return hold{}, diag.Usage(fmt.Sprintf("--hold-after %s leaves less than the data's cycle of %d periods to repeat", opts.HoldAfter, c.watched.cycle),
			fmt.Sprintf("hold after period %d or later, or choose a shorter cycle with --cycle P", c.watched.cycle))
	}
	return hold{after, c.watched.cycle}, nil
}

// surveyed leaves out the statements that no parameter can depend on.
func surveyed(statements []*syntax.Statement) (needed []*syntax.Statement) {
	for _, s := range slices.Backward(statements) {
		if s.Kind == syntax.Param || len(needed) > 0 && s.Kind != syntax.Constraint && s.Kind != syntax.Minimize && s.Kind != syntax.Maximize {
			needed = append(needed, s)
		}
	}
	slices.Reverse(needed)
	return needed
}

// held is a parameter's entry under the hold.
func (p parameter) held(data series.Series, known source) series.Series {
	h := p.hold
	if h.after == 0 {
		return data
	}
	if p.Tail != nil && p.Tail.Kind == syntax.Unknown && known.periods() < h.after {
		p.fail(p.Tail, fmt.Sprintf("hold after period %d or earlier", known.periods()), "%s is unknown in period %d, so --hold-after has no value to repeat", p.name, h.after)
	}
	first := h.after - h.cycle + 1
	if from, length, repeats := data.Repeat(); repeats && from <= first && h.cycle%length == 0 {
		return data
	}
	periods := make([]float64, h.after)
	for k := range periods {
		periods[k] = float64(k + 1)
	}
	p.spend(h.after / numbersPerStep * max(1, data.Operations()))
	return data.In(series.Repeating(periods[:first-1], periods[first-1:]))
}

// watched is what a hold needs to know of the expressions that have been evaluated.
type watched struct {
	cycle int         // common to the parts of the parameters; 0 if that is too long
	loose syntax.Expr // the latest whole formula that does not repeat
}

// noteCycle counts the cycle of a parameter's part. The whole may hide it, as a season times a logistic curve does.
func (c *compiler) noteCycle(part series.Series) {
	if s, _ := c.budget.current.(*syntax.Statement); !c.surveys || s == nil || s.Kind != syntax.Param || !s.Timed() {
		return
	}
	if growth, ok := part.Growth(); ok && c.watched.cycle > 0 {
		c.watched.cycle = series.CommonMultiple(c.watched.cycle, growth.Length, furthest)
	}
}

// evalWatched is like evalByForm, under a hold.
func (s scope) evalWatched(e syntax.Expr) value {
	earlier := s.watched.loose
	v := s.evalByForm(e)
	s.noteCycle(v.data)
	_, isRef := e.(*syntax.Ref)
	switch {
	case repeats(v.data) && !slices.ContainsFunc(v.terms, func(term problem.Term) bool { return !repeats(term.Coef) }):
		s.watched.loose = earlier // such as the t of a subscript
	case len(v.terms) == 0 || isRef:
		s.watched.loose = e
	}
	return v
}

func repeats(data series.Series) bool {
	_, _, ok := data.Repeat()
	return ok
}

// checkHeld refuses data of the problem that escape the hold, as they come from no parameter.
func (c *compiler) checkHeld(at place, data series.Series) {
	if c.hold.after == 0 || repeats(data) {
		return
	}
	if c.watched.loose != nil {
		at = c.watched.loose
	}
	c.fail(at, "name it, as in: param growth{t} := 1.02^(t-1); and write growth[t] in its place",
		"this formula in t does not repeat, and --hold-after holds only parameters")
}
