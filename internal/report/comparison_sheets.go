package report

import (
	"io"
	"math"
	"slices"
)

// A linePair is one line in both plans of a comparison. The rival's has no values if it has no plan.
type linePair struct{ best, rival Line }

func pairUp(best, rival Lines) []linePair {
	byName := make(map[string]Line, len(rival))
	for _, line := range rival {
		byName[line.Name] = line
	}
	pairs := make([]linePair, len(best))
	for k, line := range best {
		pairs[k] = linePair{line, byName[line.Name]}
	}
	return pairs
}

func (c Comparison) plans() []linePair {
	if c.Rival == nil {
		return pairUp(c.Best.Plan, nil)
	}
	return pairUp(c.Best.Plan, c.Rival.Plan)
}

func (c Comparison) prices() []linePair {
	if c.Rival == nil {
		return pairUp(c.Best.Prices, nil)
	}
	return pairUp(c.Best.Prices, c.Rival.Prices)
}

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

// WriteCSV writes the two plans, with the rival's column of each line after the best one's.
func (c Comparison) WriteCSV(w io.Writer) error { return c.sideBySide("plans", c.plans()).writeCSV(w) }

// WriteXLSX writes the comparison as a workbook.
func (c Comparison) WriteXLSX(w io.Writer) error {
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
	facts.add("first difference", optionalAtom(c.FirstDifference))
	if c.State != nil {
		facts.addText("state", c.State.String())
	}
	facts.addText("verdict", c.verdict()...)
	facts.addText("warning", c.Warnings...)

	var differences [][]Atom
	for _, d := range c.Differences {
		differences = append(differences, []Atom{textAtom(d.Name), d.Best, d.Rival})
	}
	sheets := []sheet{
		facts.sheet(),
		{name: "differences", header: []string{"name", "best", "rival"}, keys: 1, rows: slices.Values(differences)},
		c.sideBySide("plans", c.plans()),
	}
	if len(c.Best.Prices) > 0 {
		sheets = append(sheets, c.sideBySide("prices", c.prices()))
	}
	return excelLimits.write(w, sheets)
}

// optionalAtom is empty for 0.
func optionalAtom(n int) Atom {
	if n == 0 {
		return numberAtom(math.NaN())
	}
	return numberAtom(n)
}
