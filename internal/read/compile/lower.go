package compile

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/dynamics"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A quantity is an expression of a decision process, which may depend on its choices.
type quantity struct {
	*dynamics.Node
	isText bool
}

// quantity returns what a name stands for if it is a state, an action, a draw or a let, or an index
// that depends on one. A let is compiled when it is first needed. A name with subscripts has no node.
func (s scope) quantity(name string) (quantity, bool) {
	if s.process == nil {
		return quantity{}, false
	}
	for b := s.innermost; b != nil; b = b.outer {
		if b.name == name {
			return b.dynamic, b.dynamic.Node != nil
		}
	}
	q, ok := s.process.quantities[name]
	ok = ok || s.process.indexed[name] != nil
	switch declared := s.process.symbols.declared[name]; {
	case ok || declared == nil || declared.Kind == syntax.Set || declared.Kind == syntax.Param:
		return q, ok
	case declared.Kind != syntax.Let:
		s.fail(declared, "data cannot depend on a state or an action, and an action cannot depend on a draw",
			"%s is used where it is not yet known", name)
	default:
		s.declareProcessLet(declared)
	}
	return s.process.quantities[name], true
}

// isDynamic reports whether a name depends on the choices of a process.
func (s scope) isDynamic(ref *syntax.Ref) bool {
	q, ok := s.quantity(ref.Name)
	if q.Node == nil {
		return ok
	}
	_, isData := q.Data()
	return !isData
}

// isData looks from the right, where a long chain of operators is shallow.
func (s scope) isData(exprs ...syntax.Expr) bool {
	s.spend(len(exprs))
	for _, e := range slices.Backward(exprs) {
		if ref, ok := e.(*syntax.Ref); ok && s.isDynamic(ref) || !s.isData(syntax.Children(e)...) {
			return false
		}
	}
	return true
}

// withOption binds an item's name, if it has one, to a quantity.
func (s scope) withOption(item syntax.Item, q quantity) scope {
	s.checkNames(item, 1)
	if item.Names == nil {
		return s
	}
	if data, isData := q.Data(); isData {
		return s.with(item.Names[0].Name, value{data: data, isText: q.isText})
	}
	return scope{s.compiler, &binding{name: item.Names[0].Name, dynamic: q, outer: s.innermost}}
}

// formula compiles an expression that may hold no text.
func (s scope) formula(e syntax.Expr) *dynamics.Node {
	q := s.lower(e)
	s.numeric(e, value{isText: q.isText})
	return q.Node
}

// holds compiles a condition, which may be a double inequality.
func (s scope) holds(e syntax.Expr) *dynamics.Node {
	g := s.process
	if between, ok := e.(*syntax.Between); ok {
		x := s.formula(between.X)
		return g.Select(g.Binary(series.LessEqual, s.formula(between.Low), x, nil), g.Binary(series.LessEqual, x, s.formula(between.High), nil), g.Const(0))
	}
	return s.formula(e)
}

// where compiles a body where an indexing's condition holds, and is otherwise a number.
func (s scope) where(over *syntax.Indexing, otherwise float64, body func() quantity) *dynamics.Node {
	if over == nil || over.Cond == nil {
		return body().Node
	}
	return s.either(s.formula(over.Cond), body, s.literally(otherwise)).Node
}

func (s scope) literally(x float64) func() quantity {
	return func() quantity { return quantity{Node: s.process.Const(x)} }
}

// either is like branch: a mistake on one side counts only where that side is taken.
func (s scope) either(cond *dynamics.Node, yes, no func() quantity) quantity {
	if data, isData := cond.Data(); isData {
		if c, isConstant := data.Constant(); isConstant && c != 0 {
			return yes()
		} else if isConstant {
			return no()
		}
	}
	side := func(compile func() quantity) (q quantity) {
		if err := diag.Try(func() { q = compile() }); err != nil {
			return quantity{Node: s.process.Data(undefined(err))}
		}
		return q
	}
	a, b := side(yes), side(no)
	return quantity{s.process.Select(cond, a.Node, b.Node), a.isText || b.isText}
}

