package compile

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// The symbols are what the statements declare, before anything is evaluated.
type symbols struct {
	declared            map[string]*syntax.Statement // what expressions can name
	rows                map[string]*syntax.Statement // constraints, whose names are apart
	discount, objective *syntax.Statement

	firstVariable, firstOfProcess, firstDraw *syntax.Statement
}

// A resolver checks every name, also in branches that will never be evaluated.
type resolver struct {
	*compiler
	symbols
	current *syntax.Statement
	bound   []string // indices in scope, t among them

	depth   int                       // of the expression that is being checked
	deepest map[*syntax.Statement]int // for each so far, with the names that it uses written out
}

// mostDepth keeps the evaluator, which goes from a name into its formula, within the stack.
const mostDepth = 120_000

func (c *compiler) resolve() *symbols {
	r := &resolver{compiler: c, deepest: map[*syntax.Statement]int{}}
	r.declared, r.rows = map[string]*syntax.Statement{}, map[string]*syntax.Statement{}
	for _, s := range c.file.Statements {
		r.classify(s)
	}
	if r.firstVariable == nil {
		r.firstOfProcess = cmp.Or(r.firstOfProcess, r.firstDraw)
	}
	for _, s := range c.file.Statements {
		r.statement(s)
	}
	var whole syntax.Pos
	switch {
	case len(c.file.Statements) == 0:
		c.fail(whole, `"shadowlp example" lists models to start from`, "the model is empty")
	case r.objective == nil:
		c.fail(whole, "add one, such as: minimize total{t}: cost[t] * make[t];", "the model has no objective")
	case r.discount == nil && !c.Average:
		hint := "add the factor by which money fades each period, such as: discount 0.95;"
		if r.firstOfProcess != nil {
			hint += " or judge it by its cost per period, with --average"
		}
		c.fail(whole, hint, "the model has no discount")
	case r.firstVariable == nil && r.firstOfProcess == nil:
		c.fail(whole, "declare a var, or a state and an action", "the model has nothing to decide")
	}
	return &r.symbols
}

// classify decides which kind of model this is.
func (r *resolver) classify(s *syntax.Statement) {
	switch s.Kind {
	case syntax.Var:
		r.firstVariable = cmp.Or(r.firstVariable, s)
	case syntax.Random:
		r.firstDraw = cmp.Or(r.firstDraw, s)
	case syntax.State, syntax.Action, syntax.Next:
		r.firstOfProcess = cmp.Or(r.firstOfProcess, s)
	default:
		return
	}
	if v, p := r.firstVariable, r.firstOfProcess; v != nil && p != nil {
		r.fail(s, "a linear program has var; a decision process has state and action", "one model cannot have both var %s and %s %s", v.Name, p.Kind, p.Name)
	}
}

func (r *resolver) statement(s *syntax.Statement) {
	r.current, r.bound = s, nil
	r.checkIndexing(s)
	if s.Over != nil {
		r.bindItems(s.Over)
	}
	if r.isTimed(s) {
		r.bound = append(r.bound, "t")
	}
	if s.Over != nil && s.Over.Cond != nil {
		r.expr(s.Over.Cond)
	}
	for _, part := range s.Parts() {
		if call, ok := part.(*syntax.Call); ok && s.Kind == syntax.Random {
			r.exprs(call.Args)
		} else {
			r.expr(part)
		}
	}
	r.declare(s)
}

// isTimed reports whether t is in scope in a statement.
func (r *resolver) isTimed(s *syntax.Statement) bool {
	switch s.Kind {
	case syntax.Action, syntax.Random, syntax.Next:
		return true
	case syntax.Let, syntax.Constraint:
		return r.firstOfProcess != nil || s.Timed()
	default:
		return s.Timed()
	}
}

