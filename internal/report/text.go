package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/reason"
)

// WriteText writes the result for a terminal of the given width: the answer first, then the plan.
func (r Result) WriteText(w io.Writer, width int) error {
	p := &page{width: width}
	r.sayAnswer(p)
	r.sayEstimate(p)
	r.sayDecision(p)
	r.sayLines(p, "Plan", r.Plan, mostPlanLines, cellDigits)
	r.sayPolicy(p)
	r.sayLines(p, "Prices", r.Prices, mostPriceLines, cellDigits)
	r.sayLines(p, "Bound prices", r.tellingBoundPrices(), mostPriceLines, boundPriceDigits)
	r.sayLines(p, r.totalsTitle(), r.Totals, mostPriceLines, cellDigits)
	p.skip()
	r.saySimulation(p)
	if r.IsWhole && len(r.Prices) > 0 {
		p.say(pricesAreFixed)
	}
	if r.awaitsDraws() {
		p.say("The first period depends on its draws. Once they are seen, give them as in --given '%s=…' for today's decision.", r.Chance.Draws[0].Name)
	}
	if p.hasMarks {
		p.say("%s may not be unique: another value may be as good.", tieMark)
	}
	r.sayEffort(p)
	_, err := io.WriteString(w, p.String())
	return err
}

func (r Result) sayAnswer(p *page) {
	switch r.Status {
	case result.Optimal:
		r.sayOptimum(p)
	case result.Stopped:
		p.say("Stopped: %s.", reason.Command.Text(r.Reason))
		if isFinite(r.Value) && !r.Tentative && r.Kind != problem.KindProcess && !r.hasChance() {
			p.say("The best plan so far is worth %s.", r.worth())
		}
		r.sayBounds(p)
		r.sayUnmoved(p)
	case result.Infeasible:
		sayConflict(p, r.Conflict)
	case result.Unbounded:
		p.say("Unbounded: the objective improves without limit by moving %s.", some(r.Ray))
		if r.Truncated {
			p.say("That may be the fault of the last period. The endless model can still have an optimum.")
		}
	}
	switch {
	case r.Tentative:
		p.say("The plan below is a first guess: it is not known to go on forever.")
	case r.IsRounded():
		p.say("The plan does not repeat. It is worked out for %s, and then rounds up a plan in fractions.", diag.Count(r.Certificate.RoundUp.Head, "period"))
	case r.Cycle != nil && r.Cycle.Length == 1:
		p.say("The plan is the same in every period from %s.", r.Cycle.From)
	case r.Cycle != nil:
		p.say("The plan repeats every %d periods from %s.", r.Cycle.Length, r.Cycle.From)
	case r.ValueBy != nil && !r.Truncated && r.ValueBy[0].Period.Number >= r.first()+len(r.Periods):
		r.sayValueBy(p) // neither the periods shown nor a cycle tell the reader what most of the value is made of
	}
}

// sayUnmoved is for a stopped linear program. A process bounds what its first decision can lose.
func (r Result) sayUnmoved(p *page) {
	switch {
	case r.Unmoved != nil:
		p.say("The decisions shown have not moved since stage %d (horizon %d). That is no proof: a longer horizon may move them.", r.Unmoved.Number, r.Unmoved.Horizon)
	case r.Kind == problem.KindLP && len(r.Periods) > 0 && !r.Truncated && !r.IsWhole:
		p.say("No later stage has borne out the decisions shown, and there is no proof of them.")
	}
}

func (r Result) sayValueBy(p *page) {
	if r.ValueBy == nil {
		return
	}
	parts := lo.Map(r.ValueBy, func(m result.Milestone, _ int) string { return fmt.Sprintf("%d%% by %s", m.Percent, m.Period) })
	p.say("Of its discounted costs, in absolute value, the plan incurs %s.", strings.Join(parts, ", "))
}

func (r Result) sayOptimum(p *page) {
	best, value := r.bestName(), figure(r.Value, valueDigits)
	switch {
	case r.Forecast:
		p.say("Optimal: the first decision is best whatever the unknown future holds.")
		r.sayBounds(p)
	case r.IsWhole && r.Gap() > exactGap:
		p.say("Optimal to the tolerance: the plan is worth %s%s.", r.worth(), r.spanText())
		r.sayBounds(p)
	case r.Truncated:
		p.say("Optimal: the %s over %s is %s.", best, diag.Count(r.Horizon, "period"), value)
		if r.hasChance() {
			r.sayBounds(p)
		}
	case r.Kind == problem.KindFinite:
		p.say("Optimal: the %s is %s.", best, value)
	case r.Average:
		p.say("Optimal: the %s per period in the long run is %s.", best, value)
		r.sayBounds(p)
		r.sayBias(p)
	default:
		p.say("Optimal: the %s over all periods is %s.", best, value)
		r.sayBounds(p)
	}
}

