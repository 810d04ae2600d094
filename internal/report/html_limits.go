package report

import (
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/webpage"
)

func (r Result) boundPriceSection() webpage.Section {
	lines := r.limitLines()
	section := r.lineSection("Bound prices", lines, nil)
	section.Notes = slices.Insert(section.Notes, 0, "For each limit that holds the plan back, what raising it by one unit comes to"+r.inOwnMoney())
	if lines.IsRandom() {
		section.Notes = append(section.Notes, fanNote)
	}
	return section
}

// limitLines names each line by its limit and its effect, as in "make <= 130: raising it saves".
// The upper and the lower bounds of a family of variables are two families.
func (r Result) limitLines() (lines Lines) {
	type side struct {
		family  string
		isUpper bool
	}
	for _, limits := range lo.PartitionBy(r.Limits, func(limit result.Limit) side { return side{limit.Family, limit.IsUpper} }) {
		var levels problem.Range
		for _, limit := range limits {
			levels.Join(limit.Levels)
		}
		for _, limit := range limits {
			line := limit.Line
			line.Name, line.Family = r.limitName(limit.Name, limit.IsUpper, limit.Levels), r.limitName(limit.Family, limit.IsUpper, levels)
			lines = append(lines, line)
		}
	}
	return lines
}

func (r Result) limitName(variable string, isUpper bool, levels problem.Range) string {
	least, greatest := levels.Ends()
	level := plain(least)
	if last := plain(greatest); last != level {
		level = "a limit of " + level + " to " + last
	}
	switch {
	case !isUpper:
		return variable + " >= " + level + ": raising it costs"
	case r.Sense == problem.Maximize:
		return variable + " <= " + level + ": raising it earns"
	}
	return variable + " <= " + level + ": raising it saves"
}
