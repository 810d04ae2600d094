package table

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
)

// Months, quarters and the like come round again, so their numbers need not rise with time.

// turns lists, by the unit that a header names, the numbers after which a count begins again, and with which.
var turns = map[calendar.Unit][][2]int64{
	calendar.Quarters: {{4, 1}},
	calendar.Months:   {{12, 1}},
	calendar.Weeks:    {{52, 1}, {53, 1}},
	calendar.Days:     {{7, 1}, {6, 0}, {28, 1}, {29, 1}, {30, 1}, {31, 1}, {365, 1}, {366, 1}},
	calendar.Seconds:  {{24, 1}, {23, 0}},
}

// turnOf finds where numbers that rise by one begin again, as their header's unit does. Under no known header
// they may be months. It returns the place of the last such turn, or 0 if they do not run like that.
func turnOf(numbers []int64, header string) (at int) {
	u, isKnown := periodWord(header)
	if !isKnown {
		u = calendar.Months
	}
	for i := 1; i < len(numbers); i++ {
		switch {
		case slices.Contains(turns[u], [2]int64{numbers[i-1], numbers[i]}):
			at = i
		case numbers[i] != numbers[i-1]+1:
			return 0
		}
	}
	return at
}

// followTurn keeps the file's order for counts that begin again on the way, as the months of a water year do.
func (l *timeline) followTurn(header string) {
	at := turnOf(l.ticks, header)
	if at == 0 || l.ticks[len(l.ticks)-1] >= l.ticks[0] {
		return
	}
	l.warnAt(l.labels[at], "%s follows %s, so period 1 is %s, as in the file; to order the periods by their numbers, as earlier releases did, head them with t",
		l.labels[at].text, l.labels[at-1].text, l.labels[0].text)
	first := int64(1)
	if l.named = l.ticks[at-1] != 12; !l.named {
		l.unit, first = calendar.MonthNames, l.ticks[0]-1
	}
	for i := range l.ticks {
		l.ticks[i] = first + int64(i)
	}
}

// comesRound reports whether a column runs through its labels again and again: names such as those
// of weekdays, or numbers that begin again as their unit does. It says no more than the order of the rows.
func (r *reader) comesRound(c *Column) bool {
	var numbers []int64
	for i, row := range r.body {
		cell := row.cell(c.index)
		if cell.text != c.labels()[i%len(c.labels())].text {
			return false
		}
		n, _ := wholeNumber(cell)
		numbers = append(numbers, int64(n))
	}
	return len(r.body) > len(c.labels()) && (c.kind == textKind || turnOf(numbers, c.header.text) > 0)
}

// refuseFiscalYears fails if, among the dates of one year, the months or quarters run past its end.
func (r *reader) refuseFiscalYears(labels []field) {
	type year struct {
		numbers []int64
		labels  []field
	}
	var years []*year
	byNumber, unit := map[int]*year{}, ""
	unitNames := map[calendar.Unit]string{calendar.Quarters: "quarter", calendar.Months: "month"}
	for _, f := range labels {
		d, _ := calendar.Parse(f.text, calendar.DayFirst)
		if unit = unitNames[d.Unit]; unit == "" {
			return
		}
		y := byNumber[d.Wall.Year()]
		if y == nil {
			y = &year{}
			byNumber[d.Wall.Year()], years = y, append(years, y)
		}
		y.numbers, y.labels = append(y.numbers, d.Tick(d.Unit)%turns[d.Unit][0][0]+1), append(y.labels, f)
	}
	for _, y := range years {
		if at := turnOf(y.numbers, unit); at > 0 {
			r.failAt(y.labels[at], "give each period a row with its date, or with its calendar year",
				"the %ss run past December, so their year could be the one in which they begin or the one in which they end", unit)
		}
	}
}
