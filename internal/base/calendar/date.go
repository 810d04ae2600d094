package calendar

import (
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// A Unit is what periods are counted in.
type Unit uint8

// The units, the dated ones from the longest to the shortest.
const (
	Counts     Unit = iota
	MonthNames      // months of no particular year
	Years
	Quarters
	Months
	Weeks
	Days
	Seconds
)

// An Order says how to read a date whose spelling leaves that open, such as 01/02/03.
type Order uint8

// The orders.
const (
	DayFirst Order = iota
	MonthFirst
	YearFirst
)

// Orders lists them all, the likeliest first.
var Orders = []Order{DayFirst, MonthFirst, YearFirst}

// A Date is the start of a period, to the precision with which it was written.
type Date struct {
	Unit   Unit
	Wall   time.Time // as the clock shows it, held as if in UTC
	Offset int       // of that clock, in seconds east of UTC

	shortYear bool // its year was written with two digits
}

// IsDate reports whether a text is a date in any order.
func IsDate(text string) bool {
	return strings.ContainsFunc(text, unicode.IsDigit) && slices.ContainsFunc(Orders, func(o Order) bool {
		_, ok := Parse(text, o)
		return ok
	})
}

// Parse reads a year, quarter, month, week, day or time. Of a span "A - B" it reads the start.
func Parse(text string, o Order) (Date, bool) {
	const longest = 80
	if len(text) > longest {
		return Date{}, false
	}
	text = charset.Fold(charset.Plain(text))
	if start, _, isSpan := strings.Cut(text, " - "); isSpan && len(start) > len("2006") {
		text = start
	}
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		return parseDay(text, o)
	}
	day := strings.TrimRight(text[:colon], "0123456789")
	d, ok := parseDay(strings.TrimRight(day, "t ,"), o)
	if !ok || d.Unit != Days {
		return Date{}, false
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

// datePattern reduces a text to a letter for each of its parts, and their numbers: Y is a year of
// four digits, n a number of one or two, and M the name of a month; Q and W mark quarters and weeks.
func datePattern(text string) (string, []int) {
	var parts []int
	pattern := make([]byte, 0, 8)
	for text != "" {
		text = strings.TrimLeft(text, " -/.,_'")
		end := charset.Digits(text)
		if end == 0 {
			end = len(text) - len(strings.TrimLeftFunc(text, unicode.IsLetter))
		}
		word := text[:end]
		text = text[end:]
		switch {
		case word == "" && text != "":
			return "", nil
		case word == "":
		case word[0] > '9':
			letter, n := wordPattern(word, len(pattern) == 0)
			if letter == "?" {
				return "", nil
			}
			pattern = append(pattern, letter...)
			if n > 0 {
				parts = append(parts, n)
			}
		case end <= 2:
			pattern, parts = append(pattern, 'n'), append(parts, atoi(word))
		case end == 4 || end == 6 || end == 8:
			pattern, parts = append(pattern, 'Y'), append(parts, atoi(word[:4]))
			for rest := word[4:]; rest != ""; rest = rest[2:] {
				pattern, parts = append(pattern, 'n'), append(parts, atoi(rest[:2]))
			}
		default:
			return "", nil
		}
	}
	return string(pattern), parts
}

func wordPattern(word string, first bool) (letter string, month int) {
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
	month = monthNumber(word)
	if month > 0 {
		return "M", month
	}
	return "?", 0
}

func parseDay(text string, o Order) (Date, bool) {
	pattern, p := datePattern(text)
	// A year of two digits is told from a day or a count by having both digits and a mark before it.
	shortYear := len(text) > 3 && charset.Digits(text[len(text)-2:]) == 2 && charset.Digits(text[len(text)-3:]) == 0
	switch pattern {
	case "Y":
		return dayOf(Years, p[0], 1, 1)
	case "YQn", "YnQ":
		return dayOf(Quarters, p[0], 3*p[1]-2, 1)
	case "QnY", "nQY":
		return dayOf(Quarters, p[1], 3*p[0]-2, 1)
	case "YWn":
		return weekOf(p[0], p[1])
	case "WnY":
		return weekOf(p[1], p[0])
	case "Yn", "YM":
		return dayOf(Months, p[0], p[1], 1)
	case "nY", "MY":
		return dayOf(Months, p[1], p[0], 1)
	case "Ynn", "YMn":
		return dayOf(Days, p[0], p[1], p[2])
	case "nMY":
		return dayOf(Days, p[2], p[1], p[0])
	case "MnY":
		return dayOf(Days, p[2], p[0], p[1])
	case "nnY":
		if o == MonthFirst {
			return dayOf(Days, p[2], p[0], p[1])
		}
		return dayOf(Days, p[2], p[1], p[0])
	}
	if !shortYear {
		return Date{}, false
	}
	d, ok := parseShortYear(text, pattern, p, o)
	d.shortYear = true
	return d, ok
}

// parseShortYear reads the patterns in which the year has two digits.
func parseShortYear(text, pattern string, p []int, o Order) (Date, bool) {
	switch {
	case pattern == "Qnn" || pattern == "nQn":
		return dayOf(Quarters, fullYear(p[1]), 3*p[0]-2, 1)
	case pattern == "Mn" && strings.ContainsAny(text, "-/'"):
		return dayOf(Months, fullYear(p[1]), p[0], 1)
	case pattern == "nMn" || (pattern == "nnn" && o == DayFirst):
		return dayOf(Days, fullYear(p[2]), p[1], p[0])
	case pattern == "Mnn" || (pattern == "nnn" && o == MonthFirst):
		return dayOf(Days, fullYear(p[2]), p[0], p[1])
	case pattern == "nnn":
		return dayOf(Days, fullYear(p[0]), p[1], p[2])
	}
	return Date{}, false
}

// IsYear reports whether a number can be a year.
func IsYear(n int) bool { return n >= 1000 && n < 3000 }

func dayOf(u Unit, year, month, day int) (Date, bool) {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return Date{Unit: u, Wall: t}, IsYear(year) && int(t.Month()) == month && t.Day() == day
}

// weekOf is the Monday of an ISO week. The 4th of January always lies in week 1.
func weekOf(year, week int) (Date, bool) {
	d, ok := dayOf(Weeks, year, 1, 4)
	d.Wall = d.Wall.AddDate(0, 0, 7*(week-1)-(int(d.Wall.Weekday())+6)%7)
	_, got := d.Wall.ISOWeek()
	return d, ok && got == week
}

// end is the first moment after the period.
func (d Date) end() time.Time {
	switch d.Unit {
	case Years:
		return d.Wall.AddDate(1, 0, 0)
	case Quarters:
		return d.Wall.AddDate(0, 3, 0)
	case Months:
		return d.Wall.AddDate(0, 1, 0)
	case Weeks:
		return d.Wall.AddDate(0, 0, 7)
	case Days:
		return d.Wall.AddDate(0, 0, 1)
	default:
		return d.Wall.Add(time.Second)
	}
}

const secondsPerDay = 24 * 60 * 60

// Tick counts the units from a fixed origin to the date. Weeks are counted in days.
func (d Date) Tick(u Unit) int64 {
	month := int64(d.Wall.Year())*12 + int64(d.Wall.Month()) - 1
	switch u {
	case Years:
		return month / 12
	case Quarters:
		return month / 3
	case Months:
		return month
	case Weeks, Days:
		return d.Wall.Truncate(24*time.Hour).Unix() / secondsPerDay
	default:
		return d.Wall.Unix() - int64(d.Offset)
	}
}

// CoarsestUnit finds what dates really count: times that are all alike stand for days, and days
// that are all the same one of their month, its last, or its first or last workday, stand for months.
func CoarsestUnit(dates []Date) Unit {
	u := dates[0].Unit
	sameClock, someDiffer, latestDay := true, false, 0
	for _, d := range dates {
		u = max(u, d.Unit)
		sameClock = sameClock && d.Wall.Sub(dates[0].Wall)%(24*time.Hour) == 0
		someDiffer = someDiffer || !d.Wall.Equal(dates[0].Wall)
		latestDay = max(latestDay, d.Wall.Day())
	}
	if u < Days || !someDiffer || !sameClock {
		return u
	}
	for _, marksMonth := range []func(time.Time) bool{
		func(day time.Time) bool { return day.Day() == latestDay || day.AddDate(0, 0, 1).Day() == 1 },
		func(day time.Time) bool { return isOuterWorkday(day, -1) },
		func(day time.Time) bool { return isOuterWorkday(day, 1) },
	} {
		if !slices.ContainsFunc(dates, func(d Date) bool { return !marksMonth(d.Wall) }) {
			return Months
		}
	}
	return Days
}

// Within reports whether the date starts in a period. A week belongs to where its Thursday lies.
func (d Date) Within(period Date) bool {
	t := d.Wall
	if d.Unit == Weeks && period.Unit < Weeks {
		t = t.AddDate(0, 0, 3)
	}
	return !t.Before(period.Wall) && t.Before(period.end())
}
