package table

import (
	"slices"
	"strconv"
	"strings"
)

// calls reports whether a text is the label of period t, as it is or as a spreadsheet respells it.
func (c *Calendar) calls(t int, text string) bool {
	return fold(strings.TrimPrefix(text, "'")) == fold(c.Label(t)) || slices.Contains(c.readings(text), t)
}

// readings lists the periods that a date can stand for. They may lie before period 1.
func (c *Calendar) readings(text string) (periods []int) {
	for _, o := range []order{dayFirst, monthFirst, yearFirst} {
		d, ok := parseDate(text, o)
		if !ok || !c.Dated() {
			continue
		}
		if !strings.ContainsAny(text, "zZ+") {
			d.offset = c.offset
		}
		if ticks := d.tick(c.unit) - c.first; ticks%c.step == 0 && !slices.Contains(periods, int(ticks/c.step)+1) {
			periods = append(periods, int(ticks/c.step)+1)
		}
	}
	return periods
}

// Periods lists the periods that a typed text can mean. A number is the period of that number, unless
// it is a year of the calendar; where periods are parts of a year, it can be both.
func (c *Calendar) Periods(text string) []int {
	if n, err := strconv.Atoi(text); err == nil {
		switch asYear := c.readings(text); {
		case !isYear(n) || c.unit > weeks || len(asYear) == 0:
			return []int{n}
		case c.unit == years:
			return asYear
		default:
			return append(asYear, n)
		}
	}
	for t := 1; t <= max(len(c.names), 12) && !c.Dated(); t++ {
		if c.calls(t, text) || c.unit == monthNames && monthOf(field{text: text}) == monthOf(field{text: c.Label(t)}) {
			return []int{t}
		}
	}
	if n := len(c.names); n > 0 {
		if later, ok := strings.CutPrefix(fold(text), fold(c.names[n-1])+"+"); ok && atoi(later) > 0 {
			return []int{n + atoi(later)}
		}
	}
	return c.readings(text)
}
