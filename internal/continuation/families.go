package continuation

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A family is the columns, or the rows, that are one thing in different periods.
type family struct {
	name string
	at   map[int]int // by period, the index in the program
	last int         // the latest period that has one
	end  int         // the period with which its last cycle ends
}

func (f *family) has(t int) bool {
	_, ok := f.at[t]
	return ok
}

// A variable is a family of columns. One that is decided once has a single column, in period 1.
type variable struct {
	family
	index int
	once  bool
}

// A constraint is a family of rows. One that holds once has a single row, in period 1.
type constraint struct {
	family
	once   bool
	lead   int          // how far ahead its last cycle reads
	shared map[int]bool // columns with a period that its rows read whatever their own
}

func (a *attempt) gatherVariables() error {
	byStem, names := map[stem]*variable{}, namer{}
	a.variableOf = make([]*variable, len(a.Columns))
	for j, p := range a.columns {
		if a.isSlack[j] {
			continue
		}
		v := byStem[p.stem]
		if v == nil || p.period == 0 {
			v = &variable{family: family{at: map[int]int{}}, index: len(a.variables), once: p.period == 0}
			if a.variables = append(a.variables, v); v.once {
				v.name = names.distinct(tidy(a.Columns[j].Name))
			} else {
				v.name, byStem[p.stem] = names.distinct(a.title(p.stem)), v
			}
		}
		t := max(p.period, 1)
		if other, ok := v.at[t]; ok {
			return a.fail("rename one of them", "the columns %q and %q are the same variable in the same period", a.Columns[other].Name, a.Columns[j].Name)
		}
		v.at[t], v.last, a.variableOf[j] = j, max(v.last, t), v
	}
	return nil
}

func (a *attempt) timedVariables() (n int) {
	for _, v := range a.variables {
		if !v.once {
			n++
		}
	}
	return n
}

// A slot is a term of a constraint, without its coefficient.
type slot struct {
	variable int
	fixed    bool
	offset   int
}

// An entry is a coefficient of a row.
type entry struct {
	slot
	column int
	value  float64
}

// entriesOf lists the entries of a row, as one of a constraint's at t, in the order of their slots.
func (a *attempt) entriesOf(c *constraint, i, t int) (entries []entry) {
	for j, value := range a.entries(i) {
		v, period := a.variableOf[j], max(a.columns[j].period, 1)
		s := slot{variable: v.index, offset: period - t}
		if v.once || c.once || c.shared[j] || s.offset > c.lead {
			s.fixed, s.offset = true, period
		}
		entries = append(entries, entry{s, j, value})
	}
	slices.SortFunc(entries, func(x, y entry) int {
		return cmp.Or(cmp.Compare(x.variable, y.variable), cmp.Compare(x.offset, y.offset))
	})
	return entries
}

// gatherConstraints joins rows by their stems or, failing that, by their form.
func (a *attempt) gatherConstraints() error {
	byStem := map[stem]*constraint{}
	for i, p := range a.rowPlaces() {
		if !a.constrains(i) {
			continue
		}
		c := byStem[p.stem]
		if c == nil || p.period == 0 {
			c = &constraint{family: family{name: tidy(a.Rows[i].Name), at: map[int]int{}}, once: p.period == 0}
			if a.constraints = append(a.constraints, c); !c.once {
				byStem[p.stem] = c
			}
			if a.rows[i].stem != (stem{}) {
				c.name = a.title(p.stem)
			}
		}
		t := max(p.period, 1)
		if other, ok := c.at[t]; ok {
			return a.fail("rename one of them", "the rows %q and %q are the same constraint in the same period", a.Rows[other].Name, a.Rows[i].Name)
		}
		c.at[t], c.last = i, max(c.last, t)
	}
	names := namer{}
	for _, c := range a.constraints {
		if c.name = names.distinct(c.name); !c.once {
			a.findReach(c)
		}
	}
	a.findEnds()
	return nil
}