func (r *resolver) checkIndexing(s *syntax.Statement) {
	isObjective := s.Kind == syntax.Minimize || s.Kind == syntax.Maximize
	switch {
	case isObjective && sumOverAll(s.Value) != nil:
		r.fail(sumOverAll(s.Value), fmt.Sprintf("write %s %s{t}: and then one period's amount", s.Kind, s.Name), "the objective is summed over all periods anyway, with the discount")
	case isObjective && (!s.Timed() || len(s.Over.Items) > 0):
		r.fail(s, fmt.Sprintf("write %s %s{t}: and then one period's amount; use sum for other indices", s.Kind, s.Name),
			"the objective must be indexed by t alone")
	case r.firstOfProcess != nil && s.Timed() && slices.Contains([]syntax.Kind{syntax.State, syntax.Action, syntax.Random, syntax.Let, syntax.Next}, s.Kind):
		r.fail(s.Over, "leave t out: it is always that of the current period; keep in a state what must be remembered", "in a decision process, %s takes no index t", s.Name)
	case s.Kind == syntax.Random && r.firstOfProcess != nil && (s.Start != nil || s.StartFrom != nil):
		r.fail(s, "keep in a state what must be remembered", "in a decision process, a draw takes no start")
	case s.Kind == syntax.Random && r.firstOfProcess == nil && !s.Timed():
		r.fail(s, "write: random "+s.Name+"{t} ~ …; and read it as "+s.Name+"[t]", "in a linear program, a draw must have t as its last index")
	case s.Before != nil:
		r.checkBefore(s)
	}
	switch {
	case s.Kind == syntax.Set && s.Over != nil && (s.Timed() || s.From != nil):
		r.fail(s.Over, "a set cannot depend on t; to read one for each index, read a set of pairs, and slice it as in {(p, g) in MAKES}", "%s can be indexed only by sets, and only with :=", s.Name)
	case s.Between != "" && !s.Timed():
		r.fail(s, "give it the index t, or remove between", "%s has no periods, so there is nothing between them", s.Name)
	case s.StartFrom != nil && s.Over == nil && s.Kind == syntax.State:
		r.fail(s.StartFrom, "read the value into a param, and write: start NAME", "%s has no subscripts, so its start cannot come from a file", s.Name)
	case s.StartFrom != nil && !s.Timed() && s.Kind != syntax.State:
		r.fail(s.StartFrom, "read the value into a param, and write: start NAME", "%s has no periods, so its start cannot come from a file", s.Name)
	case s.Start != nil && s.Kind != syntax.State && !s.Timed():
		r.fail(s.Start, "give it the index t, or remove start", "%s has no periods, so it can have no start", s.Name)
	case s.Tail != nil && !s.Timed():
		r.fail(s.Tail, "give it the index t, or remove this part", "%s has no periods, so it cannot go on", s.Name)
	case s.Tail != nil && s.Tail.Kind == syntax.Unknown && r.firstOfProcess == nil:
		r.fail(s.Tail, "say how it goes on, with repeat, hold, grow or a formula",
			"%s cannot be unknown in a linear program, only in a decision process", s.Name)
	}
}

func (r *resolver) checkBefore(s *syntax.Statement) {
	if !s.Timed() {
		r.fail(s.Before, "remove this part", "%s has no periods, so it is decided before every draw anyway", s.Name)
	}
	if r.drawNamed(s.Before.Name) == nil {
		names := lo.Map(r.statements(syntax.Random), func(draw *syntax.Statement, _ int) string { return draw.Name })
		r.fail(s.Before, cmp.Or(syntax.Suggest(s.Before.Name, names), "name one that is declared with random"), "%s is not a draw", s.Before.Name)
	}
}

// drawNamed is the declaration of a draw of a linear program, wherever it stands, or nil.
func (r *resolver) drawNamed(name string) *syntax.Statement {
	draw, _ := lo.Find(r.file.Statements, func(s *syntax.Statement) bool { return s.Kind == syntax.Random && s.Timed() && s.Name == name })
	return draw
}

