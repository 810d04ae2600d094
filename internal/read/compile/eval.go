package compile

import (
	"errors"
	"math"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// eval evaluates an expression that stands for one value.
func (s scope) eval(e syntax.Expr) value {
	var v value
	if s.HoldAfter != "" && s.budget.current != nil { // later, evaluations on demand run side by side
		v = s.evalWatched(e)
	} else {
		v = s.evalByForm(e)
	}
	s.paid(v.data)
	return v
}

func (s scope) evalByForm(e syntax.Expr) value {
	if s.isSet(e) {
		s.fail(e, "count its members with card(…), or run over them with sum{…}", "this is a set, but a single value is needed")
	}
	switch e := e.(type) {
	case *syntax.Number:
		return value{data: series.Const(e.Value)}
	case *syntax.String:
		return atomValue(s.texts.code(e.Value))
	case *syntax.Ref:
		return s.ref(e)
	case *syntax.Call:
		return s.convexCall(e)
	case *syntax.Unary:
		return s.unary(e)
	case *syntax.Binary:
		return s.binary(e)
	case *syntax.If:
		return s.branch(s.number(e.Cond), func() value { return s.eval(e.Then) }, func() value {
			if e.Else == nil {
				return value{}
			}
			return s.eval(e.Else)
		})
	case *syntax.Iterated:
		return s.iterated(e)
	case *syntax.Between:
		s.fail(e, `join two comparisons with "and"`, "only a whole constraint can have the form lo <= x <= hi")
	}
	s.fail(e, "write one number, text or expression", "a single value is needed here")
	return value{}
}

// branch evaluates only the sides that cond takes. If it takes both, in different periods, a
// mistake on one side counts only in the periods in which that side is used.
func (s scope) branch(cond series.Series, yes, no func() value) value {
	if c, ok := cond.Constant(); ok {
		if c != 0 {
			return yes()
		}
		return no()
	}
	return s.choose(cond, deferred(yes), deferred(no))
}

// deferred turns a mistake into a value that reports it when it is used.
func deferred(evaluate func() value) (v value) {
	if err := diag.Try(func() { v = evaluate() }); err != nil {
		return value{data: undefined(err)}
	}
	return v
}

func zero() value { return value{} }

// datum evaluates an expression that may hold no variable.
func (s scope) datum(e syntax.Expr) value {
	v := s.eval(e)
	if len(v.terms) > 0 {
		s.fail(e, "only data may stand here; a linear program can add variables and multiply them by data, and no more",
			"this is not linear in the variable %s", s.variableIn(v))
	}
	return v
}

// amount evaluates an expression that may hold no text.
func (s scope) amount(e syntax.Expr) value { return s.numeric(e, s.eval(e)) }

// number evaluates an expression that may hold neither variables nor texts.
func (s scope) number(e syntax.Expr) series.Series { return s.numeric(e, s.datum(e)).data }

func (s scope) numeric(e syntax.Expr, v value) value {
	if v.isText {
		example := "a text"
		if atom := v.data.At(1); isCode(atom) {
			example = "the text " + s.texts.quote(atom)
		}
		s.failHere(e, `texts can only be compared, with "=" and "<>"`, "this is %s, but a number is needed", example)
	}
	return v
}

// constant evaluates a number that is the same in every period.
func (s scope) constant(e syntax.Expr) float64 { return s.fixed(e, s.number(e)) }

func (s scope) fixed(e place, data series.Series) float64 {
	x, ok := data.Constant()
	if !ok {
		err := data.Fault(1)
		if errors.Is(err, series.ErrUnknown) {
			s.failHere(e, "use it in a formula over t", "this needs a value that is unknown")
		}
		diag.Raise(err)
		s.failHere(e, "sets do not depend on t, but a sum may run over a range such as t-3..t", "this changes with t, which it may not do here")
	}
	return x
}

// variableIn names the first variable of a value, without its subscripts.
func (c *compiler) variableIn(v value) string {
	return c.lp.Variables[c.flattened(v.terms)[0].Variable].Family
}

func (s scope) ref(e *syntax.Ref) value {
	if s.isDynamic(e) {
		s.fail(e, "only data may stand here", "%s depends on the state, the actions or the draws", e.Name)
	}
	if v, ok := s.lookup(e.Name); ok {
		return v
	}
	if q, ok := s.quantity(e.Name); ok {
		data, _ := q.Data()
		return value{data: data, isText: q.isText}
	}
	if f := s.families[e.Name]; f != nil {
		return s.subscript(e, f)
	}
	return value{data: series.Const(math.Pi)} // the resolver lets no other name through
}

func (s scope) unary(e *syntax.Unary) value {
	switch e.Op {
	case "not":
		return value{data: series.Sub.Of(series.Const(1), series.Truth.Of(s.number(e.X)))}
	case "-":
		return s.negated(s.amount(e.X))
	}
	return s.amount(e.X)
}

// operators are those that apply to two numbers.
var operators = map[string]series.Op{
	"+": series.Add, "-": series.Sub, "*": series.Mul, "/": series.Div, "mod": series.Mod, "div": series.Quo, "^": series.Pow,
	"=": series.Equal, "<>": series.NotEqual, "<": series.Less, "<=": series.LessEqual, ">": series.Greater, ">=": series.GreaterEqual,
}

func (s scope) binary(e *syntax.Binary) value {
	right := func() value { return value{data: series.Truth.Of(s.number(e.Y))} }
	switch e.Op {
	case "and":
		return s.branch(s.number(e.X), right, zero)
	case "or":
		return s.branch(s.number(e.X), func() value { return atomValue(1) }, right)
	case "in":
		return value{data: s.contains(e)}
	case "=", "<>":
		return value{data: operators[e.Op].Of(s.datum(e.X).data, s.datum(e.Y).data)}
	case "+", "-":
		x, y := s.amount(e.X), s.amount(e.Y)
		if e.Op == "-" && len(y.terms) > 0 {
			x.terms = append(x.terms, s.negated(value{terms: y.terms}).terms...)
		} else {
			x.terms = append(x.terms, y.terms...)
		}
		return value{data: s.apply(e, x.data, y.data), terms: x.terms, addends: addendsOf(x, y)}
	case "*", "/":
		return s.product(e)
	}
	return value{data: s.apply(e, s.number(e.X), s.number(e.Y))}
}

func (s scope) product(e *syntax.Binary) value {
	x, y := s.amount(e.X), s.amount(e.Y)
	switch {
	case len(x.terms)+len(y.terms) == 0:
		return value{data: s.apply(e, x.data, y.data)}
	case len(y.terms) == 0:
	case e.Op == "/":
		s.fail(e, "multiply both sides by it instead", "dividing by the variable %s is not linear", s.variableIn(y))
	case len(x.terms) > 0:
		s.fail(e, "make one of them a param, or write a decision process",
			"the product of the variables %s and %s is not linear", s.variableIn(x), s.variableIn(y))
	default:
		x, y = y, x
	}
	return x.mapped(func(part series.Series) series.Series {
		if part.Is(0) {
			return part // a fault of the factor shows in the coefficients
		}
		return s.paid(s.apply(e, part, y.data))
	})
}

// apply does an operator's arithmetic, and explains any period in which it has no result.
func (s scope) apply(e *syntax.Binary, x, y series.Series) series.Series {
	result := operators[e.Op].Of(x, y)
	if result.Finite() {
		return result
	}
	return result.Explain(func(t int) error {
		return s.faultAt(t, e, noNumberHint, "%s %s %s is not a number", numeral(x.At(t)), e.Op, numeral(y.At(t)))
	})
}

const noNumberHint = `check the data, or leave this case out with "if"`

// functions are those of one number.
var functions = map[string]series.Func{
	"abs": series.Abs, "floor": series.Floor, "ceil": series.Ceil, "round": series.Round,
	"sqrt": series.Sqrt, "exp": series.Exp, "log": series.Log, "sin": series.Sin, "cos": series.Cos,
}

func functionNames() []string {
	return strings.Fields("abs min max floor ceil round sqrt exp log sin cos card reserve")
}

// convexCall evaluates any function. Only abs, min and max may have variables.
func (s scope) convexCall(e *syntax.Call) value {
	switch e.Name {
	case "abs":
		x := s.amount(e.Args[0])
		if len(x.terms) == 0 {
			return value{data: series.Abs.Of(x.data)}
		}
		return s.extreme(e, e.Name, series.Max, []value{x, s.negated(x)})
	case "min", "max":
		total := folds[e.Name].accumulator(s, e, e.Name)
		for _, arg := range e.Args {
			total.add(s.amount(arg))
		}
		return total.value()
	}
	return value{data: s.call(e)}
}

func (s scope) call(e *syntax.Call) series.Series {
	switch e.Name {
	case "card":
		if r, ok := e.Args[0].(*syntax.Range); ok {
			return count(s.number(r.First), s.number(r.Last), s.step(r))
		}
		return series.Const(float64(s.set(e.Args[0]).size))
	case "reserve":
		return s.reserve(e)
	}
	x := s.number(e.Args[0])
	return functions[e.Name].Of(x).Explain(func(t int) error {
		return s.faultAt(t, e, noNumberHint, "%s(%s) is not a number", e.Name, numeral(x.At(t)))
	})
}

func (s scope) reserve(e *syntax.Call) series.Series {
	now, isTimed := s.lookup("t")
	if !isTimed {
		s.fail(e, "add t as the last index of the declaration", "reserve looks ahead from t, which has no meaning here")
	}
	if _, isOffset := now.data.Offset(); !isOffset {
		return s.at(series.Time(0)).reserve(e).In(now.data).Explain(func(t int) error {
			return s.faultAt(t, e, "give the parameter a start", "reserve has no value before period 1")
		})
	}
	reserve, err := series.Reserve(s.number(e.Args[0]))
	if err != nil {
		s.failHere(e, "its argument must repeat in the end, and sum to at most 0 over a cycle", "reserve(…) has no value: %v", err)
	}
	return reserve
}