// rowPlaces gives each row that has no stem the period of its latest column, and a stem that spells
// its form. Rows of one form in one period are told apart by the order of their numbers. A row that
// ends before the last two cycles, and has no like, holds once.
func (a *attempt) rowPlaces() []place {
	places, alike, sizes := slices.Clone(a.rows), map[place][]int{}, map[stem]int{}
	for i, reach := range a.reaches() {
		if p := &places[i]; p.stem == (stem{}) && a.constrains(i) {
			if p.period = max(p.period, reach); p.period > 0 {
				p.stem = stem{before: a.form(i, p.period)}
				alike[*p] = append(alike[*p], i)
				sizes[p.stem]++
			}
		}
	}
	for p, rows := range alike {
		slices.SortStableFunc(rows, func(i, k int) int { return slices.Compare(a.numbersOf(i, p.period), a.numbersOf(k, p.period)) })
		for rank, i := range rows {
			if places[i].stem.after = strconv.Itoa(rank); sizes[p.stem] == len(rows) && p.period <= a.periods-2*a.Cycle-1 {
				places[i] = place{}
			}
		}
	}
	return places
}

// form spells which variables a row reads, how far back, and which bounds it has.
func (a *attempt) form(i, t int) string {
	row := a.Rows[i]
	form := fmt.Append([]byte{0}, math.IsInf(row.Lower, 0), math.IsInf(row.Upper, 0), row.Lower == row.Upper)
	for _, e := range a.entriesOf(&constraint{}, i, t) {
		form = binary.AppendVarint(binary.AppendVarint(form, int64(e.variable)), int64(e.offset))
	}
	return string(form)
}

func (a *attempt) numbersOf(i, t int) (numbers []float64) {
	for _, e := range a.entriesOf(&constraint{}, i, t) {
		numbers = append(numbers, e.value)
	}
	return append(numbers, a.Rows[i].Lower, a.Rows[i].Upper)
}

// findReach finds the columns that a constraint's last row shares with the row a cycle before, in
// place of their likes, as with x(t) <= 2 x(1). Then it finds how far ahead the last cycle reads.
func (a *attempt) findReach(c *constraint) {
	before := map[int]bool{}
	if i, ok := c.at[c.last-a.Cycle]; ok {
		for j := range a.entries(i) {
			before[j] = true
		}
	}
	c.shared = map[int]bool{}
	for j := range a.entries(c.at[c.last]) {
		like, ok := a.variableOf[j].at[a.columns[j].period-a.Cycle]
		c.shared[j] = before[j] && (!ok || !before[like])
	}
	for t, i := range c.at {
		for j := range a.entries(i) {
			if t > c.last-a.Cycle && !c.shared[j] {
				c.lead = max(c.lead, a.columns[j].period-t)
			}
		}
	}
}

// A link says that a constraint's last cycle reads a variable, so many periods before its latest.
type link struct {
	constraint *constraint
	variable   *variable
	lag        int
}

func (a *attempt) findLinks() {
	seen := map[link]bool{}
	for _, c := range a.constraints {
		for t, i := range c.at {
			if c.once || t <= c.last-a.Cycle || t+c.lead <= a.periods-2*a.Cycle {
				continue
			}
			for _, e := range a.entriesOf(c, i, t) {
				if l := (link{c, a.variables[e.variable], c.lead - e.offset}); !e.fixed && !seen[l] {
					seen[l], a.links = true, append(a.links, l)
				}
			}
		}
	}
}

func (a *attempt) longestLag() (lag int) {
	for _, l := range a.links {
		lag = max(lag, l.lag)
	}
	return lag
}

// findEnds finds where each family's last cycle ends. That is with the file, but for two excuses:
// a column may be missing if the row that would read it is, as with an order that would arrive too
// late, and a row may be missing if a column that it would read is.
func (a *attempt) findEnds() {
	a.findLinks()
	for _, v := range a.variables {
		v.end = a.periods
	}
	for _, c := range a.constraints {
		c.end = max(c.last, a.periods-c.lead)
	}
	shorten := func(f *family, end int) bool {
		end = max(end, f.last)
		isShorter := end < f.end
		f.end = min(f.end, end)
		return isShorter
	}
	for changed := true; changed; {
		changed = false
		for _, l := range a.links {
			c, v := l.constraint, l.variable
			changed = shorten(&v.family, c.end+c.lead-l.lag) || changed
			changed = shorten(&c.family, v.end+l.lag-c.lead) || changed
		}
	}
}
