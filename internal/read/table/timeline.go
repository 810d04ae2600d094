package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// A timeline is one reading of the labels of a file's periods.
type timeline struct {
	*grid
	labels []field         // distinct in their spelling
	ticks  []int64         // for each label, a number that grows with time
	dates  []calendar.Date // for each label, if they are dates
	unit   calendar.Unit
	order  calendar.Order
	named  bool                                            // the labels are neither counts nor dates, and are taken in file order
	nest   func(first int64, count int) *calendar.Calendar // nil unless the ticks count the parts of longer periods

	// These are known once the periods are numbered.
	periods  []int // for each label its period from 1, or 0 if it is not kept
	count    int
	calendar *calendar.Calendar
}

// readTimeline puts labels in order, keeps a stretch of them and checks that it has no gaps.
// The header is that of their column.
func (g *grid) readTimeline(labels []field, header string, stretch *Stretch) *timeline {
	line := &timeline{grid: g, labels: labels, ticks: make([]int64, len(labels))}
	switch {
	case areDates(labels, header):
		return g.readDates(labels, stretch)
	case most(labels, isNumeric):
		for i, f := range labels {
			n, ok := wholeNumber(f)
			if !ok {
				g.failAt(f, "label each period with a whole number or a date", "%q is not the number of a period", f.text)
			}
			line.ticks[i] = int64(n)
		}
		line.followTurn(header)
	case !slices.ContainsFunc(labels, func(f field) bool { return calendar.MonthOf(f.text) == 0 }):
		line.countMonths()
	default:
		line.countNames()
	}
	line.numberPeriods(stretch)
	return line
}

func most(fields []field, is func(field) bool) bool {
	n := lo.CountBy(fields, is)
	return n > 0 && 2*n >= len(fields)
}

// areDates tells dates from counts. Numbers such as 2026 and 202601 are dates if all of them can be.
func areDates(labels []field, header string) bool {
	if most(labels, func(f field) bool { return f.kind == dateKind }) {
		return true
	}
	if !most(labels, isNumeric) {
		return false
	}
	u, _ := periodWord(header)
	return !slices.ContainsFunc(labels, func(f field) bool {
		d, ok := labelDate(f, calendar.DayFirst)
		return isNumeric(f) && (!ok || (d.Unit == calendar.Years && u > calendar.Years))
	})
}

func labelDate(f field, o calendar.Order) (calendar.Date, bool) {
	if n, ok := wholeNumber(f); ok {
		return calendar.Parse(strconv.Itoa(n), o)
	}
	if i := strings.IndexByte(f.text, '.'); isNumeric(f) && i == len(f.text)-2 {
		return calendar.Date{}, false // 2026.1 may be January, October or the first quarter
	}
	return calendar.Parse(f.text, o)
}

// countMonths reads the names of months. If they follow one another they may run past December.
func (l *timeline) countMonths() {
	l.unit = calendar.MonthNames
	wraps := 0
	for i, f := range l.labels {
		l.ticks[i] = int64(calendar.MonthOf(f.text) - 1)
		if i > 0 && l.ticks[i] < l.ticks[i-1] {
			wraps++
		}
	}
	for i := 1; wraps == 1 && i < len(l.ticks); i++ {
		if l.ticks[i] < l.ticks[0] {
			l.ticks[i] += 12
		}
	}
}

var yearPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(19|20)\d\d`)
})

func (l *timeline) countNames() {
	l.named = true
	position := map[string]int{}
	for i, f := range l.labels {
		name := charset.Fold(f.text)
		if position[name] == 0 {
			position[name] = len(position) + 1
		}
		l.ticks[i] = int64(position[name])
	}
	if first := l.labels[0]; most(l.labels, func(f field) bool { return f.kind == dateKind || yearPattern().MatchString(f.text) }) {
		l.warnAt(first, "labels such as %q are not read as dates, so the periods are taken in file order", first.text)
	}
}

// readDates tries each order of day, month and year, and takes the one that leaves no gaps.
func (g *grid) readDates(labels []field, stretch *Stretch) *timeline {
	var sound []*timeline
	var fault error
	leastFaults := math.MaxInt
	for _, o := range calendar.Orders {
		// Only days can be read in two ways, and those with dots have the day first wherever they are in use.
		if len(sound) > 0 && (o == calendar.YearFirst || sound[0].dates[0].Unit < calendar.Days || strings.Count(labels[0].text, ".") >= 2) {
			break
		}
		line := &timeline{grid: g, labels: labels, order: o}
		faults, err := line.parseDates()
		if err == nil {
			faults, err = line.gaps(), diag.Try(func() { line.numberPeriods(stretch) })
		}
		if err == nil {
			sound = append(sound, line)
		} else if faults < leastFaults {
			fault, leastFaults = err, faults
		}
	}
	switch len(sound) {
	case 0:
		diag.Raise(fault)
	case 1:
		return sound[0]
	}
	return g.chooseOrder(sound[0], sound[1])
}

// chooseOrder decides between two readings that both have no gaps.
func (g *grid) chooseOrder(a, b *timeline) *timeline {
	for i, f := range a.labels {
		if a.dates[i] == b.dates[i] {
			continue
		}
		if !slices.Equal(a.periods, b.periods) {
			g.failAt(f, "write the dates as 2026-01-31", "%q could have the day or the month first, and the periods differ with the choice", f.text)
		}
		if b.unit < a.unit {
			a = b
		}
		g.warnAt(f, "%q could have the day or the month first; the values are the same either way, and it is labelled %s",
			f.text, a.calendar.Spell(a.ticks[i]))
		break
	}
	return a
}

// parseDates returns, with its error, a count of faults that is higher than any count of gaps.
func (l *timeline) parseDates() (faults int, err error) {
	l.dates = make([]calendar.Date, len(l.labels))
	for i, f := range l.labels {
		d, ok := labelDate(f, l.order)
		l.dates[i] = d
		if ok && (i == 0 || min(d.Unit, calendar.Days) == min(l.dates[0].Unit, calendar.Days)) {
			continue
		}
		faults++
		if err == nil {
			err = l.errorAt(f, "write all the periods in one way, such as 2026-01 or 2026-01-31", "%q is not a date like the others", f.text)
		}
	}
	if err != nil {
		return len(l.labels) + faults, err
	}
	calendar.JoinCenturies(l.dates)
	l.unit = calendar.CoarsestUnit(l.dates)
	for _, d := range l.dates {
		l.ticks = append(l.ticks, d.Tick(l.unit))
	}
	return 0, nil
}

func (l *timeline) sortedTicks() []int64 {
	return slices.Compact(slices.Sorted(slices.Values(l.ticks)))
}

func (l *timeline) gaps() int {
	ticks := l.sortedTicks()
	c, n := l.calendarOf(ticks, ticks), 0
	for i := 1; i < len(ticks); i++ {
		if c.First = ticks[i-1]; c.Tick(2) != ticks[i] {
			n++
		}
	}
	return n
}

// calendarOf is the calendar that some of the sorted ticks follow, if they have no gaps.
func (l *timeline) calendarOf(kept, all []int64) *calendar.Calendar {
	if l.nest != nil {
		return l.nest(kept[0], len(kept))
	}
	c := &calendar.Calendar{Unit: l.unit, First: kept[0], Step: calendar.UsualStep(l.unit, kept)}
	if len(kept) <= 2 {
		c.Step = calendar.UsualStep(l.unit, all)
	}
	if l.dates != nil {
		c.Offset = l.dates[l.label(kept[0])].Offset
	}
	c.SkipDaysOff(all)
	return c
}

// label is the index of the first label at a tick.
func (l *timeline) label(tick int64) int { return slices.Index(l.ticks, tick) }

// numberPeriods numbers the periods that are kept.
func (l *timeline) numberPeriods(stretch *Stretch) {
	all := l.sortedTicks()
	kept := l.keep(all, stretch)
	c := l.calendarOf(kept, all)
	if l.hasGaps && !l.named && l.nest == nil {
		c, kept = l.spanned(c, kept)
	}
	for i, tick := range kept[1:] {
		if next := c.Tick(i + 2); tick != next {
			l.failAt(l.labels[l.label(tick)], l.gapHint(kept[i], tick),
				"the period %s is missing: %s is followed by %s", c.Spell(next), c.Spell(kept[i]), c.Spell(tick))
		}
	}
	l.calendar, l.count, l.periods = c, len(kept), make([]int, len(l.labels))
	for i, tick := range l.ticks {
		if at, ok := slices.BinarySearch(kept, tick); ok {
			l.periods[i] = at + 1
			if l.named && at == len(c.Names) {
				c.Names = append(c.Names, strings.Clone(l.labels[i].text))
			}
		}
	}
}

// mostSpanned bounds the periods that a few labels can stand for.
const mostSpanned = 1 << 20

// spanned has a period for each unit from the first tick to the last.
func (l *timeline) spanned(given *calendar.Calendar, ticks []int64) (_ *calendar.Calendar, all []int64) {
	c := &calendar.Calendar{Unit: l.unit, First: ticks[0], Step: calendar.UsualStep(l.unit, nil), Offset: given.Offset}
	for _, tick := range ticks {
		switch since := tick - c.First; {
		case since%c.Step != 0:
			l.failAt(l.labels[l.label(tick)], "give times at whole hours, or count the periods", "%s is not a whole number of periods after %s", c.Spell(tick), c.Spell(c.First))
		case since/c.Step >= mostSpanned:
			l.failAt(l.labels[l.label(tick)], "check the label", "%s lies over %d periods after %s", c.Spell(tick), mostSpanned, c.Spell(c.First))
		}
	}
	for tick := c.First; tick <= ticks[len(ticks)-1]; tick += c.Step {
		all = append(all, tick)
	}
	return c, all
}

const clockChangeHint = "if the clocks changed that night, give the times in UTC or with their offsets, or keep a stretch without it with rows"

func (l *timeline) gapHint(before, after int64) string {
	const earliest, latest = 20000, 80000 // a spreadsheet's numbers for the days from 1954 to 2119
	switch {
	case l.unit == calendar.Seconds && after-before <= 2*3600:
		return clockChangeHint
	case l.unit == calendar.Days:
		return "add the missing day, though it be a holiday; or keep a stretch without gaps with rows, or leave out the dates"
	case l.unit == calendar.Counts && before > earliest && after < latest:
		return "if these are a spreadsheet's numbers for dates, format the column as dates and save it again"
	}
	return "add the missing period, or keep a stretch without gaps with rows; or fill the gaps with: between linear"
}
