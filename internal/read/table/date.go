package table

import (
	"strconv"
	"strings"
	"time"
	"unicode"
)

// A unit is what periods are counted in.
type unit uint8

const (
	counts     unit = iota
	monthNames      // months of no particular year
	years
	quarters
	months
	weeks
	days
	seconds
)

// An order says how to read a date whose spelling leaves that open, such as 01/02/03.
type order uint8

const (
	dayFirst order = iota
	monthFirst
	yearFirst
)

// A date is the start of a period, to the precision with which it was written.
type date struct {
	unit   unit
	wall   time.Time // as the clock shows it, held as if in UTC
	offset int       // of that clock, in seconds east of UTC
}

func isDate(text string) bool {
	if !strings.ContainsFunc(text, unicode.IsDigit) {
		return false
	}
	for _, o := range []order{dayFirst, monthFirst, yearFirst} {
		if _, ok := parseDate(text, o); ok {
			return true
		}
	}
	return false
}

// parseDate reads a year, quarter, month, week, day or time. Of a span "A - B" it reads the start.
func parseDate(text string, o order) (date, bool) {
	const longest = 80
	if len(text) > longest {
		return date{}, false
	}
	text = fold(plainText(text))
	if start, _, isSpan := strings.Cut(text, " - "); isSpan && len(start) > len("2006") {
		text = start
	}
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		return parseDay(text, o)
	}
	day := strings.TrimRight(text[:colon], "0123456789")
	d, ok := parseDay(strings.TrimRight(day, "t ,"), o)
	if !ok || d.unit != days {
		return date{}, false
	}
	return d.withClock(text[len(day):])
}

// atoi reads digits that are known to be such. Nothing counts as 0.
func atoi(digits string) int {
	if digits == "" {
		return 0
	}
	n, _ := strconv.Atoi(digits)
	return n
}

// dateShape reduces a text to a letter for each of its parts, and their numbers: Y is a year of
// four digits, n a number of one or two, and M the name of a month; Q and W mark quarters and weeks.
func dateShape(text string) (string, []int) {
	shape, parts := make([]byte, 0, 8), make([]int, 0, 3)
	for text != "" {
		text = strings.TrimLeft(text, " -/.,_'")
		end := len(text) - len(strings.TrimLeft(text, "0123456789"))
		if end == 0 {
			end = len(text) - len(strings.TrimLeftFunc(text, unicode.IsLetter))
		}
		word := text[:end]
		switch text = text[end:]; {
		case word == "" && text != "":
			return "", nil
		case word == "":
		case !isDigit(word[0]):
			letter, n := wordShape(word, len(shape) == 0)
			if shape = append(shape, letter...); n > 0 {
				parts = append(parts, n)
			}
		case end <= 2:
			shape, parts = append(shape, 'n'), append(parts, atoi(word))
		case end == 4 || end == 6 || end == 8:
			shape, parts = append(shape, 'Y'), append(parts, atoi(word[:4]))
			for rest := word[4:]; rest != ""; rest = rest[2:] {
				shape, parts = append(shape, 'n'), append(parts, atoi(rest[:2]))
			}
		default:
			return "", nil
		}
	}
	return string(shape), parts
}

func wordShape(word string, first bool) (letter string, month int) {
	switch word {
	case "q", "qtr", "quarter", "quartal", "t":
		return "Q", 0
	case "w", "wk", "week", "kw", "cw":
		return "W", 0
	case "m", "st", "nd", "rd", "th", "of", "de", "年", "月", "日", "년", "월", "일":
		if !first {
			return "", 0
		}
	case "mon", "tue", "wed", "thu", "fri", "sat", "sun",
		"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday":
		return "", 0
	}
	if month = monthNumber(word); month > 0 {
		return "M", month
	}
	return "?", 0
}

func parseDay(text string, o order) (date, bool) {
	shape, p := dateShape(text)
	// A year of two digits is told from a day or a count by having both digits and a mark before it.
	shortYear := len(text) > 3 && allDigits(text[len(text)-2:]) && !isDigit(text[len(text)-3])
	switch shape {
	case "Y":
		return dayOf(years, p[0], 1, 1)
	case "YQn", "YnQ":
		return dayOf(quarters, p[0], 3*p[1]-2, 1)
	case "QnY", "nQY":
		return dayOf(quarters, p[1], 3*p[0]-2, 1)
	case "YWn":
		return weekOf(p[0], p[1])
	case "WnY":
		return weekOf(p[1], p[0])
	case "Yn", "YM":
		return dayOf(months, p[0], p[1], 1)
	case "nY", "MY":
		return dayOf(months, p[1], p[0], 1)
	case "Ynn", "YMn":
		return dayOf(days, p[0], p[1], p[2])
	case "nMY":
		return dayOf(days, p[2], p[1], p[0])
	case "MnY":
		return dayOf(days, p[2], p[0], p[1])
	case "nnY":
		if o == monthFirst {
			return dayOf(days, p[2], p[0], p[1])
		}
		return dayOf(days, p[2], p[1], p[0])
	}
	if !shortYear {
		return date{}, false
	}
	return parseShortYear(text, shape, p, o)
}

