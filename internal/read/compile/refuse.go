package compile

import (
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// findDraws notes which statements read a draw, and refuses one wherever it would change the model's shape.
func (k *chanceCompiler) findDraws() {
	k.drawIn = map[*syntax.Statement]*syntax.Statement{}
	for _, s := range k.statements(syntax.Random) {
		k.drawIn[s] = s
	}
	for _, s := range k.file.Statements {
		if s.Over != nil {
			k.refuseIn("a declaration's condition", `use "if" in its formula, or for a variable in its bounds`, s.Over.Cond)
			k.refuseInSets(s.Over)
		}
		k.refuseIn("a start", "give a number, and let the first period's row take in the draw", s.Start)
		switch s.Kind {
		case syntax.Random:
			continue
		case syntax.Set:
			k.refuseIn("a set", inSetHint, s.Parts()...)
		case syntax.Param, syntax.Discount:
			k.refuseIn("a "+string(s.Kind), "name a formula that reads a draw with let", s.Parts()...)
		default:
		}
		k.refuseInSets(s.Parts()...)
		if ref := syntax.FindRef(k.isRandom, s.Parts()...); ref != nil {
			k.drawIn[s] = k.drawIn[k.symbols.declared[ref.Name]]
		}
	}
}

const inSetHint = "run over all that it can be, and pick with a condition, as in sum{k in 1..5: k <= n[t]}"

// isRandom reports whether a name is a draw, or a let that reads one.
func (k *chanceCompiler) isRandom(ref *syntax.Ref) bool {
	s := k.symbols.declared[ref.Name]
	return s != nil && s.Kind != syntax.Var && k.drawIn[s] != nil
}

// refuseIn fails if any of some expressions, which may be nil, reads a draw. The compiler may be nil too.
func (k *chanceCompiler) refuseIn(what, hint string, exprs ...syntax.Expr) {
	if k == nil {
		return
	}
	if ref := syntax.FindRef(k.isRandom, exprs...); ref != nil {
		k.fail(ref, hint, "%s cannot depend on the draw %s", what, k.drawIn[k.symbols.declared[ref.Name]].Name)
	}
}

func (k *chanceCompiler) refuseInSets(exprs ...syntax.Expr) {
	for _, e := range exprs {
		switch e := e.(type) {
		case *syntax.Range:
			k.refuseIn("a set", inSetHint, e)
		case *syntax.Indexing:
			for _, item := range e.Items {
				k.refuseIn("a set", inSetHint, item.Value)
			}
		case *syntax.Ref:
			if declared := k.symbols.declared[e.Name]; declared != nil && declared.Kind == syntax.Set {
				k.refuseIn("a set", inSetHint, e)
			}
		case *syntax.Call:
			if e.Name == "reserve" || e.Name == "card" {
				k.refuseIn(e.Name+"(…)", "give it data that are certain", e)
			}
		}
		k.refuseInSets(syntax.Children(e)...)
	}
}