// lower compiles an expression to a node. Its parts that are data are evaluated as series.
func (s scope) lower(e syntax.Expr) quantity { return s.lowerAs(e, s.isData(e)) }

func (s scope) lowerAs(e syntax.Expr, isData bool) quantity {
	g := s.process
	s.spend(stepsPerNode)
	if isData || s.isSet(e) {
		v := s.datum(e)
		return quantity{g.Data(v.data), v.isText}
	}
	switch e := e.(type) {
	case *syntax.Ref:
		if q, ok := s.quantity(e.Name); q.Node != nil {
			return q
		} else if ok {
			return s.memberOf(e, g.indexed[e.Name])
		}
		return s.lookUp(e, s.families[e.Name])
	case *syntax.Call:
		return quantity{Node: s.lowerCall(e)}
	case *syntax.Unary:
		switch x := s.formula(e.X); e.Op {
		case "not":
			return quantity{Node: g.Select(x, g.Const(0), g.Const(1))}
		case "-":
			return quantity{Node: g.Binary(series.Sub, g.Const(0), x, nil)}
		default:
			return quantity{Node: x}
		}
	case *syntax.Binary:
		return quantity{Node: s.lowerBinary(e)}
	case *syntax.If:
		otherwise := s.literally(0)
		if e.Else != nil {
			otherwise = func() quantity { return s.lower(e.Else) }
		}
		return s.either(s.formula(e.Cond), func() quantity { return s.lower(e.Then) }, otherwise)
	case *syntax.Iterated:
		return quantity{Node: s.unroll(e, e.Over.Items)}
	}
	return quantity{Node: g.Data(s.eval(e).data)} // which says what is wrong with it
}

func (s scope) lowerBinary(e *syntax.Binary) *dynamics.Node {
	g := s.process
	right := func() quantity { return quantity{Node: g.Unary(series.Truth, s.formula(e.Y), nil)} }
	switch e.Op {
	case "and":
		return s.either(s.formula(e.X), right, s.literally(0)).Node
	case "or":
		return s.either(s.formula(e.X), s.literally(1), right).Node
	case "in":
		return s.isIn(e.Y, s.lowerParts([]syntax.Expr{e.X})...)
	case "=", "<>":
		return g.Binary(operators[e.Op], s.lower(e.X).Node, s.lower(e.Y).Node, nil)
	}
	// One side is not data. Searching the left at each link of a chain would take quadratic time.
	x := s.lowerAs(e.X, !s.isData(e.Y) && s.isData(e.X))
	s.numeric(e.X, value{isText: x.isText})
	return g.Binary(operators[e.Op], x.Node, s.formula(e.Y), func(args []float64) *diag.Error {
		return s.errorAt(e, noNumberHint, "%s %s %s is not a number%s", numeral(args[0]), e.Op, numeral(args[1]), s.indices(0))
	})
}

func (s scope) lowerCall(e *syntax.Call) *dynamics.Node {
	g := s.process
	switch e.Name {
	case "card":
		return s.unroll(&syntax.Iterated{Pos: e.Pos, Op: "sum", Over: &syntax.Indexing{}, Body: &syntax.Number{Value: 1}}, []syntax.Item{{Value: e.Args[0]}})
	case "reserve":
		return g.Data(s.reserve(e))
	case "min", "max":
		result := s.formula(e.Args[0])
		for _, arg := range e.Args[1:] {
			result = g.Binary(folds[e.Name].op, result, s.formula(arg), nil)
		}
		return result
	}
	return g.Unary(functions[e.Name], s.formula(e.Args[0]), func(args []float64) *diag.Error {
		return s.errorAt(e, noNumberHint, "%s(%s) is not a number%s", e.Name, numeral(args[0]), s.indices(0))
	})
}