// parseShortYear reads the shapes in which the year has two digits.
func parseShortYear(text, shape string, p []int, o order) (date, bool) {
	switch {
	case shape == "Qnn" || shape == "nQn":
		return dayOf(quarters, fullYear(p[1]), 3*p[0]-2, 1)
	case shape == "Mn" && strings.ContainsAny(text, "-/'"):
		return dayOf(months, fullYear(p[1]), p[0], 1)
	case shape == "nMn" || (shape == "nnn" && o == dayFirst):
		return dayOf(days, fullYear(p[2]), p[1], p[0])
	case shape == "Mnn" || (shape == "nnn" && o == monthFirst):
		return dayOf(days, fullYear(p[2]), p[0], p[1])
	case shape == "nnn":
		return dayOf(days, fullYear(p[0]), p[1], p[2])
	}
	return date{}, false
}

// fullYear places a year of two digits between 1950 and 2049.
func fullYear(short int) int { return 1950 + (short+50)%100 }

func isYear(n int) bool { return n >= 1000 && n < 3000 }

func dayOf(u unit, year, month, day int) (date, bool) {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return date{unit: u, wall: t}, isYear(year) && int(t.Month()) == month && t.Day() == day
}

// weekOf is the Monday of an ISO week. The 4th of January always lies in week 1.
func weekOf(year, week int) (date, bool) {
	d, ok := dayOf(weeks, year, 1, 4)
	d.wall = d.wall.AddDate(0, 0, 7*(week-1)-(int(d.wall.Weekday())+6)%7)
	_, got := d.wall.ISOWeek()
	return d, ok && got == week
}

// end is the first moment after the period.
func (d date) end() time.Time {
	switch d.unit {
	case years:
		return d.wall.AddDate(1, 0, 0)
	case quarters:
		return d.wall.AddDate(0, 3, 0)
	case months:
		return d.wall.AddDate(0, 1, 0)
	case weeks:
		return d.wall.AddDate(0, 0, 7)
	case days:
		return d.wall.AddDate(0, 0, 1)
	default:
		return d.wall.Add(time.Second)
	}
}

const secondsPerDay = 24 * 60 * 60

// tick counts the units from a fixed origin to the date. Weeks are counted in days.
func (d date) tick(u unit) int64 {
	month := int64(d.wall.Year())*12 + int64(d.wall.Month()) - 1
	switch u {
	case years:
		return month / 12
	case quarters:
		return month / 3
	case months:
		return month
	case weeks, days:
		return d.wall.Truncate(24*time.Hour).Unix() / secondsPerDay
	default:
		return d.wall.Unix() - int64(d.offset)
	}
}

// coarsestUnit finds what dates really count: times that are all alike stand for days, and days
// that are all the same one of their month, or its last, stand for months.
func coarsestUnit(dates []date) unit {
	u := dates[0].unit
	sameClock, someDiffer, latestDay := true, false, 0
	for _, d := range dates {
		u = max(u, d.unit)
		sameClock = sameClock && d.wall.Sub(dates[0].wall)%(24*time.Hour) == 0
		someDiffer = someDiffer || !d.wall.Equal(dates[0].wall)
		latestDay = max(latestDay, d.wall.Day())
	}
	if u < days || !someDiffer || !sameClock {
		return u
	}
	for _, d := range dates {
		if lastOfMonth := d.wall.AddDate(0, 0, 1).Day() == 1; d.wall.Day() != latestDay && !lastOfMonth {
			return days
		}
	}
	return months
}

// within reports whether the date starts in a period. A week belongs to where its Thursday lies.
func (d date) within(period date) bool {
	t := d.wall
	if d.unit == weeks && period.unit < weeks {
		t = t.AddDate(0, 0, 3)
	}
	return !t.Before(period.wall) && t.Before(period.end())
}
