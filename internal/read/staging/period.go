package staging

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A read is a variable in some period.
type read struct {
	variable int
	period   int // a lag, unless fixed
	isFixed  bool
}

func readOf(term *problem.Term) read {
	if term.Fixed {
		return read{term.Variable, term.Offset, true}
	}
	return read{term.Variable, -term.Offset, false}
}

// A value is a variable in an actual period.
type value struct{ period, variable int }

func (r read) at(t int) value {
	if r.isFixed {
		return value{r.period, r.variable}
	}
	return value{t - r.period, r.variable}
}

func (v value) compare(w value) int {
	return cmp.Or(cmp.Compare(v.period, w.period), cmp.Compare(v.variable, w.variable))
}

// A period is split into parts, between which more draws are seen.
type period struct {
	parts        []*part
	lower, upper []float64 // the widest bounds of each variable
}

// A part has the variables, rows and costs that can be settled once so many draws are known, and not with fewer.
type part struct {
	after, knows int // the draws that are known as it begins, and as it decides
	variables    []int
	rows         []row
	costs        []read

	stage        *problem.Stage
	columns      []value
	entries      []int32   // where each read of the rows goes in the pattern, and then the column of each cost
	lower, upper []float64 // of the incoming state
}

// A row has each term that is not 0 in some world.
type row struct {
	constraint int
	reads      []read
}

// split lays out period t.
func (g *Graph) split(t int) *period {
	p, branches := &period{}, g.branches(t)
	worlds, levels := g.spec.Worlds[:len(branches)], []int{len(g.Draws)}
	for k, v := range g.Variables {
		lower, upper := math.Inf(1), math.Inf(-1)
		for _, world := range worlds {
			lower, upper = min(lower, world.Variables[k].Lower.At(t)), max(upper, world.Variables[k].Upper.At(t))
		}
		if p.lower, p.upper = append(p.lower, lower), append(p.upper, upper); t == 1 || !v.Once {
			levels = append(levels, v.Knows)
		}
	}
	slices.Sort(levels)
	after := 0
	for _, knows := range slices.Compact(levels) {
		p.parts, after = append(p.parts, &part{after: after, knows: knows}), knows
	}
	earliest := func(knows int, reads ...read) *part {
		for _, r := range reads {
			if r.at(t).period == t {
				knows = max(knows, g.Variables[r.variable].Knows)
			}
		}
		return p.parts[slices.IndexFunc(p.parts, func(part *part) bool { return part.knows >= knows })]
	}
	for k, v := range g.Variables {
		if t == 1 || !v.Once {
			part := earliest(v.Knows)
			part.variables = append(part.variables, k)
		}
	}
	for c := range g.Constraints {
		if !slices.ContainsFunc(worlds, func(w *problem.LP) bool { return w.Constraints[c].Exists(t) }) {
			continue
		}
		terms := func(w *problem.LP) []problem.Term { return w.Constraints[c].Terms }
		reads := readsOf(worlds, t, terms)
		part := earliest(p.drawsBehind(branches, func(a, b int) bool {
			x, y := &worlds[a].Constraints[c], &worlds[b].Constraints[c]
			return x.Lower.At(t) != y.Lower.At(t) || x.Upper.At(t) != y.Upper.At(t) || differ(x.Terms, y.Terms, t, reads...)
		}), reads...)
		part.rows = append(part.rows, row{c, reads})
	}
	for _, r := range readsOf(worlds, t, func(w *problem.LP) []problem.Term { return w.Objective.Terms }) {
		part := earliest(p.drawsBehind(branches, func(a, b int) bool { return differ(worlds[a].Objective.Terms, worlds[b].Objective.Terms, t, r) }), r)
		part.costs = append(part.costs, r)
	}
	return p
}

// drawsBehind is how many draws must be known to tell some data, which differ between some worlds.
func (p *period) drawsBehind(branches []Branch, differs func(a, b int) bool) (draws int) {
	for b := 1; b < len(branches) && len(p.parts) > 1; b++ {
		if x, y := &branches[b-1], &branches[b]; x.From == y.From && slices.Equal(x.Draws[:draws], y.Draws[:draws]) && differs(b-1, b) {
			for slices.Equal(x.Draws[:draws], y.Draws[:draws]) {
				draws++
			}
		}
	}
	return draws
}

func differ(x, y []problem.Term, t int, reads ...read) bool {
	return slices.ContainsFunc(reads, func(r read) bool { return coefficient(x, r).At(t) != coefficient(y, r).At(t) })
}

// coefficient relies on the order in which terms are merged.
func coefficient(terms []problem.Term, r read) series.Series {
	k, found := slices.BinarySearchFunc(terms, r, func(term problem.Term, r read) int { return readOf(&term).compare(r) })
	if !found {
		return series.Series{}
	}
	return terms[k].Coef
}

func (r read) compare(other read) int {
	switch {
	case r.isFixed == other.isFixed:
		return r.at(0).compare(other.at(0))
	case r.isFixed:
		return -1
	}
	return 1
}

// readsOf lists what some terms read at t in any world.
func readsOf(worlds []*problem.LP, t int, termsOf func(*problem.LP) []problem.Term) (reads []read) {
	var last []problem.Term
	for _, world := range worlds {
		terms := termsOf(world)
		if len(terms) == 0 || len(last) > 0 && &terms[0] == &last[0] {
			continue
		}
		for k := range terms {
			r := readOf(&terms[k])
			if at, found := slices.BinarySearchFunc(reads, r, read.compare); !found && terms[k].Coef.At(t) != 0 {
				reads = slices.Insert(reads, at, r)
			}
		}
		last = terms
	}
	return reads
}

// holds reports whether the period has a place for every row and term that a world has at t.
func (p *period) holds(world *problem.LP, t int) bool {
	rows, costs := map[int][]read{}, []read(nil)
	for _, part := range p.parts {
		costs = append(costs, part.costs...)
		for _, row := range part.rows {
			rows[row.constraint] = row.reads
		}
	}
	within := func(terms []problem.Term, reads []read) bool {
		return !slices.ContainsFunc(terms, func(term problem.Term) bool { return term.Coef.At(t) != 0 && !slices.Contains(reads, readOf(&term)) })
	}
	for c := range world.Constraints {
		if !within(world.Constraints[c].Terms, rows[c]) {
			return false
		}
	}
	return within(world.Objective.Terms, costs)
}

// findStates goes back from a lag past the last period, keeping the values that are still to be read.
func (g *Graph) findStates(reach int) {
	live, last, stages := map[value]bool{}, len(g.periods), stages{}
	if g.calendar.Cycle > 0 {
		last += max(reach, g.calendar.Cycle)
	}
	var out []value
	for t := last; t >= 1; t-- {
		for _, part := range slices.Backward(g.periods[g.calendar.Phase(t)-1].parts) {
			for _, row := range append(slices.Clip(part.rows), row{reads: part.costs}) {
				for _, r := range row.reads {
					live[r.at(t)] = true
				}
			}
			for _, v := range part.variables {
				delete(live, value{t, v})
			}
			in := slices.SortedFunc(maps.Keys(live), value.compare)
			if t <= len(g.periods) {
				g.shape(t, part, in, out, stages)
			}
			out = in
		}
	}
}
