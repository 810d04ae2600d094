package continuation

import (
	"cmp"
	"slices"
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

func (a *attempt) gatherVariables() {
	byStem, names := map[stem]*variable{}, namer{}
	a.variableOf = make([]*variable, a.Cols.Len())
	for j, p := range a.columns {
		if a.isSlack[j] {
			continue
		}
		v := byStem[p.stem]
		if v == nil || p.period == 0 {
			v = &variable{family: family{at: map[int]int{}}, index: len(a.variables), once: p.period == 0}
			a.variables = append(a.variables, v)
			if v.once {
				v.name = names.distinct(tidy(a.Cols.Names[j]))
			} else {
				v.name, byStem[p.stem] = names.distinct(a.title(p.stem)), v
			}
		}
		t := max(p.period, 1)
		if other, ok := v.at[t]; ok {
			a.fail("rename one of them", "the columns %q and %q are the same variable in the same period", a.Cols.Names[other], a.Cols.Names[j])
		}
		v.at[t], v.last, a.variableOf[j] = j, max(v.last, t), v
	}
}

func (a *attempt) timedVariables() (n int) {
	for _, v := range a.variables {
		if !v.once {
			n++
		}
	}
	return n
}

// A term is what a constraint reads, without its coefficient.
type term struct {
	variable int
	fixed    bool
	offset   int
}

// An entry is a coefficient of a row.
type entry struct {
	term
	column int
	value  float64
}

// entriesOf lists the entries of a row, as one of a constraint's at t, in the order of their terms.
func (a *attempt) entriesOf(c *constraint, i, t int) (entries []entry) {
	for j, value := range a.entries(i) {
		v, period := a.variableOf[j], max(a.columns[j].period, 1)
		s := term{variable: v.index, offset: period - t}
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
func (a *attempt) gatherConstraints() {
	byStem := map[stem]*constraint{}
	for i, p := range a.rowPlaces() {
		if !a.constrains(i) {
			continue
		}
		c := byStem[p.stem]
		if c == nil || p.period == 0 {
			c = &constraint{family: family{name: tidy(a.Rows.Names[i]), at: map[int]int{}}, once: p.period == 0}
			a.constraints = append(a.constraints, c)
			if !c.once {
				byStem[p.stem] = c
			}
			if a.rows[i].stem != (stem{}) {
				c.name = a.title(p.stem)
			}
		}
		t := max(p.period, 1)
		if other, ok := c.at[t]; ok {
			a.fail("rename one of them", "the rows %q and %q are the same constraint in the same period", a.Rows.Names[other], a.Rows.Names[i])
		}
		c.at[t], c.last = i, max(c.last, t)
	}
	names := namer{}
	for _, c := range a.constraints {
		c.name = names.distinct(c.name)
		if !c.once {
			a.findReach(c)
		}
	}
	a.findEnds()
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
