package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/reason"
	"github.com/shadowlp/shadowlp/internal/report/webpage"
)

// MostCyclePeriods is how far a page goes on, to show a whole cycle.
const MostCyclePeriods = 520

// WriteHTML writes the result as a page: today's decision and the bounds first, then the charts.
func (r Result) WriteHTML(w io.Writer) error {
	shown := r.throughCycle()
	doc := webpage.Page{
		Title: r.Title, Kind: r.kindName(), Status: r.Status.String(), Flags: r.Flags, Warnings: r.Warnings,
		Panels: r.panels(), Footer: sentences(r.sayEffort),
		Sections: []webpage.Section{
			shown.planSection(), shown.policySection(), shown.priceSection(), shown.boundPriceSection(), r.totalSection(), r.stageSection(),
		},
	}
	if plan := &doc.Sections[0]; r.WholeCycle != nil && r.Kind == problem.KindLP {
		plan.Notes = append(plan.Notes, fmt.Sprintf(
			"The periods after %s complete the cycle. They are part of the plan that the bounds are for, but were not checked one by one.", r.Periods[len(r.Periods)-1]))
	}
	return doc.Write(w)
}

func (r Result) throughCycle() Result { return Result{cmp.Or(r.WholeCycle, r.Result)} }

func (r Result) kindName() string {
	name := "linear program"
	if r.Kind == problem.KindProcess {
		name = "decision process"
	} else if r.hasChance() {
		name += " with chance"
	}
	switch {
	case r.Truncated:
		return "Truncated " + name
	case r.Kind == problem.KindFinite:
		return "Finite " + name
	}
	return "Endless " + name
}

// sentences collects what the text for a terminal says, so that a page says the same.
func sentences(say func(p *page)) []string {
	p := &page{width: math.MaxInt}
	say(p)
	return strings.FieldsFunc(p.String(), func(r rune) bool { return r == '\n' })
}

func (r Result) panels() []webpage.Panel {
	switch {
	case r.hasNoOptimum():
		return []webpage.Panel{{Title: "There is no optimum", Notes: sentences(r.sayAnswer)}}
	case r.Decision != nil:
		return []webpage.Panel{r.actionPanel(), r.boundsPanel()}
	case len(r.Plan) > 0:
		return []webpage.Panel{r.firstPeriodPanel(), r.boundsPanel()}
	}
	return []webpage.Panel{r.boundsPanel()}
}

func (r Result) decisionTitle() string {
	if len(r.Periods) == 0 {
		return "Decision"
	}
	return "Decision for " + r.reportedName(0)
}

// mostHeadlines is the most values of the first period that head a page.
const mostHeadlines = 6

func (r Result) firstPeriodPanel() webpage.Panel {
	panel := webpage.Panel{Title: r.decisionTitle()}
	lines := r.Plan[len(r.Chance.Draws):]
	decided := len(lines)
	if len(lines) > mostHeadlines {
		lines = slices.DeleteFunc(slices.Clone(lines), func(line Line) bool { return cellsUpTo(line, 1)[0] == "0" })
	}
	shown := lines[:min(len(lines), mostHeadlines)]
	for _, line := range shown {
		panel.Figures = append(panel.Figures, webpage.Fact{Name: line.Name, Value: cellsUpTo(line, 1)[0], Starred: line.IsTiedAt(0)})
	}
	switch {
	case len(shown) < len(lines):
		panel.Notes = []string{fmt.Sprintf("… and %d more in the plan below.", len(lines)-len(shown))}
	case len(shown) == 0:
		panel.Notes = []string{"Every value is 0."}
	case len(shown) < decided:
		panel.Notes = []string{"The rest are 0."}
	}
	if slices.ContainsFunc(shown, func(line Line) bool { return line.IsTiedAt(0) }) {
		panel.Notes = append(panel.Notes, "* Another value may be as good.")
	}
	panel.Notes = append(panel.Notes, sentences(r.saySimulation)...)
	if r.awaitsDraws() {
		panel.Notes = append(panel.Notes, "The first period depends on its draws, so these are means, and not yet today's decision.")
	}
	if r.Tentative {
		panel.Notes = append(panel.Notes, "This is a first guess: the plan is not known to go on forever.")
	} else if r.Status == result.Stopped {
		panel.Notes = append(panel.Notes, "This is the best plan so far. It is not proved optimal.")
	}
	if r.Status == result.Stopped {
		panel.Notes = append(panel.Notes, sentences(r.sayUnmoved)...)
	}
	return panel
}

