package compile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// An override is what the options change in one declaration, beyond what its tree can say.
type override struct {
	setsStart bool                   // of every entry
	movesFile bool                   // its path is relative to the current folder
	ownPath   string                 // the one that the model's text gives, if any
	entries   map[string]syntax.Expr // by subscripted name
	used      map[string]bool
}

func (c *compiler) overrideOf(s *syntax.Statement) *override {
	if c.overrides[s] == nil {
		c.overrides[s] = &override{entries: map[string]syntax.Expr{}, used: map[string]bool{}}
	}
	return c.overrides[s]
}

func failFlag(flag string, a Assignment, hint, format string, args ...any) {
	diag.Raise(&diag.Error{Msg: fmt.Sprintf("%s %s=%s: ", flag, a.Name, a.Value) + fmt.Sprintf(format, args...), Hint: hint})
}

// applyOverrides writes the options into the tree.
func (c *compiler) applyOverrides(o *symbols) {
	for _, a := range c.Data {
		s := o.target("--data", a, a.Name)
		if s.Kind == syntax.Var && s.Timed() || s.Kind == syntax.State && s.Over != nil {
			from := *cmp.Or(s.StartFrom, &syntax.From{Pos: s.Pos})
			from.Path, c.overrideOf(s).movesFile, c.overrideOf(s).setsStart = a.Value, true, true
			s.StartFrom, s.Start = &from, nil
			continue
		}
		switch {
		case s.Kind == syntax.Set && s.Over != nil:
			failFlag("--data", a, "give the file to the set of tuples that it is made from", "%s is indexed, and cannot be read from a file", a.Name)
		case s.Kind != syntax.Set && s.Kind != syntax.Param:
			failFlag("--data", a, "name a param, a set, or a variable for its start", "%s cannot be read from a file", a.Name)
		case s.Timed() && s.Tail == nil:
			failFlag("--data", a, `in the model, give it a list and a tail, as in [10] then repeat`, "%s does not say how a file's data would go on", a.Name)
		}
		from := *cmp.Or(s.From, &syntax.From{Pos: s.Pos})
		changed := c.overrideOf(s)
		if !changed.movesFile {
			changed.movesFile, changed.ownPath = true, from.Path
		}
		from.Path = a.Value
		s.From, s.Value = &from, nil
	}
	for _, a := range c.Set {
		c.applySet(o, a)
	}
}

func (o *symbols) target(flag string, a Assignment, name string) *syntax.Statement {
	s := o.declared[name]
	if s == nil && name == "discount" {
		s = o.discount
	}
	if s == nil {
		known := slices.AppendSeq([]string{"discount"}, maps.Keys(o.declared))
		failFlag(flag, a, cmp.Or(syntax.Suggest(name, known), "use a name that the model declares"), "the model has no %s", name)
	}
	return s
}

func (c *compiler) applySet(o *symbols, a Assignment) {
	name, subscripts, hasSubscripts := strings.Cut(a.Name, "[")
	s := o.target("--set", a, strings.TrimSpace(name))
	isStart := (s.Kind == syntax.Var || s.Kind == syntax.Random) && s.Timed() || s.Kind == syntax.State
	if !isStart && s.Kind != syntax.Discount && (s.Kind != syntax.Param || s.Timed()) {
		failFlag("--set", a, "--set takes the discount, a param without t, or the start of a variable, a state or a draw; use --data for a series or a set",
			"%s cannot be set", name)
	}
	switch e := c.settingOf("--set", a, s.Pos); {
	case hasSubscripts:
		c.overrideOf(s).entries[s.Name+"["+plainSubscripts(subscripts)] = e
	case isStart:
		s.Start, s.StartFrom, c.overrideOf(s).setsStart = e, nil, true
	default:
		s.Value, s.From = e, nil
	}
}

// plainSubscripts spells `"a", 1]` as results do: `a,1]`.
func plainSubscripts(text string) string {
	list := strings.Split(strings.TrimSuffix(text, "]"), ",")
	for k, subscript := range list {
		list[k] = strings.Trim(subscript, ` "'`)
	}
	return strings.Join(list, ",") + "]"
}

// settingOf reads the value of a flag as literals that stand at the declaration. Words need no quotes.
func (c *compiler) settingOf(flag string, a Assignment, at syntax.Pos) syntax.Expr {
	e, err := syntax.ParseExpr(a.Value)
	hasNames := err != nil || syntax.FindRef(func(ref *syntax.Ref) bool { return ref.Name != "pi" }, e) != nil
	if hasNames && strings.IndexFunc(a.Value, unicode.IsLetter) == 0 {
		return &syntax.String{Pos: at, Value: a.Value}
	}
	if hasNames || diag.Try(func() { e = c.literalOf(e, at) }) != nil {
		failFlag(flag, a, "write a number such as 1250.5 or 1/1.05, a word, or a list such as [1, 2]", "cannot read the value")
	}
	return e
}

func (c *compiler) literalOf(e syntax.Expr, at syntax.Pos) syntax.Expr {
	each := func(exprs []syntax.Expr) (literals []syntax.Expr) {
		for _, e := range exprs {
			literals = append(literals, c.literalOf(e, at))
		}
		return literals
	}
	switch e := e.(type) {
	case *syntax.List:
		return &syntax.List{Pos: at, Keys: each(e.Keys), Values: each(e.Values)}
	case *syntax.Tuple:
		return &syntax.Tuple{Pos: at, Items: each(e.Items)}
	case *syntax.String:
		return &syntax.String{Pos: at, Value: e.Value}
	}
	alone := newCompiler(&syntax.File{}, Options{steps: c.steps})
	(&resolver{compiler: alone}).expr(e)
	number := &syntax.Number{Pos: at}
	alone.begin(e)
	diag.Raise(alone.metered(func() { number.Value = alone.top().constant(e) }))
	return number
}

// replacement is what --set gives for one entry of a declaration, or nil.
func (c *compiler) replacement(s *syntax.Statement, member []float64) syntax.Expr {
	o := c.overrides[s]
	if o == nil {
		return nil
	}
	name := s.Name + "[" + plainSubscripts(strings.TrimPrefix(c.texts.subscripted("", member), "["))
	o.used[name] = true
	return o.entries[name]
}

func (c *compiler) isStartSet(s *syntax.Statement, member []float64) bool {
	return c.overrides[s] != nil && (c.overrides[s].setsStart || member != nil && c.replacement(s, member) != nil)
}

func (c *compiler) checkOverridesUsed(s *syntax.Statement) {
	if o := c.overrides[s]; o != nil {
		for _, name := range slices.Sorted(maps.Keys(o.entries)) {
			if !o.used[name] {
				diag.Raise(diag.Usage(fmt.Sprintf("--set %s: the model has no such entry", name),
					cmp.Or(syntax.Suggest(name, slices.Collect(maps.Keys(o.used))), "give one member of each set, and no period")))
			}
		}
	}
}