// unroll writes out a sum, prod, min or max over some items, as far as their sets can reach.
func (s scope) unroll(e *syntax.Iterated, items []syntax.Item) *dynamics.Node {
	g, f := s.process, folds[e.Op]
	if len(items) == 0 {
		return s.where(e.Over, f.identity, func() quantity { return quantity{Node: s.formula(e.Body)} })
	}
	total := g.Const(f.identity)
	add := func(term *dynamics.Node) {
		total = g.Binary(f.op, total, term, func([]float64) *diag.Error { return s.errorAt(e, noNumberHint, "this %s is not a number", e.Op) })
	}
	if s.isFixed(items[0].Value) {
		s.eachMember(s.set(items[0].Value), func(member []float64) { add(s.withMember(items[0], member).unroll(e, items[1:])) })
		return total
	}
	s.eachOption(items[0].Value, func(option quantity, counts *dynamics.Node) {
		add(s.either(counts, func() quantity { return quantity{Node: s.withOption(items[0], option).unroll(e, items[1:])} }, s.literally(f.identity)).Node)
	})
	return total
}

// mostLookedUp is the most entries that a table for one reference may have.
const mostLookedUp = 2_000_000

// lookUp compiles a reference to a parameter whose subscripts depend on the choices. Its table has
// a series for each entry that may be read and each lag at which it may be.
func (s scope) lookUp(ref *syntax.Ref, f *family) quantity {
	g, written := s.process, ref.Subscripts
	s.checkArity(ref, f)
	base, lag, lags := series.Const(1), g.Const(0), progression(0, 1, 1)
	if f.Timed() {
		base, lag, lags = s.periodsRead(ref, written[len(written)-1])
		written = written[:len(written)-1]
	}
	member, position := s.lowerParts(written), g.Const(0)
	if len(member) > 0 {
		position = g.Position(&f.domain, member, func(args []float64) *diag.Error { return s.outside(0, ref, f, args) })
	}
	first, last := int(max(position.Bounds().Low, 0)), int(min(max(position.Bounds().High, 0), float64(len(f.entries)-1)))
	if position.Bounds().IsEmpty() {
		first = 0
	}
	if (last-first+1)*lags.size > mostLookedUp {
		s.fail(ref, "use coarser sets", "this may read more than %d values of %s", mostLookedUp, ref.Name)
	}
	var q quantity
	table := make([]series.Series, 0, (last-first+1)*lags.size)
	for _, entry := range f.entries[first : last+1] {
		for k := range lags.size {
			v := s.read(ref, entry, series.Add.Of(base, series.Const(lags.At(k))))
			table, q.isText = append(table, s.paid(v.data)), q.isText || v.isText
		}
	}
	row := g.Binary(series.Mul, g.Binary(series.Sub, position, g.Const(float64(first)), nil), g.Const(float64(lags.size)), nil)
	q.Node = g.Lookup(table, g.Binary(series.Add, row, lag, nil))
	return q
}

// periodsRead splits a time subscript into data and one of a range of whole numbers, whose position
// in that range it returns too.
func (s scope) periodsRead(ref *syntax.Ref, e syntax.Expr) (base series.Series, position *dynamics.Node, offsets *set) {
	g, when := s.process, s.formula(e)
	fault := func(period float64) *diag.Error {
		return s.errorAt(e, "round it with floor or ceil", "%s has no period that is off by %s", ref.Name, numeral(period-math.Floor(period)))
	}
	base, rest := g.Split(when)
	if data, isData := when.Data(); isData {
		base, rest = data, g.Const(0)
	}
	reach := g.Reach(rest)
	if !(reach.High-reach.Low <= widestWindow) || reach.IsEmpty() {
		s.fail(e, "write it as t, or other data, plus something with a narrow range, as in t - age", "the period of %s cannot be narrowed down", ref.Name)
	}
	offsets = progression(math.Floor(reach.Low), 1, int(math.Ceil(reach.High)-math.Floor(reach.Low))+1)
	whole := series.Whole.Of(base).Explain(func(t int) error { return fault(base.At(t)) })
	return whole, g.Position(offsets, []*dynamics.Node{rest}, func(args []float64) *diag.Error { return fault(args[0]) }), offsets
}