func (r Result) actionPanel() webpage.Panel {
	panel := webpage.Panel{Title: r.decisionTitle()}
	for _, field := range r.Decision.Action {
		panel.Figures = append(panel.Figures, webpage.Fact{Name: field.Name, Value: field.Value.String()})
	}
	if start := r.startState(); start != nil {
		panel.Title += ", at " + result.Named(r.Policy.StateNames, start).String()
	}
	panel.Notes = sentences(r.sayFirstAction)
	return panel
}

// bestName is "minimum" or "maximum".
func bestName(sense string) string {
	if sense == problem.Maximize.String() {
		return "maximum"
	}
	return "minimum"
}

func (r Result) boundsPanel() webpage.Panel {
	panel := webpage.Panel{Title: "The " + r.bestName()}
	isExact := r.Truncated || r.Kind == problem.KindFinite
	switch {
	case r.Truncated:
		panel.Title += " over " + diag.Count(r.Horizon, "period")
	case r.Average:
		panel.Title += " per period, in the long run"
	case !isExact:
		panel.Title += " over all periods"
	}
	value := webpage.Fact{Value: grouped(figure(r.Value, headlineDigits))}
	if r.IsRounded() {
		value.Value = "about " + grouped(figure(r.Value, cellDigits))
	}
	switch stopped := r.Status == result.Stopped; {
	case r.Forecast:
		panel.Figures, panel.Notes = r.boundFacts(headlineDigits)[:2], []string{"These bounds hold whatever the unknown future brings."}
		panel.Details = r.boundFacts(valueDigits)[2:]
	case stopped:
		panel.Figures = r.boundFacts(headlineDigits)[:2]
		if isFinite(r.Value) && !r.Tentative && !r.hasChance() {
			value.Name = "best plan so far"
			panel.Details = append(panel.Details, value)
		}
		panel.Details = append(panel.Details, r.boundFacts(valueDigits)[2:]...)
	case isExact && !r.hasChance():
		panel.Figures = []webpage.Fact{value}
	default:
		panel.Figures, panel.Details = []webpage.Fact{value}, r.boundFacts(valueDigits)
	}
	panel.Details = append(panel.Details, discountFacts(r.Discount)...)
	if r.Status == result.Stopped {
		panel.Notes = append(panel.Notes, "Stopped: "+reason.Command.Text(r.Reason)+".")
	}
	if r.Extendable {
		panel.Notes = append(panel.Notes, boundsRestOnExtendable)
	}
	if r.Cut {
		panel.Notes = append(panel.Notes, restsOnCut)
	}
	panel.Notes = slices.Concat(panel.Notes, sentences(r.sayBias), sentences(r.sayEstimate), sentences(r.sayValueBy))
	return panel
}

// boundFacts are the two bounds, and their gap if both are known.
func (r Result) boundFacts(digits int) []webpage.Fact {
	facts := boundFacts(r.Lower, r.Upper, digits)
	if isFinite(r.Gap()) {
		facts = append(facts, webpage.Fact{Name: "relative gap", Value: gapFigure(r.Gap())})
	}
	return facts
}

func boundFacts(lower, upper float64, digits int) []webpage.Fact {
	return []webpage.Fact{{Name: "proved at least", Value: shownBound(lower, -1, digits)}, {Name: "proved at most", Value: shownBound(upper, 1, digits)}}
}

// discountFacts go beside a value, which means little without them. A problem with no periods has none.
func discountFacts(discount float64) []webpage.Fact {
	if discount == 0 {
		return nil
	}
	return []webpage.Fact{{Name: "discount per period", Value: figure(discount, valueDigits)}}
}

func shownBound(bound float64, direction float64, digits int) string {
	if !isFinite(bound) {
		return "not known"
	}
	return grouped(outward(bound, direction, digits))
}
