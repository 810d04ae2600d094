package calendar

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// Calls reports whether a text is the label of period t, as it is or as a spreadsheet respells it.
func (c *Calendar) Calls(t int, text string) bool {
	return charset.Fold(strings.TrimPrefix(text, "'")) == charset.Fold(c.Label(t)) || slices.Contains(c.readings(text), t)
}

// lookBack is how many years before period 1 a year of two digits may lie.
const lookBack = 10

func (c *Calendar) firstYear() int {
	first, _ := Parse(c.Label(1), DayFirst)
	return first.Wall.Year()
}

// readings lists the periods that a date can stand for. They may lie before period 1.
func (c *Calendar) readings(text string) (periods []int) {
	for _, o := range Orders {
		d, ok := Parse(text, o)
		if !ok || !c.Dated() {
			continue
		}
		if !strings.ContainsAny(text, "zZ+") {
			d.Offset = c.Offset
		}
		if t, ok := c.periodAt(d.From(c.firstYear() - lookBack).Tick(c.Unit)); ok && !slices.Contains(periods, t) {
			periods = append(periods, t)
		}
	}
	return periods
}

// Periods lists the periods that a typed text can mean. A number is the period of that number, unless
// it is a year of the calendar; where periods are parts of a year, it can be both.
func (c *Calendar) Periods(text string) []int {
	if n, err := strconv.Atoi(text); err == nil {
		switch asYear := c.readings(text); {
		case !IsYear(n) || c.Unit > Weeks || len(asYear) == 0:
			return []int{n}
		case c.Unit == Years:
			return asYear
		default:
			return append(asYear, n)
		}
	}
	for t := 1; t <= max(len(c.Names), 12) && !c.Dated(); t++ {
		if c.Calls(t, text) || c.Unit == MonthNames && MonthOf(text) == MonthOf(c.Label(t)) {
			return []int{t}
		}
	}
	if n := len(c.Names); n > 0 {
		if later, ok := strings.CutPrefix(charset.Fold(text), charset.Fold(c.Names[n-1])+"+"); ok && atoi(later) > 0 {
			return []int{n + atoi(later)}
		}
	}
	return c.readings(text)
}

// Find returns the one period, from 1 to last, that a flag's text means. The calendar is nil if there are no labels.
func (c *Calendar) Find(flag, text string, last int) (int, error) {
	var periods []int
	text, hint := strings.TrimSpace(text), "give the number of a period, from 1; the model's data have no labels"
	if c != nil {
		periods, hint = c.Periods(text), fmt.Sprintf("give the number of a period, from 1, or a label such as %s", c.Label(2))
	} else if n, err := strconv.Atoi(text); err == nil {
		periods = []int{n}
	}
	var fault string
	switch {
	case len(periods) == 0:
		fault = "no period is called that"
	case len(periods) > 1:
		fault = "that can mean more than one period"
	case periods[0] < 1:
		fault = "that lies before the first period"
	case periods[0] > last:
		fault = fmt.Sprintf("that lies beyond period %d", last)
	default:
		return periods[0], nil
	}
	return 0, &diag.Error{Msg: fmt.Sprintf("%s %s: %s", flag, text, fault), Hint: hint}
}
