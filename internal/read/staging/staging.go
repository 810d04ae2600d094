// Package staging turns a linear program with draws into a policy graph. It splits each period where a
// variable comes before a draw, and makes a state of each value that a later row or cost reads.
//
// The draws come as branches: the ways in which a period can go, from what is remembered of the
// periods before it. World w is the ordinary LP in which each period takes its branch w, or else its last.
package staging

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Branch is one joint outcome of a period's draws.
type Branch struct {
	From, To string         // what is remembered as the period begins, and as it ends
	Draws    []problem.Atom // in the order in which they are seen
	Chances  []float64      // of each, given those before it
}

// A Calendar says how periods repeat: after a head, with a cycle. Without a cycle they end with the head.
type Calendar struct{ Head, Cycle int }

// Periods counts those that differ.
func (c Calendar) Periods() int { return c.Head + c.Cycle }

// Phase is the first period that is like t.
func (c Calendar) Phase(t int) int {
	if t <= c.Periods() || c.Cycle == 0 {
		return t
	}
	return c.Head + 1 + (t-c.Head-1)%c.Cycle
}

// MostPeriods bounds a calendar.
const MostPeriods = 100_000

// Admit widens a calendar that has a cycle to one in which some data repeat too, and reports whether there is one.
func (c *Calendar) Admit(data series.Series) bool {
	if c.Cycle == 0 {
		return true
	}
	from, length, repeats := data.Repeat()
	if repeats {
		c.Head, c.Cycle = max(c.Head, from-1), cmp.Or(series.CommonMultiple(c.Cycle, length, MostPeriods), MostPeriods+1)
	}
	return repeats
}

// A Spec is what a graph is built from.
type Spec struct {
	Calendar
	// Branches are by period of that calendar. Those with the same From, and then those with the same
	// first draws, follow each other. The very first is from the start.
	Branches [][]Branch
	// Worlds have the same variables and constraints. Their rows have no leads, and all are over t.
	Worlds  []*problem.LP
	Skipped int // as in a [problem.Model]
}

// ErrTooLarge is the error of a graph that would not fit in memory.
var ErrTooLarge = errors.New("with the draws that it must remember, its periods have too many outcomes between them")

// mostOutcomes keeps a graph within a few gigabytes.
const mostOutcomes = 4_000_000

// A Graph is a problem's nodes, with what it takes to follow other draws through them.
type Graph struct {
	*problem.Stochastic
	spec     Spec
	calendar Calendar
	periods  []*period
	nodes    map[nodeKey]int
	lists    lists
}

// A nodeKey tells a node by its period, its part of that, and the draws that are remembered.
type nodeKey struct {
	t, part int
	memory  string
}

// Build gives a problem, which has its variables and constraints, its nodes. All data must repeat, unless the calendar ends.
func Build(p *problem.Stochastic, spec Spec) (*Graph, error) {
	g := &Graph{Stochastic: p, spec: spec, nodes: map[nodeKey]int{}, lists: lists{}}
	reach := g.chooseCalendar()
	outcomes := 0
	for t := 1; t <= g.calendar.Periods(); t++ {
		if outcomes += len(g.branches(t)); outcomes > mostOutcomes || t > MostPeriods {
			return nil, ErrTooLarge
		}
	}
	for t := 1; t <= g.calendar.Periods(); t++ {
		g.periods = append(g.periods, g.split(t))
	}
	g.findStates(reach)
	g.addNodes()
	p.Head, p.Cycle, p.Units = g.calendar.Head, g.calendar.Cycle, g.units()
	return g, nil
}

func (g *Graph) branches(t int) []Branch { return g.spec.Branches[g.spec.Phase(t)-1] }

// chooseCalendar makes the head so long that the states repeat with the data. It returns the longest lag.
func (g *Graph) chooseCalendar() (reach int) {
	c, lastFixed := g.spec.Calendar, 0
	admit := func(terms []problem.Term, data ...series.Series) {
		for _, term := range terms {
			if c.Admit(term.Coef); term.Fixed {
				lastFixed = max(lastFixed, term.Offset)
			} else {
				reach = max(reach, -term.Offset)
			}
		}
		for _, datum := range data {
			c.Admit(datum)
		}
	}
	for _, world := range g.spec.Worlds {
		admit(world.Objective.Terms, world.Objective.Constant)
		for _, v := range world.Variables {
			if admit(nil, v.Lower, v.Upper); v.Once {
				lastFixed = max(lastFixed, 1)
			}
		}
		for _, row := range world.Constraints {
			admit(row.Terms, row.Lower, row.Upper)
		}
	}
	if c.Cycle > 0 {
		c.Head = max(c.Head, lastFixed) + reach
	}
	g.calendar = c
	return reach
}

