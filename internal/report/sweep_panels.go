package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/webpage"
)

// valueName says what a row's value is, as in "minimum over 6 periods".
func (s *Sweep) valueName() string {
	name := bestName(s.Sense)
	if s.Conditions.Kind == problem.KindStochastic {
		name = "expected " + name
	}
	switch {
	case s.Conditions.Horizon > 0:
		name += " over " + diag.Count(s.Conditions.Horizon, "period")
	case s.Conditions.Average:
		name += " per period"
	case s.Conditions.Forecast:
		name += " for the middle future"
	}
	if len(s.Conditions.Rules) > 0 {
		name += " under " + lo.Ternary(len(s.Conditions.Rules) == 1, "the rule", "the rules")
	}
	return name
}

// conditionNotes say what all the values are of.
func (s *Sweep) conditionNotes() (notes []string) {
	if horizon := s.Conditions.Horizon; horizon > 0 {
		notes = append(notes, fmt.Sprintf("Each plan is cut off after %s, and nothing later counts. These are not values over all periods.", diag.Count(horizon, "period")))
	}
	if s.Conditions.Average {
		notes = append(notes, arePerPeriod)
	}
	if rules := s.Conditions.Rules; len(rules) > 0 {
		notes = append(notes, "Each plan obeys "+strings.Join(rules, " and ")+".")
	}
	if s.Conditions.Forecast {
		notes = append(notes, "The future is not known. Each value is for the middle of each unknown range, and only its bounds hold whatever comes.")
	}
	return notes
}

// caveats are what the values rest on, and leave out.
func (s *Sweep) caveats() []string {
	notes := s.conditionNotes()
	assumes := func(name string) bool {
		return slices.ContainsFunc(s.Rows, func(row SweepRow) bool { return slices.Contains(row.Assumptions, name) })
	}
	if assumes(result.AssumesExtendable) {
		notes = append(notes, boundsRestOnExtendable)
	}
	if assumes(result.AssumesCut) {
		notes = append(notes, restsOnCut)
	}
	return notes
}

func (s *Sweep) panels() []webpage.Panel {
	overview := webpage.Panel{Title: "No row is optimal", Notes: append([]string{s.Summary() + "."}, s.caveats()...)}
	values := slices.DeleteFunc(s.provedValues(), math.IsNaN)
	if len(values) == 0 {
		return []webpage.Panel{overview}
	}
	overview.Title, overview.Figures = "The "+s.valueName()+" ranges", []webpage.Fact{
		{Name: "from", Value: short(numberAtom(slices.Min(values)), cellDigits)}, {Name: "to", Value: short(numberAtom(slices.Max(values)), cellDigits)},
	}
	var choice webpage.Panel
	if contests := s.contests(); len(contests) > 1 {
		choice = s.discountsPanel(contests)
	} else {
		choice, overview.Details = winnerPanel(contests[0]), discountFacts(contests[0].best.Discount)
	}
	if len(s.Rows) < s.Combinations || slices.ContainsFunc(s.Rows, func(row SweepRow) bool { return row.Status == result.Stopped.String() }) {
		choice.Notes = append(choice.Notes, "One that was stopped, or has not been run, may be better.")
	}
	return []webpage.Panel{choice, overview}
}

// A contest is the optimal rows of one discount. Values under different discounts measure different things.
type contest struct {
	discount string
	rows     []SweepRow
	best     SweepRow // the first whose value is best
}

func (s *Sweep) contests() []contest {
	optimal := lo.Filter(s.Rows, func(row SweepRow, _ int) bool { return isFinite(row.provedValue()) })
	isRecorded := lo.EveryBy(optimal, func(row SweepRow) bool { return row.Discount > 0 })
	discountOf := func(row SweepRow) string {
		if isRecorded {
			return figure(row.Discount, valueDigits)
		}
		return short(row.Set.Values([]string{"discount"})[0], valueDigits)
	}
	isBetter := func(a, b SweepRow) bool {
		return a.Value != b.Value && (a.Value > b.Value) == (s.Sense == problem.Maximize.String())
	}
	return lo.Map(lo.PartitionBy(optimal, discountOf), func(rows []SweepRow, _ int) contest {
		return contest{discountOf(rows[0]), rows, lo.MaxBy(rows, isBetter)}
	})
}

// doubts name the rows that the bounds cannot tell from the best.
func (c contest) doubts() []string {
	rivals := lo.FilterMap(c.rows, func(row SweepRow, _ int) (string, bool) {
		isOpen := row.hasOpenBounds() || c.best.hasOpenBounds()
		return strconv.Itoa(row.Number), row.Number != c.best.Number && isOpen && row.Lower <= c.best.Upper && c.best.Lower <= row.Upper
	})
	if len(rivals) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("Row %d is not proved best: its bounds overlap those of %s %s.", c.best.Number, lo.Ternary(len(rivals) == 1, "row", "rows"), some(rivals))}
}

func winnerPanel(c contest) webpage.Panel {
	best := c.best
	panel := webpage.Panel{
		Title: fmt.Sprintf("Best combination: row %d", best.Number), Figures: headlineFacts(best.Set, ""), Details: headlineFacts(best.First, "first "), Notes: c.doubts(),
	}
	if best.Scenario != "" {
		panel.Figures = slices.Insert(panel.Figures, 0, webpage.Fact{Name: "scenario", Value: best.Scenario})
	}
	if best.hasOpenBounds() {
		panel.Details = append(panel.Details, boundFacts(float64(best.Lower), float64(best.Upper), headlineDigits)...)
	}
	return panel
}

func headlineFacts(record Record, prefix string) []webpage.Fact {
	return lo.Map(record[:min(len(record), mostHeadlines)], func(field result.Field, _ int) webpage.Fact {
		return webpage.Fact{Name: prefix + field.Name, Value: short(field.Value, cellDigits)}
	})
}

// discountsPanel names the best row of each discount, where there is a choice, and none of them all.
func (s *Sweep) discountsPanel(contests []contest) webpage.Panel {
	panel := webpage.Panel{
		Title: "No winner across discounts",
		Notes: []string{"A discount says how much the future counts, so values under different discounts cannot be ranked."},
	}
	if lo.EveryBy(contests, func(c contest) bool { return len(c.rows) == 1 }) {
		return panel
	}
	panel.Table = &webpage.Table{Header: []string{"discount", "best at that discount", "value"}, Note: cutNote(mostOpenRows, len(contests), "discounts")}
	for _, c := range contests[:min(len(contests), mostOpenRows)] {
		choice := c.best
		choice.Set = lo.Reject(choice.Set, func(field result.Field, _ int) bool { return field.Name == "discount" })
		panel.Table.Rows = append(panel.Table.Rows, webpage.Row{Cells: []string{c.discount, choice.settings(), short(numberAtom(float64(choice.Value)), cellDigits)}})
		panel.Notes = append(panel.Notes, c.doubts()...)
	}
	return panel
}

// settings spells what makes the row, as in "capacity = 130 and stock = 0".
func (row *SweepRow) settings() string {
	if row.Scenario != "" && len(row.Set) > 0 {
		return row.Scenario + ": " + result.Record(row.Set).String()
	}
	return row.Scenario + result.Record(row.Set).String()
}
