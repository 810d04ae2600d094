package mdpfile

import (
	"cmp"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/table"
	"github.com/shadowlp/shadowlp/internal/read/transition"
)

// A listing is a table with a record for each outcome of each action.
type listing struct {
	*reader
	*table.List
	columns

	states, actions, nexts []table.Cell
	probs, amounts         []float64
	ends                   []bool // by record: nothing is paid after it
	canEnd                 bool   // so each period has one more state, after the file's own
}

type columns struct{ period, state, action, next, prob, amount, done *table.Column }

func (r *reader) readTable() {
	list := table.ReadList(r.path, []string{"t", "state", "action", "next", "probability", "cost", "reward"})
	l := &listing{reader: r, List: list}
	l.findColumns()
	l.readCells()
	groups := l.group()
	for k, g := range groups {
		var next *group // of a last period that nothing follows, none
		if k+1 < len(groups) {
			next = groups[k+1]
		} else if cycle := max(r.Cycle, 1); r.Cycle > 0 || !r.isTimed {
			next = groups[max(len(groups)-cycle, 0)]
		}
		l.addPeriod(g, next)
	}
	r.warnings = append(list.Warnings(), r.warnings...)
}

func (l *listing) findColumns() {
	l.state, l.action, l.next = l.Require("state"), l.Require("action"), l.Require("next", "next state")
	l.period, l.prob = l.Find("t", "period"), l.Find("probability", "prob", "p")
	l.done = l.Find("terminated", "done") // beside terminated, done also marks an episode that a time limit cuts short
	cost, reward := l.Find("cost"), l.Find("reward")
	l.amount, l.isTimed = cmp.Or(cost, reward), l.period != nil
	switch {
	case (cost == nil) == (reward == nil):
		l.fail("a cost is minimized and a reward maximized", "the table needs either a column cost or a column reward")
	case cost != nil:
		l.chooseSense(problem.Minimize)
	default:
		l.chooseSense(problem.Maximize)
	}
	l.SkipTotal(l.state, l.action, l.next)
	l.WarnOfOthers(l.period, l.state, l.action, l.next, l.prob, l.amount, l.done)
}

func (l *listing) readCells() {
	states := l.Labels(l.state, l.next)
	l.states, l.nexts, l.actions = states[:l.Len()], states[l.Len():], l.Labels(l.action)
	l.amounts, l.probs = l.Numbers(l.amount), slices.Repeat([]float64{1}, l.Len())
	if l.prob != nil {
		l.probs = l.Shares(l.prob)
	}
	l.ends = make([]bool, l.Len())
	if l.done != nil {
		l.ends = l.Truths(l.done)
	}
	l.canEnd = slices.Contains(l.ends, true)
}

// A group is the records of one period, by state and by action in the order of the file.
type group struct {
	number  float64 // as the file counts
	states  []table.Cell
	place   map[table.Cell]int32
	pairs   [][][]int // by state and action: the records
	byLabel map[[2]table.Cell]int
}

func (g *group) add(record int, state, action table.Cell) {
	s, seen := g.place[state]
	if !seen {
		s = int32(len(g.states))
		g.place[state], g.states, g.pairs = s, append(g.states, state), append(g.pairs, nil)
	}
	a, seen := g.byLabel[[2]table.Cell{state, action}]
	if !seen {
		a = len(g.pairs[s])
		g.byLabel[[2]table.Cell{state, action}], g.pairs[s] = a, append(g.pairs[s], nil)
	}
	g.pairs[s][a] = append(g.pairs[s][a], record)
}

// An outcome that is marked done leads to a state that stays as it is, at no cost.
var endState, endAction = table.Cell{Text: "(done)"}, table.Cell{Text: "(none)"}

// end is the place of that state. A nil group follows a last period, and has a single place.
func (g *group) end() int32 {
	if g == nil {
		return 0
	}
	return int32(len(g.states))
}