// addNodes adds those that the start can reach, in the order of time.
func (g *Graph) addNodes() {
	reached := g.reachedMemories()
	var next []func() int // for each outcome in turn
	for t := 1; t <= len(g.periods); t++ {
		p, branches := g.periods[t-1], g.branches(t)
		for k, part := range p.parts {
			for first, last := range groups(branches, 0, len(branches), part.after) {
				if !reached[t-1][branches[first].From] {
					continue
				}
				key := g.keyOf(t, k, &branches[first])
				node := problem.Node{Name: g.nameOf(key), Period: t, Part: k, Stage: part.stage, Lower: part.lower, Upper: part.upper}
				for from, to := range groups(branches, first, last, part.knows) {
					node.Outcomes = append(node.Outcomes, g.outcome(t, k, &branches[from], g.spec.Worlds[from:to]))
					next = append(next, func() int { return g.after(t, k, &branches[from]) })
				}
				g.nodes[key], g.Nodes = len(g.Nodes), append(g.Nodes, node)
			}
		}
	}
	for _, node := range g.Nodes {
		for k := range node.Outcomes {
			node.Outcomes[k].Next, next = next[0](), next[1:]
		}
	}
}

func (g *Graph) reachedMemories() []map[string]bool {
	reached := make([]map[string]bool, len(g.periods)+1)
	for k := range reached {
		reached[k] = map[string]bool{}
	}
	reached[0][g.branches(1)[0].From] = true
	for t, isNew := 1, true; t <= len(g.periods) && isNew; t = g.calendar.Phase(t + 1) {
		into := reached[g.calendar.Phase(t+1)-1]
		before := len(into)
		for _, b := range g.branches(t) {
			if reached[t-1][b.From] {
				into[b.To] = true
			}
		}
		isNew = len(into) > before
	}
	return reached
}

func (g *Graph) keyOf(t, part int, b *Branch) nodeKey {
	key := nodeKey{g.calendar.Phase(t), part, b.From}
	for _, draw := range b.Draws[:g.periods[key.t-1].parts[part].after] {
		key.memory += fmt.Sprintf(" then %q", draw)
	}
	return key
}

// after is the node that follows a part of a branch. It is End if there is none.
func (g *Graph) after(t, part int, b *Branch) int {
	key := nodeKey{g.calendar.Phase(t + 1), 0, b.To}
	if part+1 < len(g.periods[g.calendar.Phase(t)-1].parts) {
		key = g.keyOf(t, part+1, b)
	}
	if node, exists := g.nodes[key]; exists {
		return node
	}
	return problem.End
}

func (g *Graph) nameOf(key nodeKey) string {
	name := fmt.Sprint("period ", g.spec.Skipped+key.t)
	if cycle := g.calendar.Cycle; key.t > g.calendar.Head {
		name = fmt.Sprintf("phase %d of %d", (g.spec.Skipped+key.t-1)%cycle+1, cycle)
	}
	if key.part > 0 {
		name += fmt.Sprint(", part ", key.part+1)
	}
	if key.memory != "" {
		name += ", after " + key.memory
	}
	return name
}

// groups yields the stretches of some branches that have the same memory and the same first few draws.
func groups(branches []Branch, first, last, draws int) func(yield func(from, to int) bool) {
	return func(yield func(from, to int) bool) {
		for from, to := first, first+1; from < last; to++ {
			if to < last && branches[to].From == branches[from].From && slices.Equal(branches[to].Draws[:draws], branches[from].Draws[:draws]) {
				continue
			}
			if !yield(from, to) {
				return
			}
			from = to
		}
	}
}

// Follow gives the legs of a path, which has one branch for each period and a world of its own. Its draws need not be among the
// model's, unless they are remembered or bring in terms that those lack. It stops short of a period that it cannot follow.
func (g *Graph) Follow(path []Branch, world *problem.LP) (legs []problem.Leg, periods int) {
	for k := range path {
		t, b := k+1, &path[k]
		if g.calendar.Phase(t) > len(g.periods) || !g.periods[g.calendar.Phase(t)-1].holds(world, t) {
			return legs, k
		}
		for part := range g.periods[g.calendar.Phase(t)-1].parts {
			node, exists := g.nodes[g.keyOf(t, part, b)]
			outcome := g.outcome(t, part, b, []*problem.LP{world})
			if outcome.Next = g.after(t, part, b); !exists || outcome.Next == problem.End && len(g.Nodes[node].Out) > 0 {
				return legs, k
			}
			legs = append(legs, problem.Leg{Node: node, Outcome: &outcome})
		}
	}
	return legs, len(path)
}
