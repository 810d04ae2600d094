package calendar

import (
	"slices"
	"time"
)

// daysOff marks the days of the week that are no periods.
type daysOff [7]bool

var weekend = daysOff{time.Saturday: true, time.Sunday: true}

func weekday(tick int64) time.Weekday { return time.Unix(tick*secondsPerDay, 0).UTC().Weekday() }

// SkipDaysOff makes a calendar of single days pass over the days of the week that some sorted ticks
// always leave out: any that they leave out twice, or else the weekend. Other days are gaps.
func (c *Calendar) SkipDaysOff(ticks []int64) {
	if c.Unit != Days || c.Step != 1 {
		return
	}
	var skipped [7]int
	first := ticks[0]
	for day := first; day < min(first+14, ticks[len(ticks)-1]); day++ {
		skipped[weekday(day)]++
	}
	for _, tick := range ticks {
		skipped[weekday(tick)] = 0
	}
	skipsWeekend := skipped[time.Saturday] > 0 && skipped[time.Sunday] > 0
	for day, times := range skipped {
		c.off[day] = times > 1 || (skipsWeekend && weekend[day])
	}
}

// firstWeek lists the ticks of the periods in the seven days from period 1.
func (c *Calendar) firstWeek() (ticks []int64) {
	for tick := c.First; tick < c.First+7; tick++ {
		if !c.off[weekday(tick)] {
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

// Tick is that of the period t ≥ 1.
func (c *Calendar) Tick(t int) int64 {
	if c.off == (daysOff{}) {
		return c.First + int64(t-1)*c.Step
	}
	week := c.firstWeek()
	return week[(t-1)%len(week)] + 7*int64((t-1)/len(week))
}

// periodAt is the inverse of Tick, also before period 1. It reports whether a period starts there.
func (c *Calendar) periodAt(tick int64) (int, bool) {
	since := tick - c.First
	if c.off == (daysOff{}) {
		return int(since/c.Step) + 1, since%c.Step == 0
	}
	week, days := c.firstWeek(), (since%7+7)%7
	k := slices.Index(week, c.First+days)
	return int(since-days)/7*len(week) + k + 1, k >= 0
}

// isOuterWorkday reports whether a day is its month's first workday, for the direction -1, or its last, for 1.
func isOuterWorkday(day time.Time, direction int) bool {
	next := day.AddDate(0, 0, direction)
	for weekend[next.Weekday()] {
		next = next.AddDate(0, 0, direction)
	}
	return !weekend[day.Weekday()] && next.Month() != day.Month()
}