func (r *resolver) declare(s *syntax.Statement) {
	var earlier *syntax.Statement
	what := s.Name
	switch s.Kind {
	case syntax.Next:
		return
	case syntax.Discount:
		earlier, r.discount, what = r.discount, s, "the discount"
	case syntax.Minimize, syntax.Maximize:
		if r.objective != nil {
			r.fail(s, "keep one, or add them with weights", "%s is a second objective, after %s", s.Name, r.objective.Name)
		}
		r.objective = s
	case syntax.Constraint:
		earlier, r.rows[s.Name] = r.rows[s.Name], s
	default:
		earlier, r.declared[s.Name] = r.declared[s.Name], s
	}
	if earlier != nil {
		r.fail(s, "remove or rename one of them", "%s is already declared on line %d", what, earlier.Line)
	}
}

func (r *resolver) bindItems(over *syntax.Indexing) {
	for k := range over.Items {
		item := &over.Items[k]
		r.expr(item.Value)
		r.slice(item)
		for _, name := range item.Names {
			if slices.Contains(r.bound, name.Name) || r.declared[name.Name] != nil {
				r.fail(name, fmt.Sprintf("choose a new name; to match its value, add a condition such as {… : other = %s}", name.Name),
					"%s already has a meaning here, and cannot be an index too", name.Name)
			}
			r.bound = append(r.bound, name.Name)
		}
	}
}

// slice makes the names of a tuple that are indices already pick out the members that match them.
func (r *resolver) slice(item *syntax.Item) {
	isBound := func(name *syntax.Ref) bool { return slices.Contains(r.bound, name.Name) && !isTime(name) }
	if len(item.Names) < 2 || !slices.ContainsFunc(item.Names, isBound) {
		return
	}
	slice := &syntax.Slice{Pos: item.Names[0].Pos, Set: item.Value, Fixed: make([]syntax.Expr, len(item.Names))}
	for k, name := range item.Names {
		if isBound(name) {
			slice.Fixed[k] = name
		}
	}
	if item.Value, item.Names = slice, slices.DeleteFunc(item.Names, isBound); len(item.Names) == 0 {
		r.fail(slice, "test it in a condition instead, as in: if (i, j) in ARC then …", "each of these names is an index already, so there is nothing to run over")
	}
}

// runsOverAll reports whether an item of a sum is t itself, or a range without end.
func runsOverAll(item syntax.Item) bool {
	switch over := item.Value.(type) {
	case *syntax.Range:
		last, isNumber := over.Last.(*syntax.Number)
		return isNumber && math.IsInf(last.Value, 1)
	case *syntax.Ref:
		return isTime(over) && item.Names == nil
	}
	return false
}

// sumOverAll is the first sum within an expression that runs over t, or over a range without end. It may be nil.
func sumOverAll(e syntax.Expr) syntax.Expr {
	if sum, ok := e.(*syntax.Iterated); ok && slices.ContainsFunc(sum.Over.Items, runsOverAll) {
		return sum
	}
	for _, child := range syntax.Children(e) {
		if sum := sumOverAll(child); sum != nil {
			return sum
		}
	}
	return nil
}

func (r *resolver) exprs(list []syntax.Expr) {
	for _, e := range list {
		r.expr(e)
	}
}

// within checks an indexing, and then a body in which its names are bound. The body may be nil.
func (r *resolver) within(over *syntax.Indexing, body syntax.Expr) {
	outer := len(r.bound)
	r.bindItems(over)
	r.exprs([]syntax.Expr{over.Cond, body})
	r.bound = r.bound[:outer]
}

func (r *resolver) expr(e syntax.Expr) {
	r.depth++
	defer func() { r.depth-- }()
	switch e := e.(type) {
	case *syntax.Iterated:
		if e.Op != "discrete" && slices.ContainsFunc(e.Over.Items, runsOverAll) {
			r.fail(e, "keep a running total in a variable, as in used[t] = used[t-1] + use[t], and bound that; a let reports its discounted total",
				"a %s cannot run over all periods", e.Op)
		}
		r.within(e.Over, e.Body)
		return
	case *syntax.Indexing:
		r.within(e, nil)
		return
	case *syntax.Ref:
		r.ref(e)
	case *syntax.Call:
		r.call(e)
	case *syntax.List:
		if ref := syntax.FindRef(isTime, e); ref != nil {
			r.fail(ref, `put what depends on t after "then", or write a formula in place of the list`, "an entry of a list cannot use t")
		}
	}
	r.exprs(syntax.Children(e))
}

