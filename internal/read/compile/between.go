package compile

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// filledBetween fills the gaps between an entry's given periods, and ends it at the last of those.
func (p parameter) filledBetween(atoms []float64) []float64 {
	last := -1
	for k, atom := range atoms {
		if math.IsNaN(atom) {
			continue
		}
		for gap := last + 1; last >= 0 && gap < k; gap++ {
			if atoms[gap] = atoms[last]; p.Between == syntax.Hold {
				continue
			}
			if isCode(atom) || isCode(atoms[last]) || math.IsInf(atom-atoms[last], 0) {
				p.fail(p.Statement, "write: between hold", "%s has a text or an infinity, so there is no straight line between its values", p.name)
			}
			atoms[gap] += (atom - atoms[last]) * float64(gap-last) / float64(k-last)
		}
		last = k
	}
	return atoms[:max(last+1, 1)]
}

// countYears makes the earliest key of a list with gaps period 1, if it is a year.
func (l *listing) countYears(c *compiler) {
	var keys []int
	for _, e := range l.values {
		if list, ok := e.(*syntax.List); ok {
			for k := range list.Values {
				keys = append(keys, periodOf(c.top(), list, k))
			}
		}
	}
	if len(keys) > 0 && calendar.IsYear(slices.Min(keys)) {
		l.skipped = slices.Min(keys) - 1
		c.adoptCalendar(l.declaration, l.declaration.Name, &calendar.Calendar{Unit: calendar.Years, First: int64(l.skipped + 1), Step: 1})
	}
}