// worth is the plan's value, of which only bounds are known if it is rounded.
func (r Result) worth() string {
	if r.IsRounded() {
		return "about " + figure(r.Value, cellDigits)
	}
	return figure(r.Value, valueDigits)
}

func (r Result) sayBias(p *page) {
	if r.Average && isFinite(r.Bias) {
		p.say("Beyond that, the plan from the start comes to %s in all: its bias.", figure(r.Bias, valueDigits))
	}
}

// totalsTitle says how the lets are summed up.
func (r Result) totalsTitle() string {
	switch {
	case r.Average:
		return "Means per period"
	case r.Discount == 1:
		return "Totals"
	}
	return "Discounted totals"
}

// exactGap is the gap within which a plan in whole numbers is called the best.
const exactGap = 1e-8

func (r Result) spanText() string {
	switch {
	case r.Truncated:
		return " over " + diag.Count(r.Horizon, "period")
	case r.Kind == problem.KindFinite:
		return ""
	}
	return " over all periods"
}

func (r Result) sayBounds(p *page) {
	switch lower, upper := r.Lower, r.Upper; {
	case isFinite(r.Lower) && isFinite(r.Upper):
		p.say("Proved: %s <= optimum <= %s (gap %s).", boundFigure(lower, -1), boundFigure(upper, 1), gapFigure(r.Gap()))
	case isFinite(r.Lower):
		p.say("Proved: the optimum is at least %s. No upper bound is known.", boundFigure(lower, -1))
	case isFinite(r.Upper):
		p.say("Proved: the optimum is at most %s. No lower bound is known.", boundFigure(upper, 1))
	default:
		p.say("No bound is known.")
	}
	if r.Extendable {
		p.say(restsOnExtendable)
	}
	if r.Cut {
		p.say(restsOnCut)
	}
}

const (
	restsOnExtendable      = "That rests on your word that every truncation's plan can go on (--extendable)."
	boundsRestOnExtendable = "The bounds rest on the assumption that every truncation's plan can go on (--extendable)."
	arePerPeriod           = "The values are per period, in the long run."
	pricesAreFixed         = "The prices are those with the plan's whole numbers fixed, so they hold only for changes that leave those as they are."
	restsOnCut             = "The bounds leave out the rarest outcomes of a draw, which could matter; see the warning."
)

func sayConflict(p *page, e result.Conflict) {
	if e.Period.Number > 0 {
		p.say("Infeasible: no plan gets through %s.", e.Period)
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

// reportedName names the kth reported period.
func (r Result) reportedName(k int) string {
	return result.Period{Number: r.first() + k, Label: r.Periods[k]}.String()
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

func (r Result) sayLines(p *page, title string, lines Lines, most, digits int) {
	shown := lines
	if len(lines) > most {
		shown = slices.DeleteFunc(slices.Clone(lines), isZero)
	}
	zeros, hidden := len(lines)-len(shown), max(0, len(shown)-most)

	once, timed := grid{{title, ""}}, grid{{title}}
	for _, label := range r.Periods {
		timed[0] = append(timed[0], p.heading(label))
	}
	for _, line := range shown[:len(shown)-hidden] {
		row := append([]string{p.heading(line.Name)}, p.cellsOf(line, digits)...)
		if line.Once {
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

// tellingBoundPrices are those of the variables that press on a bound other than 0, such as a capacity.
func (r Result) tellingBoundPrices() (kept Lines) {
	for k, line := range r.BoundPrices {
		variable := r.Plan[len(r.Chance.Draws)+k]
		for t, price := range line.Values {
			if price != 0 && isFinite(price) && variable.Values[t] != 0 {
				kept = append(kept, line)
				break
			}
		}
	}
	return kept
}

func (p *page) cellsOf(line Line, digits int) []string {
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

func (r Result) sayEffort(p *page) {
	seconds := figure(r.Seconds, 2)
	if r.Chance.IsStored {
		p.say("Verified and simulated in %s s.", seconds)
		return
	}
	if r.hasChance() {
		p.say("%s, %s, %s s.", diag.Count(r.Stages, "round"), poolsText(r.Pools), seconds)
		return
	}
	pivots := diag.Count(r.Pivots, "pivot")
	if r.IsWhole {
		pivots = diag.Count(r.Nodes, "node") + ", " + pivots
	}
	if r.Kind == problem.KindFinite {
		p.say("%s, %s s.", pivots, seconds)
		return
	}
	if r.Horizon == 0 {
		p.say("%s, %s, %s s.", diag.Count(r.Stages, "stage"), pivots, seconds)
		return
	}
	p.say("Horizon %d, %s, %s, %s s.", r.Horizon, diag.Count(r.Stages, "stage"), pivots, seconds)
}
