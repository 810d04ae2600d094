package table

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// periodColumns are the columns that together label a row's period, the largest unit first.
type periodColumns []*Column

func headedBy(columns []*Column, u calendar.Unit) *Column {
	return firstOf(columns, func(c *Column) bool {
		got, ok := periodWord(c.header.text)
		return ok && got == u
	})
}

func holdsYears(c *Column) bool { return most(c.labels(), isYearNumber) }

func isPartOfYear(f field) bool { return calendar.MonthOf(f.text) > 0 || isQuarterName(f) }

func holdsPartsOfYears(c *Column) bool { return most(c.labels(), isPartOfYear) }

func holdsClocks(c *Column) bool {
	return most(c.labels(), func(f field) bool { return calendar.IsClock(charset.Fold(f.text)) })
}

func firstOf(columns []*Column, is func(*Column) bool) *Column {
	if i := slices.IndexFunc(columns, is); i >= 0 {
		return columns[i]
	}
	return nil
}

// fullest is the first of the columns with the most different labels.
func fullest(columns []*Column) *Column {
	return slices.MaxFunc(columns, func(a, b *Column) int { return len(a.labels()) - len(b.labels()) })
}

// findPeriods picks the columns that label the periods, if any do. Unless the values have been
// found, it leaves a column for them. If repeats is set, a period may have many rows.
func (r *reader) findPeriods(free []*Column, valuesFound, repeats bool) periodColumns {
	if numeric := filter(free, holdsNumbers); !valuesFound && len(numeric) == 1 && (len(free) == 1 || !isPeriodHeaded(numeric[0])) {
		free = without(free, numeric...)
	}
	if dated := filter(free, func(c *Column) bool { return c.kind == dateKind }); len(dated) > 0 {
		return r.orNested(r.datedPeriods(dated, free), free)
	}
	if split := splitDate(free); split != nil {
		return split
	}
	if headed := filter(free, isPeriodHeaded); len(headed) > 0 {
		c := fullest(headed)
		if found := r.orNested(periodColumns{c}, free); len(found) > 1 || repeats || !r.comesRound(c) || hasOtherLabels(free, c) {
			return found
		}
		free = without(free, c)
	}
	// Row numbers come last. They count only if they agree with the order of the rows, or start again for each member.
	numbers := filter(free, r.isRowNumber)
	free = without(free, numbers...)
	numbers = filter(numbers, func(c *Column) bool {
		return countsRows(filter(c.labels(), isNumeric)) || (repeats && len(c.labels()) < len(r.body))
	})
	if c := firstOf(slices.Concat(free, numbers), func(c *Column) bool { return r.holdsCounts(c, valuesFound, repeats) }); c != nil {
		return periodColumns{c}
	}
	named := filter(free, func(c *Column) bool {
		return c.kind == textKind && (repeats || (4*len(c.labels()) >= 3*len(r.body) && c.index == free[0].index))
	})
	if len(named) > 0 && (valuesFound || len(r.columns) > len(r.slots)+1) {
		return periodColumns{fullest(named)}
	}
	return nil
}

func isPeriodHeaded(c *Column) bool {
	_, ok := periodWord(c.header.text)
	return ok && len(c.labels()) > 0
}

// hasOtherLabels reports whether a column of texts may tell why the numbers of another repeat.
func hasOtherLabels(free []*Column, c *Column) bool {
	return holdsNumbers(c) && slices.ContainsFunc(free, func(other *Column) bool { return other.kind == textKind && len(other.labels()) > 1 })
}

// datedPeriods chooses among columns of dates, and adds the time of day if that has its own column.
func (r *reader) datedPeriods(dated, free []*Column) periodColumns {
	c := fullest(dated)
	if headed := firstOf(dated, isPeriodHeaded); headed != nil && len(headed.labels()) == len(c.labels()) {
		c = headed
	}
	if d, ok := calendar.Parse(c.labels()[0].text, calendar.DayFirst); !ok || d.Unit == calendar.Days {
		clock := firstOf(free, holdsClocks)
		if hour := headedBy(free, calendar.Seconds); clock == nil && hour != nil && len(hour.labels()) <= 25 {
			clock = hour
		}
		if clock != nil && len(clock.labels()) > 1 && len(c.labels()) < len(r.body) {
			return periodColumns{c, clock}
		}
	}
	return periodColumns{c}
}

