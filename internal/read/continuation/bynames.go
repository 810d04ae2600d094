package continuation

import (
	"cmp"
	"fmt"
	"slices"
	"unicode"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
)

// An axis is a run of evenly spaced numbers, which may be those of the periods.
type axis struct {
	unit              calendar.Unit
	first, last, step int64
}

func (x axis) length() int { return x.period(x.last) }

func (x axis) period(tick int64) int { return int((tick-x.first)/x.step) + 1 }

// axisOf reports whether a reading's numbers are evenly spaced.
func axisOf(r *reading) (axis, bool) {
	if len(r.distinct) < 2 {
		return axis{}, false
	}
	x := axis{r.unit, r.first(), r.last(), r.distinct[1] - r.first()}
	return x, x.length() == len(r.distinct) && x.holds(r)
}

// holds reports whether a reading's numbers are in step with the axis, and not far beyond its ends.
func (x axis) holds(r *reading) bool {
	margin := int64(x.length()+1) / 2 * x.step
	return r.unit == x.unit && r.first() >= x.first-margin && r.last() <= x.last+margin &&
		!slices.ContainsFunc(r.distinct, func(tick int64) bool { return (tick-x.first)%x.step != 0 })
}

// nearest is the group's reading that best fills the axis, or nil. Ties go to the first or the last.
func (x axis) nearest(g *group, toLast bool) (best *reading) {
	distance := func(r *reading) int64 {
		return max(r.first()-x.first, x.first-r.first()) + max(r.last()-x.last, x.last-r.last())
	}
	for _, r := range g.readings {
		if x.holds(r) && (best == nil || distance(r) < distance(best) || (toLast && distance(r) == distance(best))) {
			best = r
		}
	}
	return best
}

// A guess is an axis, with the reading of each group of columns that lies on it.
type guess struct {
	axis
	readings []*reading
	example  *reading // of the largest group that fills the axis
	columns  int      // in the groups that reach the second half of the axis
}

// mostGuesses bounds the work on a file whose names hold many kinds of number.
const mostGuesses = 8

// namedLayouts lists the ways to read periods from the names, the likeliest first.
func (f *file) namedLayouts() (layouts []*layout) {
	guesses, most := f.guesses(), 0
	for _, g := range guesses {
		most = max(most, g.columns)
	}
	guesses = slices.DeleteFunc(guesses, func(g guess) bool { return 2*g.columns < most })
	isLong := func(g guess) int { return min(g.length()/2/f.Cycle, 1) }
	slices.SortStableFunc(guesses, func(a, b guess) int {
		return -cmp.Or(cmp.Compare(isLong(a), isLong(b)), cmp.Compare(a.columns, b.columns), cmp.Compare(a.unit, b.unit), cmp.Compare(a.example.position, b.example.position))
	})
	for _, g := range guesses {
		if len(layouts) == mostGuesses {
			break
		}
		l := f.guessedLayout(g)
		if !slices.ContainsFunc(layouts, func(other *layout) bool { return slices.EqualFunc(l.columns, other.columns, samePeriod) }) {
			layouts = append(layouts, l)
		}
	}
	return layouts
}

func samePeriod(a, b place) bool { return a.period == b.period }

func (f *file) guesses() (guesses []guess) {
	seen := map[axis]bool{}
	for _, g := range slices.SortedStableFunc(slices.Values(f.columnGroups), func(a, b *group) int { return len(b.members) - len(a.members) }) {
		for _, r := range g.readings {
			x, ok := axisOf(r)
			if !ok || seen[x] || f.isSerial(r) {
				continue
			}
			seen[x] = true
			guesses = append(guesses, f.guess(x, g, true), f.guess(x, g, false))
		}
	}
	return guesses
}

// isSerial reports whether a reading merely counts the columns, as in x1, x2, … or C0000001.
func (f *file) isSerial(r *reading) bool {
	s := r.stem(0)
	return len(r.distinct) == f.Cols.Len() && s.after == "" && len(s.before) == 1 && unicode.IsLetter(rune(s.before[0]))
}

func (f *file) guess(x axis, example *group, toLast bool) guess {
	g := guess{axis: x, example: x.nearest(example, toLast)}
	for _, columns := range f.columnGroups {
		if r := x.nearest(columns, toLast); r != nil {
			g.readings = append(g.readings, r)
			if x.period(r.last()) > x.length()/2 {
				g.columns += len(r.members)
			}
		}
	}
	return g
}

