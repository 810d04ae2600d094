// Package series represents a quantity in every period t, together with how it goes on forever.
//
// A series is of one of three kinds. One that is eventually periodic is held as a table. One with a
// closed form is, from some period on, a sum of terms c(t)·t^j·g^t in which each c is periodic. Any other
// can only be evaluated and enclosed in intervals. Each operation derives the kind of its result from its
// operands by algebra, never from samples, and falls back to the last kind when it cannot.
//
// A period without a value holds NaN, and the series remembers why.
package series

import (
	"math"
	"slices"
)

// MaxTable is the most periods that an operation tabulates, irregular start and cycle together.
// A result that needs more is not reported as repeating.
const MaxTable = 1 << 20

// A Series is a number for each period. The zero value is 0 in all of them.
// A Series never changes, and is safe for concurrent use.
type Series struct {
	value  float64 // from period steady on
	steady int
	node   *node // nil for a constant
}

// of is the series of a node. Most coefficients are steady once their lag has passed, and then At need not visit it.
func of(n *node) Series {
	if len(n.cycle) == 1 {
		return Series{n.cycle[0], len(n.head) + 1, n}
	}
	return Series{steady: math.MaxInt, node: n}
}

// A node has either a cycle or an eval.
type node struct {
	head, cycle []float64
	finite      bool // head and cycle hold neither NaN nor an infinity

	eval    func(t int) float64 // the formula as it was written
	form    *closedForm         // nil if none is known
	isTime  bool                // the series is t+offset
	offset  int
	enclose encloser // nil if nothing bounds it but its closed form
	trend   trend    // nil if only intervals do

	operations int // that eval takes

	why func(t int) error // asked only where the value is NaN; nil, or its result, if no reason is known
}

// Const is v in every period. It may be infinite.
func Const(v float64) Series {
	if math.IsNaN(v) {
		return Undefined(nil)
	}
	return Series{value: v}
}

// Undefined has no value in any period, for the reason that why gives.
func Undefined(why func(t int) error) Series {
	return of(&node{cycle: []float64{math.NaN()}, why: why})
}

// Time is t+offset.
func Time(offset int) Series {
	return of(&node{
		eval:   func(t int) float64 { return float64(t + offset) },
		form:   &closedForm{from: 1, phases: []Poly{Poly{{1, 1, 1}}.Plus(constant(float64(offset)))}},
		isTime: true,
		offset: offset,
	})
}

// Opaque has the values of at, about which nothing more is known. Where at is NaN, why says why.
func Opaque(at func(t int) float64, why func(t int) error) Series {
	return of(&node{eval: at, why: why})
}

// Repeating has the values of head from period 1, and then those of cycle again and again, or 0
// if cycle is empty. The caller must not change either slice afterwards.
func Repeating(head, cycle []float64) Series {
	if len(cycle) == 0 {
		cycle = []float64{0}
	}
	cycle = shortest(cycle)
	n, p := len(head), len(cycle)
	back := 0 // how many periods earlier the cycle can begin
	for back < n && same(head[n-1-back], cycle[p-1-back%p]) {
		back++
	}
	if turn := back % p; turn > 0 {
		cycle = slices.Concat(cycle[p-turn:], cycle[:p-turn])
	}
	head = head[:n-back]
	if len(head) == 0 && p == 1 {
		return Const(cycle[0])
	}
	return of(&node{head: head, cycle: cycle, finite: allFinite(head) && allFinite(cycle)})
}

// shortest is the shortest prefix of which cycle is a repetition.
func shortest(cycle []float64) []float64 {
	p := len(cycle)
	for length := 1; length <= p/2; length++ {
		if p%length == 0 && slices.EqualFunc(cycle[length:], cycle[:p-length], same) {
			return slices.Clone(cycle[:length])
		}
	}
	return cycle
}

// tabulate is the series with the values of at, which are known to repeat as given.
func tabulate(from, length int, at func(t int) float64) Series {
	values := make([]float64, from-1+length)
	for i := range values {
		values[i] = at(i + 1)
	}
	return Repeating(values[:from-1], values[from-1:])
}

// At is the value in period t ≥ 1, or NaN if there is none.
func (s Series) At(t int) float64 {
	if t >= s.steady || s.node == nil {
		return s.value
	}
	return s.node.at(t)
}

func (n *node) at(t int) float64 {
	switch {
	case n.cycle == nil:
		return n.evaluate(t)
	case t <= len(n.head):
		return n.head[t-1]
	}
	return n.cycle[(t-1-len(n.head))%len(n.cycle)]
}

// evaluate prefers the formula, which rounds as its author expects, to the closed form. The closed form takes
// over where it is exact, and where a part of the formula overflows, as in 3^t / 2^t.
func (n *node) evaluate(t int) float64 {
	if n.form == nil || t < n.form.from {
		return n.eval(t)
	}
	p := n.form.phase(t)
	if c, ok := p.Constant(); ok {
		return c
	}
	if v := n.eval(t); isFinite(v) {
		return v
	}
	return p.At(t)
}

// Constant reports whether the series has one value, not NaN, in every period.
func (s Series) Constant() (v float64, ok bool) {
	if s.node != nil {
		return 0, false
	}
	return s.value, true
}

// Is reports whether the series is known to be v in every period.
func (s Series) Is(v float64) bool { return s.node == nil && s.value == v }

// Offset reports whether the series is known to be t+offset in every period.
func (s Series) Offset() (offset int, ok bool) {
	if s.node == nil {
		return 0, false
	}
	return s.node.offset, s.node.isTime
}

// Repeat reports whether At(t+length) is exactly At(t) for every t ≥ from, where from ≥ 1.
// No shorter length and no earlier from would do.
func (s Series) Repeat() (from, length int, ok bool) {
	switch {
	case s.node == nil:
		return 1, 1, true
	case s.node.cycle == nil:
		return 0, 0, false
	}
	return len(s.node.head) + 1, len(s.node.cycle), true
}

// Values lists, in rising order, the distinct numbers of a series that repeats.
func (s Series) Values() ([]float64, bool) {
	switch {
	case s.node == nil:
		return []float64{s.value}, true
	case s.node.cycle == nil:
		return nil, false
	}
	values := slices.DeleteFunc(slices.Concat(s.node.head, s.node.cycle), math.IsNaN)
	slices.Sort(values)
	return slices.Compact(values), true
}

// Finite reports whether the series repeats and has a finite value in every period.
func (s Series) Finite() bool {
	if s.node == nil {
		return isFinite(s.value)
	}
	return s.node.finite
}

// Fault says why At(t) is NaN. It is nil if At(t) is a number, or if no reason was given.
func (s Series) Fault(t int) error {
	if s.node == nil || s.node.why == nil || !math.IsNaN(s.At(t)) {
		return nil
	}
	return s.node.why(t)
}

// Explain gives a reason to each NaN that has none yet.
func (s Series) Explain(why func(t int) error) Series {
	if s.node == nil || s.node.finite {
		return s
	}
	explained := *s.node
	explained.why = func(t int) error {
		if err := s.Fault(t); err != nil {
			return err
		}
		return why(t)
	}
	result := of(&explained)
	if result.hasUnknown() {
		return Opaque(result.At, explained.why)
	}
	return result
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func allFinite(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !isFinite(v) })
}
