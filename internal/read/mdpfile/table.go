package mdpfile

import (
	"cmp"
	"math"
	"slices"

	"github.com/samber/lo"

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

	stateLabels, actionLabels []table.Cell
	states, actions, nexts    []int32   // by record: places among those labels
	probs, amounts            []float64 // by record; probs is nil if all are 1
	ends                      []bool    // by record: nothing is paid after it. If not nil, each period has one more state, after the file's own.

	byState, byAction grouper
	places            []int32 // by label: the state in the period to which the records in hand lead, or noState
}

const noState = -1

type columns struct{ period, state, action, next, prob, amount, done *table.Column }

func (r *reader) readTable() {
	list := table.ReadList(r.path, []string{"t", "state", "action", "next", "probability", "cost", "reward"})
	l := &listing{reader: r, List: list}
	l.findColumns()
	l.readCells()
	groups := l.group()
	r.firstNumber = int(groups[0].number)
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
	l.stateLabels, l.states = l.Labels(l.state, l.next)
	l.states, l.nexts = l.states[:l.Len()], l.states[l.Len():]
	l.actionLabels, l.actions = l.Labels(l.action)
	l.amounts = l.Numbers(l.amount)
	if l.prob != nil {
		l.probs = l.Shares(l.prob)
	}
	if l.done != nil {
		if ends := l.Truths(l.done); slices.Contains(ends, true) {
			l.ends = ends
		}
	}
	l.byState, l.byAction = newGrouper(l.states, len(l.stateLabels)), newGrouper(l.actions, len(l.actionLabels))
	l.places = slices.Repeat([]int32{noState}, len(l.stateLabels))
}

// A group is the records of one period, by state in the order of the file.
type group struct {
	number  float64 // as the file counts
	records []int32
	states  []int32 // their labels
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
func (l *listing) group() []*group {
	groups := []*group{{records: make([]int32, l.Len())}}
	for record := range l.Len() {
		groups[0].records[record] = int32(record)
	}
	if l.isTimed {
		groups = l.byPeriod(groups[0].records)
	}
	for _, g := range groups {
		for records := range l.byState.runs(g.records) {
			g.states = append(g.states, l.states[records[0]])
		}
	}
	return groups
}

func (l *listing) byPeriod(all []int32) []*group {
	numbers := l.Numbers(l.period)
	distinct := slices.Sorted(slices.Values(lo.Uniq(slices.Compact(slices.Clone(numbers)))))
	for k, number := range distinct {
		if number != math.Trunc(distinct[0])+float64(k) {
			l.Fail(slices.Index(numbers, number), l.period, "count the periods in whole numbers, without gaps",
				"period %v is there, but period %v is not", number, math.Trunc(distinct[0])+float64(k))
		}
	}
	if l.Cycle > len(distinct) {
		l.fail("give a shorter --cycle", "the table has %d periods, so its last %d cannot repeat", len(distinct), l.Cycle)
	}
	periods := lo.Map(numbers, func(number float64, _ int) int32 { return int32(number - distinct[0]) })
	groups, byPeriod := make([]*group, len(distinct)), newGrouper(periods, len(distinct))
	for records := range byPeriod.runs(all) {
		groups[periods[records[0]]] = &group{number: numbers[records[0]], records: records}
	}
	return groups
}

func (l *listing) addPeriod(g, next *group) {
	if next != nil {
		for place, label := range next.states {
			l.places[label] = int32(place)
		}
		defer func() {
			for _, label := range next.states {
				l.places[label] = noState
			}
		}()
	}
	pairs := 0
	for ofState := range l.byState.runs(g.records) {
		for range l.byAction.runs(ofState) {
			pairs++
		}
	}
	b := transition.Builder{Normalize: l.Normalize}
	b.Grow(pairs+1, len(g.records)+1)
	names := cellLabels{l.stateLabels, l.actionLabels, g.states, make([]int32, 0, pairs)}
	for ofState := range l.byState.runs(g.records) {
		for records := range l.byAction.runs(ofState) {
			l.addPair(&b, records, next)
			names.actions = append(names.actions, l.actions[records[0]])
		}
		b.EndState()
	}
	if l.ends != nil {
		b.Outcome(next.end(), 1)
		diag.Raise(b.EndPair(0))
		b.EndState()
	}
	l.warnOfRounding(b.Rounded)
	l.periods = append(l.periods, b.Period(names))
}

func (l *listing) addPair(b *transition.Builder, records []int32, next *group) {
	amount, sum := 0.0, 0.0
	for _, record := range records {
		prob := 1.0
		if l.probs != nil {
			prob = l.probs[record]
		}
		b.Outcome(l.target(record, next), prob)
		amount, sum = amount+prob*l.amounts[record], sum+prob
	}
	if problem.RoundingOf(sum) == problem.Unacceptable {
		l.refuseRepeats(records, sum)
	}
	if err := b.EndPair(l.sense.Sign() * amount / sum); err != nil {
		state, action := l.pairOf(records[0])
		l.Fail(int(records[0]), cmp.Or(l.prob, l.action), probabilityHint, "the action %q in the state %q %v", action, state, err)
	}
}

func (l *listing) pairOf(record int32) (state, action table.Cell) {
	return l.stateLabels[l.states[record]], l.actionLabels[l.actions[record]]
}

// target is the place in the next period to which a record leads.
func (l *listing) target(record int32, next *group) int32 {
	if next == nil || l.ends != nil && l.ends[record] {
		return next.end()
	}
	place := l.places[l.nexts[record]]
	if place == noState {
		l.rowless(int(record), next)
	}
	return place
}

// refuseRepeats fails at a next state that a pair lists twice, which may be why its probabilities do not sum to 1.
func (l *listing) refuseRepeats(records []int32, sum float64) {
	seen := map[int32]int{}
	for _, record := range records {
		to := l.nexts[record]
		if earlier, twice := seen[to]; twice {
			state, action := l.pairOf(record)
			l.Fail(int(record), l.next, "keep one row, or correct the probabilities",
				"%q, %q and %q are given twice: here and %s, and the action's probabilities sum to %.12g", state, action, l.stateLabels[to], l.Where(earlier), sum)
		}
		seen[to] = int(record)
	}
}

func (l *listing) rowless(record int, next *group) {
	const hint = "check its spelling; if the process ends there, mark this row as true in a column done"
	state := l.stateLabels[l.nexts[record]]
	if l.isTimed {
		l.Fail(record, l.next, hint, "the state %q has no rows of its own in period %v", state, next.number)
	}
	l.Fail(record, l.next, hint, "the state %q has no rows of its own", state)
}

// cellLabels names the file's states and pairs of a period. Any after them are those of the end.
type cellLabels struct {
	stateLabels, actionLabels []table.Cell
	states, actions           []int32
}

func atoms(c table.Cell) []problem.Atom {
	return []problem.Atom{{Number: c.Number, Text: c.Text, IsText: !c.IsNumber}}
}

func (l cellLabels) State(s int) []problem.Atom {
	if s == len(l.states) {
		return atoms(endState)
	}
	return atoms(l.stateLabels[l.states[s]])
}

func (l cellLabels) Action(pair int) []problem.Atom {
	if pair == len(l.actions) {
		return atoms(endAction)
	}
	return atoms(l.actionLabels[l.actions[pair]])
}