func (f *file) guessedLayout(g guess) *layout {
	l, x := f.newLayout(), g.axis
	readings := l.timedReadings(g)
	for _, r := range readings {
		x.first, x.last = min(x.first, r.first()), max(x.last, r.last())
	}
	l.placeColumns(x, readings)
	l.periods = x.length()
	reaches := l.reaches()
	for _, rows := range f.rowGroups {
		if r := l.rowReading(x, rows, reaches); r != nil {
			for m, i := range r.members {
				if t := x.period(r.ticks[m]); t > 0 {
					l.rows[i] = place{r.stem(m), t}
				}
			}
		}
	}
	l.labels = func(skipped int) *calendar.Calendar {
		return &calendar.Calendar{Unit: x.unit, First: x.first + int64(skipped)*x.step, Step: x.step}
	}
	l.source = g.example.describe()
	belowOne := 0
	if x.unit == calendar.Counts && x.first < 1 {
		belowOne = x.period(0)
	}
	l.dropStarts(belowOne)
	return l
}

func (l *layout) placeColumns(x axis, readings []*reading) {
	clear(l.columns)
	for _, r := range readings {
		for m, j := range r.members {
			l.columns[j] = place{r.stem(m), x.period(r.ticks[m])}
		}
	}
}

// timedReadings leaves out the groups whose numbers only happen to lie on the axis, such as those
// of size(1) to size(3). The example tells when they are read, and then all that end with the axis.
func (l *layout) timedReadings(g guess) []*reading {
	reachesUnder := func(readings []*reading) []int {
		l.placeColumns(g.axis, readings)
		return l.reaches()
	}
	reaches := reachesUnder([]*reading{g.example})
	readings := slices.DeleteFunc(slices.Clone(g.readings), func(r *reading) bool {
		_, isShared := l.use(r, reaches, g.length())
		return isShared && r != g.example
	})
	reaches = reachesUnder(slices.DeleteFunc(slices.Clone(readings), func(r *reading) bool { return r.last() != g.last }))
	return slices.DeleteFunc(readings, func(r *reading) bool {
		isRead, isShared := l.use(r, reaches, g.length())
		allFixed := !slices.ContainsFunc(r.members, func(j int) bool { return !l.isFixed(j) })
		endsEarly := g.period(r.last()) <= max(g.length()-2*l.Cycle, g.length()/2)
		return r.last() != g.last && (isShared || (endsEarly && (allFixed || !isRead)))
	})
}

// use reports whether rows with a period read a group's columns, and whether they read each over
// half of the periods or more.
func (l *layout) use(r *reading, reaches []int, periods int) (isRead, isShared bool) {
	isShared = true
	for _, j := range r.members {
		if first, last := l.readers(j, reaches); last > 0 {
			isRead, isShared = true, isShared && 2*(last-first) >= periods && last-first > 1
		}
	}
	return isRead, isRead && isShared
}

// rowReading is the reading under which most of a group's rows agree with their likes on how far
// their latest column is, or nil. Rows that read no period must run to the end to count as having one.
func (l *layout) rowReading(x axis, g *group, reaches []int) (best *reading) {
	most := 0
	for _, r := range g.readings {
		if len(r.distinct) < 2 || !x.holds(r) || r.last() > x.last {
			continue
		}
		agreeing, timed := l.agreement(x, r, reaches)
		if (2*agreeing > timed && agreeing >= most) || (timed == 0 && x.period(r.last()) >= l.periods-1 && 2*len(r.distinct) > l.periods) {
			best, most = r, agreeing
		}
	}
	return best
}

// agreement counts the rows that read a period, and those that share the usual lead of their stem with another.
func (l *layout) agreement(x axis, r *reading, reaches []int) (agreeing, timed int) {
	type stemLead struct {
		stem
		lead int
	}
	counts, usual := map[stemLead]int{}, map[stem]int{}
	for m, i := range r.members {
		if reaches[i] == 0 {
			continue
		}
		timed++
		if k := (stemLead{r.stem(m), reaches[i] - x.period(r.ticks[m])}); 2*max(k.lead, -k.lead) < l.periods {
			counts[k]++
			usual[k.stem] = max(usual[k.stem], counts[k])
		}
	}
	for _, count := range usual {
		if count > 1 {
			agreeing += count
		}
	}
	return agreeing, timed
}

// describe points to the period in a name that has it nowhere else, if there is one.
func (r *reading) describe() string {
	member := len(r.members) - 1
	for m, numbers := range r.numbers {
		own := numbers[r.position]
		if !slices.ContainsFunc(numbers, func(n number) bool { return n != own && n.value == own.value }) && r.ticks[m] == r.last() {
			member = m
			break
		}
	}
	return fmt.Sprintf("the %s in %q", r.text(member), r.names[member])
}
