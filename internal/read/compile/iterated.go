package compile

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A fold is a way to combine any number of values.
type fold struct {
	op       series.Op
	identity float64
}

var folds = map[string]fold{
	"sum": {series.Add, 0}, "prod": {series.Mul, 1}, "min": {series.Min, math.Inf(1)}, "max": {series.Max, math.Inf(-1)},
}

func (f fold) nothing() value { return value{data: series.Const(f.identity)} }

// An accumulator folds values as they come. A long formula over t is kept in parts and joined as a
// balanced tree, since tracing a fault down a chain would take quadratic time.
type accumulator struct {
	*compiler
	op         series.Op
	at         place
	function   string
	pieces     []value // of a min or a max, those with variables
	latest     value
	parts      []series.Series
	operations int // of the parts
}

func (f fold) accumulator(s scope, at place, function string) accumulator {
	return accumulator{compiler: s.compiler, at: at, function: function, op: f.op, latest: f.nothing()}
}

func (t *accumulator) add(v value) {
	const longestPart = 200
	if t.op != series.Add && len(v.terms) > 0 {
		t.pieces = append(t.pieces, v)
		return
	}
	t.latest.terms = append(t.latest.terms, v.terms...)
	if t.latest.data.Operations() <= longestPart {
		t.latest.data = t.paid(t.op.Of(t.latest.data, v.data))
		return
	}
	t.operations += t.latest.data.Operations()
	t.checkOperations(t.operations)
	t.parts, t.latest.data = append(t.parts, t.latest.data), v.data
}

func (t *accumulator) value() value {
	v := t.latest
	if t.parts != nil {
		v = value{data: t.joined(append(t.parts, t.latest.data)), terms: t.latest.terms}
	}
	if t.pieces == nil {
		return v
	}
	if !v.data.Is(folds[t.function].identity) {
		t.pieces = append(t.pieces, v)
	}
	if len(t.pieces) == 1 {
		return t.pieces[0]
	}
	return t.extreme(t.at, t.function, t.op, t.pieces)
}

func (t *accumulator) joined(parts []series.Series) series.Series {
	if half := len(parts) / 2; half > 0 {
		return t.paid(t.op.Of(t.joined(parts[:half]), t.joined(parts[half:])))
	}
	return parts[0]
}

// A reduction evaluates one sum, prod, min or max, an item at a time.
type reduction struct {
	*syntax.Iterated
	fold
}

func (s scope) iterated(e *syntax.Iterated) value {
	v := reduction{e, folds[e.Op]}.over(s, e.Over.Items)
	v.data = v.data.Explain(func(t int) error { return s.faultAt(t, e, noNumberHint, "this %s is not a number", e.Op) })
	return v
}

func (r reduction) over(s scope, items []syntax.Item) value {
	if len(items) == 0 {
		return s.branch(s.condition(r.Over), func() value {
			if r.op != series.Mul {
				return s.amount(r.Body)
			}
			return value{data: s.number(r.Body)}
		}, r.nothing)
	}
	if span, ok := items[0].Value.(*syntax.Range); ok && syntax.FindRef(s.varies, span) != nil {
		return r.overMoving(s, span, items)
	}
	total := r.accumulator(s, r.Iterated, r.Op)
	s.eachMember(s.candidates(items, r.Over.Cond), func(member []float64) { total.add(r.over(s.withMember(items[0], member), items[1:])) })
	return total.value()
}

// widestWindow is the most members that a range which moves with t is written out for.
const widestWindow = 10_000

// overMoving reduces over a range whose ends depend on t.
func (r reduction) overMoving(s scope, span *syntax.Range, items []syntax.Item) value {
	first, last, step := s.number(span.First), s.number(span.Last), s.step(span)
	size := count(first, last, step)
	body := func(index series.Series) value {
		if names := items[0].Names; names != nil {
			s.checkNames(items[0], 1)
			return r.over(s.with(names[0].Name, value{data: index}), items[1:])
		}
		return r.over(s, items[1:])
	}
	if widest, ok := widestOf(size); ok {
		// Counting back from t keeps each index at one lag, also while the window is cut short.
		if _, endsAtLag := last.Offset(); endsAtLag && step == 1 && wholeThroughout(series.Sub.Of(last, first), size) {
			first, step = last, -1
		}
		total := r.accumulator(s, r.Iterated, r.Op)
		for k := range widest {
			index := series.Add.Of(first, series.Const(float64(k)*step))
			total.add(s.branch(series.Greater.Of(size, series.Const(float64(k))), func() value { return body(index) }, r.nothing))
		}
		return total.value()
	}
	r.refuseVariables(s)
	s.chance.refuseIn("a range that takes in ever more periods", "keep a running total in a variable instead", r.Body, r.Over.Cond)
	rest := &syntax.Iterated{Over: &syntax.Indexing{Items: items[1:], Cond: r.Over.Cond}, Body: r.Body}
	if start, ok := first.Constant(); ok && syntax.FindRef(s.varies, rest) == nil {
		// The k-th member takes the place of period k, and the range's size says how many count.
		member := series.Add.Of(series.Mul.Of(series.Time(-1), series.Const(step)), series.Const(start))
		running := r.op.Running(body(member).data).In(size)
		return value{data: series.If(size, running, series.Const(r.identity))}
	}
	return value{data: onDemand(func(t int) value { return r.over(s.frozen(t), items) })}
}

func widestOf(size series.Series) (int, bool) {
	sizes, ok := size.Values()
	if !ok || len(sizes) > 0 && slices.Max(sizes) > widestWindow {
		return 0, false
	}
	// One member at least, so that a size without a value is not taken for an empty range.
	return int(slices.Max(append(sizes, 1))), true
}

// wholeThroughout reports whether a range's length is whole wherever the range has members.
func wholeThroughout(length, size series.Series) bool {
	return series.If(size, series.Mod.Of(length, series.Const(1)), series.Series{}).Is(0)
}

func (r reduction) refuseVariables(s scope) {
	ref := syntax.FindRef(func(ref *syntax.Ref) bool { f := s.families[ref.Name]; return f != nil && f.hasVariables }, r.Body)
	if ref != nil {
		s.fail(r.Iterated, fmt.Sprintf("keep a running total instead: var total{t}, start 0; subject to add{t}: total[t] = total[t-1] + %s[t];", ref.Name),
			"this %s takes in ever more periods of %s, or more than %d", r.Op, ref.Name, widestWindow)
	}
}

// onDemand is a series of which nothing is known but how to evaluate it in one period.
func onDemand(evaluate func(t int) value) series.Series {
	var known sync.Map
	at := func(t int) series.Series {
		data, ok := known.Load(t)
		if !ok {
			data, _ = known.LoadOrStore(t, deferred(func() value { return evaluate(t) }).data)
		}
		return data.(series.Series)
	}
	return series.Opaque(func(t int) float64 { return at(t).At(1) }, func(t int) error { return at(t).Fault(1) })
}
