package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
)

// A datePart says how to spell one field of a date that is split over several.
type datePart struct {
	prefix   string // "Q" or "W", before a bare number
	isHour   bool   // a bare number is an hour
	fromHour int    // the number of the day's first hour
}

func newDatePart(u calendar.Unit, labels []field) datePart {
	p := datePart{prefix: map[calendar.Unit]string{calendar.Quarters: "Q", calendar.Weeks: "W"}[u], isHour: u == calendar.Seconds}
	if !slices.ContainsFunc(labels, func(f field) bool { n, ok := wholeNumber(f); return ok && n == 0 }) {
		p.fromHour = 1
	}
	return p
}

func (p datePart) spell(f field) string {
	n, ok := wholeNumber(f)
	switch {
	case !ok:
		return f.text
	case p.isHour:
		return strconv.Itoa(n-p.fromHour) + ":00"
	}
	return p.prefix + strconv.Itoa(n)
}

// labeller returns the function that labels the period of a row's cell in a value column. Nested
// periods keep the spelling of their parts.
func (l *layout) labeller(isNested bool) func(r row, value *Column) field {
	parts := make([]datePart, len(l.periods))
	for i, c := range l.periods {
		if u, _ := periodWord(c.header.text); !isNested {
			parts[i] = newDatePart(u, c.labels())
		}
	}
	var headers []field
	for _, c := range l.values {
		headers = append(headers, c.header)
	}
	headerPart := newDatePart(map[int]calendar.Unit{4: calendar.Quarters, 24: calendar.Seconds}[len(headers)], headers)
	return func(r row, value *Column) field {
		switch {
		case l.spread != spreadPeriods && len(parts) == 1:
			return r.cell(l.periods[0].index)
		case len(parts) == 0:
			return value.header
		}
		var texts []string
		for i, c := range l.periods {
			texts = append(texts, parts[i].spell(r.cell(c.index)))
		}
		if n, _ := wholeNumber(value.header); l.spread == spreadPeriods && calendar.IsYear(n) {
			texts = []string{strconv.Itoa(n), texts[0]}
		} else if l.spread == spreadPeriods {
			texts = append(texts, headerPart.spell(value.header))
		}
		return field{text: strings.Join(texts, " "), at: r.cell(l.periods[0].index).at, kind: dateKind}
	}
}
