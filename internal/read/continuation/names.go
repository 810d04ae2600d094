package continuation

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A number is a run of digits in a name.
type number struct {
	value    int64
	from, to int
}

// numbersIn finds the numbers of a name. A sign counts at the start of a subscript, where GLPK
// writes it as "~".
func numbersIn(name string) (numbers []number) {
	const mostDigits = 12
	for from := 0; from < len(name); from++ {
		to := from + charset.Digits(name[from:])
		if to > from && to-from <= mostDigits {
			n := number{from: from, to: to}
			n.value, _ = strconv.ParseInt(name[from:to], 10, 64)
			if from >= 2 && strings.IndexByte("-~", name[from-1]) >= 0 && strings.IndexByte("[(,", name[from-2]) >= 0 {
				n.value, n.from = -n.value, from-1
			}
			numbers = append(numbers, n)
		}
		from = to
	}
	return numbers
}

// A group holds the columns, or the rows, whose names differ in their numbers alone.
type group struct {
	members  []int // indices in the program
	names    []string
	numbers  [][]number
	readings []*reading
}

func groupsOf(names []string) (groups []*group) {
	byPattern := map[string]*group{}
	for k, name := range names {
		numbers := numbersIn(name)
		if len(numbers) == 0 {
			continue
		}
		var pattern strings.Builder
		from := 0
		for _, n := range numbers {
			pattern.WriteString(name[from:n.from] + "0")
			from = n.to
		}
		pattern.WriteString(name[from:])
		g := byPattern[pattern.String()]
		if g == nil {
			g = &group{}
			byPattern[pattern.String()], groups = g, append(groups, g)
		}
		g.members, g.names, g.numbers = append(g.members, k), append(g.names, name), append(g.numbers, numbers)
	}
	for _, g := range groups {
		g.findReadings()
	}
	return groups
}

// A reading takes one number of a group's names, or the few that make a date, for the period.
type reading struct {
	*group
	unit            calendar.Unit
	position, width int     // the numbers that it takes
	ticks           []int64 // by member
	distinct        []int64 // in rising order
}

func (r *reading) first() int64 { return r.distinct[0] }
func (r *reading) last() int64  { return r.distinct[len(r.distinct)-1] }

// A dateForm is a way in which so many numbers of a name make a date. It is stricter than a table's
// dates, since the numbers may as well be subscripts.
type dateForm struct {
	unit    calendar.Unit
	width   int
	pattern *regexp.Regexp // gives the year, the month or quarter, and any day
}

var dateForms = []dateForm{
	{calendar.Days, 3, regexp.MustCompile(`^((?:19|2[01])\d\d)\D(\d\d)\D(\d\d)$`)},
	{calendar.Days, 1, regexp.MustCompile(`^((?:19|2[01])\d\d)(\d\d)(\d\d)$`)},
	{calendar.Quarters, 2, regexp.MustCompile(`^((?:19|2[01])\d\d)\D?([Qq][1-4])$`)},
	{calendar.Months, 2, regexp.MustCompile(`^((?:19|2[01])\d\d)\D{1,2}(0?[1-9]|1[0-2])$`)},
	{calendar.Months, 1, regexp.MustCompile(`^((?:19|2[01])\d\d)(0[1-9]|1[0-2])$`)},
}

func (form dateForm) tick(text string) (int64, bool) {
	match := form.pattern.FindStringSubmatch(text)
	if match == nil {
		return 0, false
	}
	date, ok := calendar.Parse(strings.Join(match[1:], "-"), calendar.YearFirst)
	return date.Tick(form.unit), ok
}

// findReadings tries each number. Those of a date that can be nothing else, as 2027_03 but not
// (2027,3), are not tried alone.
func (g *group) findReadings() {
	for position := 0; position < len(g.numbers[0]); position++ {
		date := g.dateAt(position)
		if date != nil {
			g.readings = append(g.readings, date)
		}
		if date != nil && date.isSurelyDate() {
			position += date.width - 1
			continue
		}
		g.readings = append(g.readings, g.read(calendar.Counts, position, 1, func(text string) (int64, bool) {
			value, err := strconv.ParseInt(strings.Replace(text, "~", "-", 1), 10, 64)
			return value, err == nil
		}))
	}
}