func isTime(ref *syntax.Ref) bool { return ref.Name == "t" }

func (r *resolver) ref(ref *syntax.Ref) {
	declared, isBound := r.declared[ref.Name], slices.Contains(r.bound, ref.Name)
	if declared == nil && r.current != nil && r.current.Kind == syntax.Random {
		declared = r.drawNamed(ref.Name) // a distribution may read the past of any draw
	}
	if s := r.current; declared == nil && s != nil && s.Name == ref.Name && s.Over != nil && (s.Kind == syntax.Action || s.Kind == syntax.Random) {
		declared = s // a member may depend on those before it
	}
	switch {
	case declared == nil && !isBound && ref.Name != "pi":
		r.unknown(ref)
	case ref.Subscripts != nil && (isBound || declared == nil || declared.Over == nil):
		r.fail(ref, "remove the brackets", "%s takes no subscripts", ref.Name)
	case r.current == nil:
		return
	}
	r.deepest[r.current] = max(r.deepest[r.current], r.depth+r.deepest[declared])
	if r.deepest[r.current] > mostDepth {
		r.fail(ref, "use sum in place of a long chain of names", "with %s written out, this is more than %d operations deep", ref.Name, mostDepth)
	}
}

const varyingDiscountHint = "give the factor of the long run, and weigh the objective by the rest: param weight{t} := prod{s in 1..t-1} (factor[s] / 0.95);"

func (r *resolver) unknown(ref *syntax.Ref) {
	later := slices.IndexFunc(r.file.Statements, func(s *syntax.Statement) bool { return s.Name == ref.Name && s.Kind != syntax.Next })
	switch {
	case ref.Name == "t" && r.current != nil && r.current.Kind == syntax.Discount:
		r.fail(ref, varyingDiscountHint, "the discount must be the same in every period")
	case ref.Name == "t":
		r.fail(ref, "add t as the last index of the declaration, as in {t} or {i in SET, t}; a set or a state cannot depend on t",
			"t has no meaning here")
	case later < 0:
		known := slices.AppendSeq(slices.Clone(r.bound), maps.Keys(r.declared))
		r.fail(ref, cmp.Or(syntax.Suggest(ref.Name, known), "declare it above, or put it in quotes if it is a member of a set"),
			"unknown name %q", ref.Name)
	}
	switch s := r.file.Statements[later]; {
	case s.Kind == syntax.Constraint || s.Kind == syntax.Minimize || s.Kind == syntax.Maximize:
		r.fail(ref, `name an expression with "let"`, "%s names a constraint or the objective, which has no value", ref.Name)
	case s == r.current:
		r.fail(ref, "write it without itself, as in 20 * 1.02^(t-1) or prod{s in 1..t-1} (1 + rate[s])",
			"%s is used in its own declaration", ref.Name)
	default:
		r.fail(ref, "move the declaration up", "%s is used before it is declared on line %d", ref.Name, s.Line)
	}
}

func (r *resolver) call(call *syntax.Call) {
	switch known := functionNames(); {
	case slices.Contains(known, call.Name):
		if len(call.Args) != 1 && call.Name != "min" && call.Name != "max" {
			r.fail(call, fmt.Sprintf("write %s(x)", call.Name), "%s takes one argument, not %d", call.Name, len(call.Args))
		}
	case r.declared[call.Name] != nil:
		r.fail(call, `subscripts go in square brackets, and a product needs "*"`, "%s is not a function", call.Name)
	default:
		r.fail(call, cmp.Or(syntax.Suggest(call.Name, known), fmt.Sprintf("the functions are %v", known)), "unknown function %q", call.Name)
	}
}