// group sorts the records into periods, the earliest first.
func (l *listing) group() (groups []*group) {
	periods := make([]float64, l.Len())
	if l.isTimed {
		periods = l.Numbers(l.period)
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(periods)))
	for k, number := range distinct {
		if number != math.Trunc(distinct[0])+float64(k) {
			l.Fail(slices.Index(periods, number), l.period, "count the periods in whole numbers, without gaps",
				"period %v is there, but period %v is not", number, math.Trunc(distinct[0])+float64(k))
		}
		groups = append(groups, &group{number: number, place: map[table.Cell]int32{}, byLabel: map[[2]table.Cell]int{}})
	}
	if l.isTimed && l.Cycle > len(groups) {
		l.fail("give a shorter --cycle", "the table has %d periods, so its last %d cannot repeat", len(groups), l.Cycle)
	}
	for record, number := range periods {
		groups[int(number-distinct[0])].add(record, l.states[record], l.actions[record])
	}
	return groups
}

func (l *listing) addPeriod(g, next *group) {
	b, names := transition.Builder{Normalize: l.Normalize}, cellLabels{states: g.states}
	for _, pairs := range g.pairs {
		for _, records := range pairs {
			l.addPair(&b, records, next)
			names.actions = append(names.actions, l.actions[records[0]])
		}
		b.EndState()
	}
	if l.canEnd {
		b.Outcome(next.end(), 1)
		diag.Raise(b.EndPair(0))
		b.EndState()
		names.states, names.actions = append(slices.Clip(g.states), endState), append(names.actions, endAction)
	}
	l.warnOfRounding(b.Rounded)
	l.periods = append(l.periods, b.Period(names))
}

func (l *listing) addPair(b *transition.Builder, records []int, next *group) {
	state, action := l.states[records[0]], l.actions[records[0]]
	amount, sum := 0.0, 0.0
	for _, record := range records {
		b.Outcome(l.target(record, next), l.probs[record])
		amount, sum = amount+l.probs[record]*l.amounts[record], sum+l.probs[record]
	}
	if problem.RoundingOf(sum) == problem.Unacceptable {
		l.refuseRepeats(records, sum)
	}
	if err := b.EndPair(l.sense.Sign() * amount / sum); err != nil {
		l.Fail(records[0], cmp.Or(l.prob, l.action), probabilityHint, "the action %q in the state %q %v", action, state, err)
	}
}

// target is the place in the next period to which a record leads.
func (l *listing) target(record int, next *group) int32 {
	if next == nil || l.ends[record] {
		return next.end()
	}
	place, known := next.place[l.nexts[record]]
	if !known {
		l.rowless(record, next)
	}
	return place
}

// refuseRepeats fails at a next state that a pair lists twice, which may be why its probabilities do not sum to 1.
func (l *listing) refuseRepeats(records []int, sum float64) {
	seen := map[table.Cell]int{}
	for _, record := range records {
		to := l.nexts[record]
		if earlier, twice := seen[to]; twice {
			l.Fail(record, l.next, "keep one row, or correct the probabilities",
				"%q, %q and %q are given twice: here and %s, and the action's probabilities sum to %.12g", l.states[record], l.actions[record], to, l.Where(earlier), sum)
		}
		seen[to] = record
	}
}

func (l *listing) rowless(record int, next *group) {
	const hint = "check its spelling; if the process ends there, mark this row as true in a column done"
	if l.isTimed {
		l.Fail(record, l.next, hint, "the state %q has no rows of its own in period %v", l.nexts[record], next.number)
	}
	l.Fail(record, l.next, hint, "the state %q has no rows of its own", l.nexts[record])
}

type cellLabels struct{ states, actions []table.Cell }

func atoms(c table.Cell) []problem.Atom {
	return []problem.Atom{{Number: c.Number, Text: c.Text, IsText: !c.IsNumber}}
}

func (l cellLabels) State(s int) []problem.Atom     { return atoms(l.states[s]) }
func (l cellLabels) Action(pair int) []problem.Atom { return atoms(l.actions[pair]) }
