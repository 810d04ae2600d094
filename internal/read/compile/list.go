package compile

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A listing is a list, nested and keyed as it may be, sorted out by member.
type listing struct {
	declaration *syntax.Statement
	// values holds what is written for a member, or for all that begin with some of its atoms.
	// For a declaration with t that may be a list over the periods.
	values  map[string]syntax.Expr
	longest int
	skipped int // the keys before that of period 1
}

func (c *compiler) spread(s *syntax.Statement, list syntax.Expr) *listing {
	l := &listing{declaration: s, values: map[string]syntax.Expr{}}
	var items []syntax.Item
	if s.Over != nil {
		items = s.Over.Items
	}
	l.add(c.top(), items, nil, list)
	return l
}

// add takes in what is written for the members that begin with prefix and go on over items.
func (l *listing) add(s scope, items []syntax.Item, prefix []float64, e syntax.Expr) {
	list, isList := e.(*syntax.List)
	switch {
	case isList && len(items) > 0 && (list.Keys != nil || len(list.Values) == 0):
		for k, key := range list.Keys {
			l.addKeyed(s, items, prefix, key, list.Values[k])
		}
	case isList && len(items) > 0:
		members := l.listed(s, items, list)
		for k, member := range members {
			l.add(s.withMember(items[0], member), items[1:], append(prefix, member...), list.Values[k])
		}
	case isList && !l.declaration.Timed():
		s.fail(e, "write a single value, or give the declaration another index", "%s has no index left for this list", l.declaration.Name)
	default:
		key := string(appendKey(nil, prefix))
		if l.values[key] != nil {
			s.fail(e, "keep one of them", "%s is given twice", s.texts.subscripted(l.declaration.Name, prefix))
		}
		l.values[key], l.longest = e, max(l.longest, length(s, e))
	}
}

// listed returns the members that a list without keys stands for: all of the first item's or, in
// the innermost list, those that meet the condition.
func (l *listing) listed(s scope, items []syntax.Item, list *syntax.List) [][]float64 {
	var all, kept [][]float64
	members := s.set(items[0].Value)
	s.spend(stepsPerMember * members.size)
	for k := range members.size {
		member := members.member(k)
		all = append(all, member)
		if len(items) > 1 || !s.withMember(items[0], member).now(l.declaration).condition(l.declaration.Over).Is(0) {
			kept = append(kept, member)
		}
	}
	if len(list.Values) == len(all) {
		return all
	}
	if len(list.Values) != len(kept) {
		s.failHere(list, "give one entry for each member, in the set's order, or write keys as in [\"a\": 1]; the periods go in the innermost list",
			"this list for %s has %d entries, but its set has %d members", l.declaration.Name, len(list.Values), len(kept))
	}
	return kept
}

// addKeyed takes in one keyed entry. A tuple may reach over several items.
func (l *listing) addKeyed(s scope, items []syntax.Item, prefix []float64, key, e syntax.Expr) {
	for rest := s.member(key); len(rest) > 0; items = items[1:] {
		if len(items) == 0 {
			s.fail(key, "give one part for each set", "this key has more parts than %s has indices", l.declaration.Name)
		}
		members := s.set(items[0].Value)
		member := rest[:min(max(members.arity, 1), len(rest))]
		if members.find(member...) < 0 {
			s.fail(key, "check its spelling, or add it to the set", "%s is not in the set that %s runs over", s.texts.quote(member...), l.declaration.Name)
		}
		s, prefix, rest = s.withMember(items[0], member), append(prefix, member...), rest[len(member):]
	}
	l.add(s, items, prefix, e)
}

// length is the number of periods that a list, which may be keyed by period, reaches.
func length(s scope, e syntax.Expr) int {
	list, ok := e.(*syntax.List)
	if !ok {
		return 1
	}
	last := len(list.Values)
	for k := range list.Keys {
		last = max(last, periodOf(s, list, k))
	}
	return last
}

func periodOf(s scope, list *syntax.List, k int) int {
	if list.Keys == nil {
		return k + 1
	}
	period := s.constant(list.Keys[k])
	if period != math.Trunc(period) || period < 1 || period > series.MaxTable {
		s.fail(list.Keys[k], "count the periods from 1", "a list cannot have a period %s", numeral(period))
	}
	return int(period)
}

// find returns what is written for a member, or nil.
func (l *listing) find(member []float64) syntax.Expr {
	for n := len(member); n >= 0; n-- {
		if e := l.values[string(appendKey(nil, member[:n]))]; e != nil {
			return e
		}
	}
	return nil
}

func (l *listing) periods() int {
	if len(l.values) == 0 {
		return 1
	}
	return l.longest - l.skipped
}

func (l *listing) given(inner scope, member []float64) []float64 {
	atom := func(e syntax.Expr) float64 { return inner.fixed(e, inner.datum(e).data) }
	switch e := l.find(member).(type) {
	case nil:
		return nil
	case *syntax.List:
		atoms := gaps(length(inner, e))
		for k, entry := range e.Values {
			period := periodOf(inner, e, k)
			if !math.IsNaN(atoms[period-1]) {
				inner.fail(e.Keys[k], "keep one of them", "period %d is given twice", period)
			}
			atoms[period-1] = atom(entry)
		}
		return atoms[min(l.skipped, len(atoms)):]
	default:
		return slices.Repeat([]float64{atom(e)}, l.periods())
	}
}

// startsOf returns what a declaration's start says for each member: a formula, a list of the last
// few periods, or nil. Only a list with keys, or of lists, runs over the members.
// A state has no periods, so any list does.
func (c *compiler) startsOf(s *syntax.Statement) func(member []float64) syntax.Expr {
	written := func([]float64) syntax.Expr { return s.Start }
	if list, ok := s.Start.(*syntax.List); ok && len(list.Values) > 0 {
		if _, isNested := list.Values[0].(*syntax.List); isNested || list.Keys != nil || s.Kind == syntax.State {
			written = c.spread(s, list).find
		}
	}
	if s.StartFrom != nil {
		written = c.readStarts(s)
	}
	return func(member []float64) syntax.Expr {
		start := c.replacement(s, member)
		if start == nil {
			start = written(member)
		}
		if list, ok := start.(*syntax.List); ok && list.Keys != nil {
			c.fail(list, "list the last few periods in order, ending with period 0", "a start cannot have keys for its periods")
		}
		return start
	}
}
