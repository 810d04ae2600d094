package report

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A linePair is one line in both plans of a comparison. The rival's has no values if it has no plan.
type linePair struct{ best, rival Line }

func pairUp(best, rival Lines) []linePair {
	byName := lo.KeyBy(rival, func(line Line) string { return line.Name })
	return lo.Map(best, func(line Line, _ int) linePair { return linePair{line, byName[line.Name]} })
}

func (c Comparison) plans() []linePair { return pairUp(c.Best.Plan, lo.FromPtr(c.Rival).Plan) }

func (c Comparison) prices() []linePair { return pairUp(c.Best.Prices, lo.FromPtr(c.Rival).Prices) }

// named returns the two lines with an ending on each one's name.
func (pair linePair) named(bestEnding, rivalEnding string) (best, rival Line) {
	best, rival = pair.best, pair.rival
	best.Name, rival.Name = best.Name+bestEnding, best.Name+rivalEnding
	return best, rival
}

func (c Comparison) sideBySide(name string, pairs []linePair) sheet {
	var lines Lines
	for _, pair := range pairs {
		best, rival := pair.named(" best", " rival")
		lines = append(lines, best, rival)
	}
	return c.best().lineSheet(name, lines)
}

// HasRows reports whether the CSV file holds any plan.
func (c Comparison) HasRows() bool { return c.best().HasRows() }

// WriteCSV writes the two plans, with the rival's column of each line after the best one's.
func (c Comparison) WriteCSV(w io.Writer) error { return c.sideBySide("plans", c.plans()).writeCSV(w) }

// WriteXLSX writes the comparison as a workbook.
func (c Comparison) WriteXLSX(w io.Writer, scratch string) error {
	var facts factList
	facts.addText("model", c.Best.Title)
	facts.addText("flag", c.Best.Flags...)
	facts.addText("rule", c.Rules...)
	if c.Horizon > 0 {
		facts.add("horizon", numberAtom(c.Horizon))
	}
	facts.addText("status", c.Status().String())
	facts.add("optimum", numberAtom(c.Best.Value))
	facts.add("cost", numberAtom(c.Cost))
	if c.OnMeans {
		facts.add("standard error of the cost", numberAtom(c.CostError))
	}
	facts.add("first difference", numberAtom(cmp.Or(float64(c.FirstDifference), math.NaN())))
	if c.State != nil {
		facts.addText("state", c.State.String())
	}
	facts.addText("verdict", c.verdict()...)
	facts.addText("warning", c.Warnings...)

	sheets := []sheet{
		facts.sheet(),
		{name: "differences", header: differenceHeader, keys: 1, rows: slices.Values(c.differenceRows())},
		c.sideBySide("plans", c.plans()),
	}
	if len(c.Best.Prices) > 0 {
		sheets = append(sheets, c.sideBySide("prices", c.prices()))
	}
	return excelLimits.write(w, scratch, sheets)
}

var differenceHeader = []string{"name", "best", "rival"}

func (c Comparison) differenceRows() [][]Atom {
	return lo.Map(c.Differences, func(d result.Difference, _ int) []Atom { return []Atom{textAtom(d.Name), d.Best, d.Rival} })
}
