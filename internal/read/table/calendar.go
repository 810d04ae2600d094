package table

import (
	"fmt"
	"strconv"
	"time"
)

// A Calendar labels the periods t = 1, 2, …, also past the end of the file that it came from.
type Calendar struct {
	names       []string // the file's own labels, if they are neither counts nor dates
	unit        unit
	first, step int64 // period t is at the tick first + (t-1)·step
	offset      int   // of the clock in which times are shown, in seconds east of UTC
}

// Dated reports whether the labels are years, dates or times.
func (c *Calendar) Dated() bool { return c.unit >= years }

// BeginsApart reports whether two calendars are known to begin on different dates, or in different
// months. Counts and other labels cannot tell.
func (c *Calendar) BeginsApart(other *Calendar) bool {
	if !c.Dated() || !other.Dated() {
		return c.unit == monthNames && other.unit == monthNames && c.Label(1) != other.Label(1)
	}
	a, _ := parseDate(c.Label(1), dayFirst)
	b, _ := parseDate(other.Label(1), dayFirst)
	return !a.wall.Equal(b.wall)
}

// Label names the period t ≥ 1. Whatever the file's spelling, dates come as 2026, 2026-Q1, 2026-01,
// 2026-W05, 2026-01-31 or 2026-01-31 13:00. Labels that cannot be continued go on as "last+1".
func (c *Calendar) Label(t int) string {
	switch n := len(c.names); {
	case n == 0:
		return c.spell(c.first + int64(t-1)*c.step)
	case t <= n:
		return c.names[t-1]
	default:
		return c.names[n-1] + "+" + strconv.Itoa(t-n)
	}
}

func (c *Calendar) spell(tick int64) string {
	switch c.unit {
	case monthNames:
		return time.Month(tick%12 + 1).String()[:3]
	case quarters:
		return fmt.Sprintf("%d-Q%d", tick/4, tick%4+1)
	case months:
		return fmt.Sprintf("%d-%02d", tick/12, tick%12+1)
	case weeks:
		year, week := time.Unix(tick*secondsPerDay, 0).UTC().ISOWeek()
		return fmt.Sprintf("%d-W%02d", year, week)
	case days:
		return time.Unix(tick*secondsPerDay, 0).UTC().Format(time.DateOnly)
	case seconds:
		layout := time.DateTime
		if c.first%60 == 0 && c.step%60 == 0 {
			layout = "2006-01-02 15:04"
		}
		return time.Unix(tick+int64(c.offset), 0).UTC().Format(layout)
	default:
		return strconv.FormatInt(tick, 10)
	}
}

// usualStep gives the step between sorted, distinct ticks: their least distance if periods of that
// length are in common use, and otherwise a single unit, which makes gaps of the longer distances.
func usualStep(u unit, ticks []int64) int64 {
	one := map[unit]int64{weeks: 7, seconds: 3600}[u]
	one = max(one, 1)
	if len(ticks) < 2 {
		return one
	}
	least := ticks[1] - ticks[0]
	for i := 2; i < len(ticks); i++ {
		least = min(least, ticks[i]-ticks[i-1])
	}
	switch {
	case u == seconds,
		u == years && least%5 == 0,
		u == months && (least == 3 || least == 6 || least == 12 || least%60 == 0),
		u == days && (least == 7 || least == 14 || least == 28):
		return least
	}
	return one
}