// splitDate finds a date whose year and month, quarter or week have columns of their own.
func splitDate(free []*Column) periodColumns {
	year := headedBy(free, calendar.Years)
	if year == nil && firstOf(free, holdsPartsOfYears) != nil && holdsYears(free[0]) {
		year = free[0]
	}
	if year == nil || !holdsYears(year) {
		return nil
	}
	if month := headedBy(free, calendar.Months); month != nil {
		split := periodColumns{year, month}
		if day := headedBy(free, calendar.Days); day != nil && holdsNumbers(day) {
			split = append(split, day)
			if headedBy(free, calendar.Seconds) != nil {
				split = append(split, headedBy(free, calendar.Seconds))
			}
		}
		return split
	}
	for _, part := range []*Column{headedBy(free, calendar.Weeks), headedBy(free, calendar.Quarters), firstOf(free, holdsPartsOfYears)} {
		if part != nil {
			return periodColumns{year, part}
		}
	}
	return nil
}

// holdsCounts recognizes counts or years under no known header: whole numbers that nearly fill their
// range. A column with a name of its own may be a quantity, so it must also start as counts do.
func (r *reader) holdsCounts(c *Column, valuesFound, repeats bool) bool {
	numbers := filter(c.labels(), isNumeric)
	if !holdsNumbers(c) || (!repeats && 4*len(c.labels()) < 3*len(r.body)) {
		return false
	}
	var whole []int
	for _, f := range numbers {
		if n, ok := wholeNumber(f); ok {
			whole = append(whole, n)
		}
	}
	if c == r.columns[0] && areDates(numbers, "") && (!isFilled(c.header) || len(numbers[0].text) > len("2006")) {
		return len(whole) == len(numbers) || len(numbers) > 3
	}
	if len(whole) < len(numbers) {
		return false
	}
	low, high := slices.Min(whole), slices.Max(whole)
	if high-low > len(whole)+len(whole)/4 {
		return false
	}
	if !isFilled(c.header) {
		return true
	}
	const chance = 5 // so few numbers can fill a range by chance
	starts := low == 0 || low == 1 || calendar.IsYear(low) || (!valuesFound && len(whole) > chance)
	return starts && (slices.IsSorted(whole) || len(whole) > chance || (!valuesFound && c == r.columns[0]))
}

// periodHeaded lists the columns whose headers are periods, or parts of a year.
func periodHeaded(columns []*Column) []*Column {
	found := filter(columns, func(c *Column) bool {
		return c.header.kind.isValue() || isPartOfYear(c.header) || calendar.IsClock(c.header.text)
	})
	if len(found) == 1 && found[0].header.kind != dateKind {
		return nil
	}
	return found
}

// complementOfHeaders finds the column that completes the dates begun by headers, if one does.
func complementOfHeaders(free, values []*Column) periodColumns {
	var c *Column
	switch n, isWhole := wholeNumber(values[0].header); {
	case isWhole && calendar.IsYear(n):
		c = firstOf(free, func(c *Column) bool {
			return holdsPartsOfYears(c) || c == headedBy(free, calendar.Months) || c == headedBy(free, calendar.Quarters)
		})
	case isPartOfYear(values[0].header), isWhole && n == 1 && (len(values) == 12 || len(values) == 4):
		c = headedBy(free, calendar.Years)
		if c == nil {
			c = firstOf(free, holdsYears)
		}
	case calendar.IsClock(values[0].header.text), isWhole && len(values) == 24:
		c = firstOf(free, func(c *Column) bool { return c.kind == dateKind })
	}
	if c == nil {
		return nil
	}
	return periodColumns{c}
}