// dateAt is the reading of dates that start with the number at a position, or nil.
func (g *group) dateAt(position int) *reading {
	for _, form := range dateForms {
		if position+form.width > len(g.numbers[0]) {
			continue
		}
		if r := g.read(form.unit, position, form.width, form.tick); r != nil && (form.unit != calendar.Days || !r.keepsDayOfMonth()) {
			return r
		}
	}
	return nil
}

// keepsDayOfMonth reports whether dates stand for their months, as 2027_03_01 and 2027_04_01 do.
func (r *reading) keepsDayOfMonth() bool {
	day := func(numbers []number) int64 { return numbers[r.position+r.width-1].value % 100 }
	return !slices.ContainsFunc(r.numbers, func(numbers []number) bool { return day(numbers) != day(r.numbers[0]) })
}

func (r *reading) isSurelyDate() bool {
	return r.unit != calendar.Months || slices.ContainsFunc(r.numbers, func(numbers []number) bool {
		month := numbers[r.position+r.width-1]
		return month.value < 10 && month.to-month.from == 2
	})
}

// read is nil if some member's numbers are no period in the unit.
func (g *group) read(u calendar.Unit, position, width int, tick func(text string) (int64, bool)) *reading {
	r := &reading{group: g, unit: u, position: position, width: width}
	for m := range g.members {
		value, ok := tick(r.text(m))
		if !ok {
			return nil
		}
		r.ticks = append(r.ticks, value)
	}
	r.distinct = slices.Clone(slices.Compact(slices.Sorted(slices.Values(r.ticks))))
	return r
}

// cut splits a member's name around its period.
func (r *reading) cut(member int) (before, period, after string) {
	name, from, to := r.names[member], r.numbers[member][r.position].from, r.numbers[member][r.position+r.width-1].to
	return name[:from], name[from:to], name[to:]
}

func (r *reading) text(member int) string {
	_, period, _ := r.cut(member)
	return period
}

// stem is what a member's name shares with its like in other periods.
func (r *reading) stem(member int) stem {
	before, _, after := r.cut(member)
	return stem{before, after}
}

const separators = "_,.-~ "

// A stem is a name with its period cut out.
type stem struct{ before, after string }

var (
	emptySubscript = regexp.MustCompile(`_?(\(\)|\[\])`)
	roundBrackets  = regexp.MustCompile(`^([^(\[]+?)_?\((.*)\)$`)
	pyomoWrapping  = regexp.MustCompile(`^c_[elu]_(.+)_$`)
)

// String spells a stem as the model language would: make(chairs_3) is make[chairs].
func (s stem) String() string {
	before, after := s.before, s.after
	if strings.HasSuffix(before, "'") && strings.HasPrefix(after, "'") {
		before, after = before[:len(before)-1], after[1:]
	}
	if strings.HasSuffix(before, "(") || strings.HasSuffix(before, "[") || before == "" {
		after = strings.TrimLeft(after, separators)
	}
	return tidy(emptySubscript.ReplaceAllString(strings.TrimRight(before, separators)+after, ""))
}

func tidy(name string) string {
	return roundBrackets.ReplaceAllString(pyomoWrapping.ReplaceAllString(name, "$1"), "$1[$2]")
}

// memberOf finds the family and the subscripts in a name that comes from a file.
func memberOf(name string) problem.Member {
	m := problem.Single(name)
	if k := strings.IndexAny(name, "[("); k > 0 {
		m.Family = name[:k]
		if name[k] == '[' && strings.HasSuffix(name, "]") {
			m.Subscripts = strings.Split(name[k+1:len(name)-1], ",")
		}
	}
	return m
}

// A namer keeps names distinct.
type namer map[string]int

func (n namer) distinct(name string) string {
	if name == "" {
		name = "_"
	}
	n[name]++
	if n[name] > 1 {
		return n.distinct(name + "~" + strconv.Itoa(n[name]))
	}
	return name
}
