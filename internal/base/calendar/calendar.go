// Package calendar reads dates as people write them, and labels periods with them.
package calendar

import (
	"fmt"
	"strconv"
	"time"
)

// A Calendar labels the periods t = 1, 2, …, also past the end of the file that it came from.
type Calendar struct {
	Names       []string // the file's own labels, if they are neither counts nor dates
	Unit        Unit
	First, Step int64 // period t is at the tick First + (t-1)·Step, unless days are off
	Offset      int   // of the clock in which times are shown, in seconds east of UTC

	off   daysOff
	outer *Calendar // if the ticks count the parts of its periods
	parts []string
}

// Nested labels periods that are the named parts of longer ones, as in "2030 wet". The ticks count
// parts from the start of the outer period 1, and so many periods are the file's own.
func Nested(outer *Calendar, parts []string, first int64, count int) *Calendar {
	c := &Calendar{First: first, Step: 1, outer: outer, parts: parts}
	for t := 1; t <= count; t++ {
		c.Names = append(c.Names, c.Spell(c.Tick(t)))
	}
	return c
}

// Dated reports whether the labels are years, dates or times.
func (c *Calendar) Dated() bool { return c.Unit >= Years }

// BeginsApart reports whether two calendars are known to begin on different dates, or in different
// months. Counts and other labels cannot tell.
func (c *Calendar) BeginsApart(other *Calendar) bool {
	if !c.Dated() || !other.Dated() {
		return c.Unit == MonthNames && other.Unit == MonthNames && c.Label(1) != other.Label(1)
	}
	a, _ := Parse(c.Label(1), DayFirst)
	b, _ := Parse(other.Label(1), DayFirst)
	return !a.Wall.Equal(b.Wall)
}

// Label names the period t ≥ 1. Whatever the file's spelling, dates come as 2026, 2026-Q1, 2026-01,
// 2026-W05, 2026-01-31 or 2026-01-31 13:00. Labels that cannot be continued go on as "last+1".
func (c *Calendar) Label(t int) string {
	switch n := len(c.Names); {
	case n == 0, c.outer != nil:
		return c.Spell(c.Tick(t))
	case t <= n:
		return c.Names[t-1]
	default:
		return c.Names[n-1] + "+" + strconv.Itoa(t-n)
	}
}

// Spell names the period at a tick.
func (c *Calendar) Spell(tick int64) string {
	if c.outer != nil {
		return c.outer.Label(int(tick)/len(c.parts)+1) + " " + c.parts[int(tick)%len(c.parts)]
	}
	switch c.Unit {
	case MonthNames:
		return time.Month(tick%12 + 1).String()[:3]
	case Quarters:
		return fmt.Sprintf("%d-Q%d", tick/4, tick%4+1)
	case Months:
		return fmt.Sprintf("%d-%02d", tick/12, tick%12+1)
	case Weeks:
		year, week := time.Unix(tick*secondsPerDay, 0).UTC().ISOWeek()
		return fmt.Sprintf("%d-W%02d", year, week)
	case Days:
		return time.Unix(tick*secondsPerDay, 0).UTC().Format(time.DateOnly)
	case Seconds:
		layout := time.DateTime
		if c.First%60 == 0 && c.Step%60 == 0 {
			layout = "2006-01-02 15:04"
		}
		return time.Unix(tick+int64(c.Offset), 0).UTC().Format(layout)
	default:
		return strconv.FormatInt(tick, 10)
	}
}

// UsualStep gives the step between sorted, distinct ticks: their least distance if periods of that
// length are in common use, and otherwise a single unit, which makes gaps of the longer distances.
func UsualStep(u Unit, ticks []int64) int64 {
	one := max(map[Unit]int64{Weeks: 7, Seconds: 3600}[u], 1)
	if len(ticks) < 2 {
		return one
	}
	least := ticks[1] - ticks[0]
	for i := 2; i < len(ticks); i++ {
		least = min(least, ticks[i]-ticks[i-1])
	}
	switch {
	case u == Seconds,
		u == Years && least%5 == 0,
		u == Months && (least == 3 || least == 6 || least == 12 || least%60 == 0),
		u == Days && (least == 7 || least == 14 || least == 28):
		return least
	}
	return one
}
