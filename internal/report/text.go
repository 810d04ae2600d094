package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// WriteText writes the result for a terminal of the given width: the answer first, then the plan.
func (r *Result) WriteText(w io.Writer, width int) error {
	p := &page{width: width}
	r.sayAnswer(p)
	if r.Choices != nil {
		r.sayDecision(p)
	}
	r.sayLines(p, "Plan", r.Plan, mostPlanLines)
	if r.Choices != nil {
		r.sayPolicy(p)
	}
	r.sayLines(p, "Prices", r.Prices, mostPriceLines)
	r.sayLines(p, "Bound prices", r.BoundPrices.telling(r.Plan), mostPriceLines)
	r.sayLines(p, "Discounted totals", r.Totals, mostPriceLines)
	if p.skip(); p.hasMarks {
		p.say("%s may not be unique: another value may be as good.", tieMark)
	}
	r.sayEffort(p)
	_, err := io.WriteString(w, p.String())
	return err
}

func (r *Result) sayAnswer(p *page) {
	switch r.outcome.Status {
	case problem.Optimal:
		r.sayOptimum(p)
	case problem.Stopped:
		p.say("Stopped: %s.", r.Reason)
		if r.Value.known() && !r.tentative && r.Choices == nil {
			p.say("The best plan so far is worth %s.", figure(float64(r.Value), valueDigits))
		}
		r.sayBounds(p)
	case problem.Infeasible:
		r.Infeasible.say(p)
	case problem.Unbounded:
		p.say("Unbounded: the objective improves without limit by moving %s.", some(r.Unbounded.Variables))
		if r.truncated {
			p.say("That may be the fault of the last period. The endless model can still have an optimum.")
		}
	}
	switch {
	case r.tentative:
		p.say("The plan below is a first guess: it is not known to go on forever.")
	case r.Cycle != nil && r.Cycle.Length == 1:
		p.say("The plan is the same in every period from %s.", periodName(r.Cycle.From, r.Cycle.label))
	case r.Cycle != nil:
		p.say("The plan repeats every %d periods from %s.", r.Cycle.Length, periodName(r.Cycle.From, r.Cycle.label))
	}
}

func (r *Result) sayOptimum(p *page) {
	best := "minimum"
	if r.Sense == problem.Maximize.String() {
		best = "maximum"
	}
	value := figure(float64(r.Value), valueDigits)
	switch {
	case r.Choices != nil && r.isForecast:
		p.say("Optimal: the first decision is best whatever the unknown future holds.")
		r.sayBounds(p)
	case r.truncated:
		p.say("Optimal: the %s over %s is %s.", best, Count(r.Horizon, "period"), value)
	case r.Kind == "finite":
		p.say("Optimal: the %s is %s.", best, value)
	default:
		p.say("Optimal: the %s over all periods is %s.", best, value)
		r.sayBounds(p)
	}
}

func (r *Result) sayBounds(p *page) {
	switch lower, upper := float64(r.Lower), float64(r.Upper); {
	case r.Lower.known() && r.Upper.known():
		p.say("Proved: %s <= optimum <= %s (gap %.2g).", boundFigure(lower, -1), boundFigure(upper, 1), r.Gap)
	case r.Lower.known():
		p.say("Proved: the optimum is at least %s. No upper bound is known.", boundFigure(lower, -1))
	case r.Upper.known():
		p.say("Proved: the optimum is at most %s. No lower bound is known.", boundFigure(upper, 1))
	default:
		p.say("No bound is known.")
	}
	if r.outcome.Extendable {
		p.say(restsOnExtendable)
	}
}

const restsOnExtendable = "That rests on your word that every truncation's plan can go on (--extendable)."

func (e *Infeasible) say(p *page) {
	if e.Period != nil {
		p.say("Infeasible: no plan gets through %s.", periodName(*e.Period, e.label))
	} else {
		p.say("Infeasible: no plan meets all the constraints.")
	}
	if len(e.Rows) > 0 {
		p.say("Constraints in conflict: %s.", some(e.Rows))
	}
	if len(e.Bounds) > 0 {
		p.say("Bounds in conflict: %s.", some(e.Bounds))
	}
}

func periodName(t int, label string) string {
	if number := strconv.Itoa(t); label != number {
		return fmt.Sprintf("%s (period %s)", label, number)
	}
	return "period " + label
}

// some lists names, or the first of them if they are many.
func some(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// The most lines that the text shows. With more, it leaves out first those that are all zero.
const (
	mostPlanLines  = 20
	mostPriceLines = 10
)

func (r *Result) sayLines(p *page, title string, lines Lines, most int) {
	shown := lines
	if len(lines) > most {
		shown = slices.DeleteFunc(slices.Clone(lines), func(line Line) bool {
			return line.Texts == nil && !slices.ContainsFunc(line.Values, func(value Number) bool { return value != 0 && value.known() })
		})
	}
	zeros, hidden := len(lines)-len(shown), max(0, len(shown)-most)

	once, timed := grid{{title, ""}}, grid{{title}}
	for _, label := range r.Periods {
		timed[0] = append(timed[0], p.heading(label))
	}
	for _, line := range shown[:len(shown)-hidden] {
		if row := append([]string{p.heading(line.Name)}, p.cellsOf(line)...); line.Once {
			once = append(once, row)
		} else {
			timed = append(timed, row)
		}
		if line.Spread != nil {
			timed = append(timed, append([]string{"  ±"}, cells(line.Spread, spreadDigits)...))
		}
	}
	if len(once) > 1 {
		if len(timed) > 1 {
			once[0][1] = "once"
		}
		p.table(once)
	}
	if len(timed) > 1 {
		// Periods go across if they fit, and down if only the names do.
		if turned := timed.transposed(); timed.width() > p.width && turned.width() <= p.width {
			timed = turned
		}
		p.table(timed)
	}
	switch {
	case hidden > 0:
		p.say("… and %d more; --json gives them all.", zeros+hidden)
	case zeros > 0:
		p.say("… and %d more that are all 0.", zeros)
	}
}

// tieMark goes before a value that may not be unique, so that the digits still line up.
const tieMark = "*"

// telling keeps the bound prices of the variables that press on a bound other than 0, such as a capacity.
func (lines Lines) telling(plan Lines) (kept Lines) {
	for k, line := range lines {
		for t, price := range line.Values {
			if price != 0 && price.known() && plan[k].Values[t] != 0 {
				line.digits = 3
				kept = append(kept, line)
				break
			}
		}
	}
	return kept
}

func (p *page) cellsOf(line Line) []string {
	digits := cmp.Or(line.digits, cellDigits)
	if line.Spread != nil {
		digits = meanDigits
	}
	texts := cells(line.Values, digits)
	for k, text := range line.Texts {
		if text != "" {
			texts[k] = p.heading(text)
		}
	}
	for k, isTied := range line.Tied {
		if isTied {
			texts[k], p.hasMarks = tieMark+texts[k], true
		}
	}
	return texts
}

func (r *Result) sayEffort(p *page) {
	seconds := figure(r.Seconds, 2)
	if r.Kind == "finite" {
		p.say("%s, %s s.", Count(r.Pivots, "pivot"), seconds)
		return
	}
	p.say("Horizon %d, %s, %s, %s s.", r.Horizon, Count(r.Stages, "stage"), Count(r.Pivots, "pivot"), seconds)
}
