package table

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// keep cuts a stretch out of the sorted ticks.
func (l *timeline) keep(ticks []int64, stretch *Stretch) []int64 {
	if stretch == nil {
		return ticks
	}
	isYearOf := func(c Cell) bool { return c.IsNumber && l.dates != nil && calendar.IsYear(int(c.Number)) }
	// Among many days or hours 2016 may also be a position. It is a year if both ends can be.
	byYear := isYearOf(stretch.First) && isYearOf(stretch.Last)
	var ends [2]int
	for i, c := range []Cell{stretch.First, stretch.Last} {
		first, last := l.find(ticks, c, byYear)
		if first < 0 {
			l.outside(ticks, c)
		}
		ends[i] = []int{first, last}[i]
	}
	if ends[0] > ends[1] {
		l.fail("name the earlier period first", "rows %s..%s runs backwards", stretch.First, stretch.Last)
	}
	return ticks[ends[0] : ends[1]+1]
}

// find gives the first and the last position that one end of a stretch covers, or -1.
func (l *timeline) find(ticks []int64, c Cell, byYear bool) (first, last int) {
	text := c.Text
	if c.IsNumber {
		if c.Number != math.Trunc(c.Number) || c.Number < 1 || (!byYear && c.Number > float64(len(ticks))) {
			return -1, -1
		}
		if !byYear {
			return int(c.Number) - 1, int(c.Number) - 1
		}
		text = c.String()
	}
	span, isSpan := calendar.Parse(text, l.order)
	if l.dates != nil {
		span = span.From(l.dates[l.label(ticks[0])].Wall.Year())
	}
	name, month := charset.Fold(text), calendar.MonthOf(text)
	first, last = len(ticks), -1
	for i, f := range l.labels {
		covered := charset.Fold(f.text) == name || (l.unit == calendar.MonthNames && int(l.ticks[i]%12)+1 == month)
		if isSpan && l.dates != nil {
			covered = l.dates[i].Within(span)
		}
		if covered {
			at, _ := slices.BinarySearch(ticks, l.ticks[i])
			first, last = min(first, at), max(last, at)
		}
	}
	return min(first, last), last
}

func (l *timeline) outside(ticks []int64, c Cell) {
	first, last := l.labels[l.label(ticks[0])], l.labels[l.label(ticks[len(ticks)-1])]
	l.fail("rows takes two positions from 1, two years, or two labels in quotes",
		"rows asks for %s, but the file has %d periods, from %s to %s",
		c, len(ticks), first.text, last.text)
}
