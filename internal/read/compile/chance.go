package compile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/staging"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A chanceCompiler compiles a linear program with draws. It lists the branches of each period, and then
// compiles the statements that read a draw once for each world, in which the draws are data like any other.
//
// Only that shows how far back draws are read and how far ahead rows look. When either turns out to be
// further than was assumed, it starts again.
type chanceCompiler struct {
	*compiler
	symbols *symbols
	built   *problem.Stochastic
	// drawIn has a draw for each statement that reads one, directly or through lets.
	drawIn map[*syntax.Statement]*syntax.Statement

	draws    []*draw // in the order in which they are seen
	calendar staging.Calendar
	leads    map[string]series.Series // of each row, by its own t
	isStale  bool                     // the pass has assumed too little

	known     int  // how many draws of period t may be read
	isProbing bool // only the variables that are read matter

	declared *problem.LP                 // its variables, with the bounds that read no draw
	hiddenAt map[string]int              // the place among them of each that a kink has added
	certain  map[*syntax.Statement]*part // what the statements without draws add to every world
	rows     []problem.DelayedRow        // of all worlds, in order
	rowAt    map[rowKey]int
	delay    int   // of the row that is being compiled
	places   []int // among those, of the rows of the part that is being compiled
}

type rowKey struct {
	name  string
	delay int
}

func (c *compiler) compileChance(o *symbols) {
	k := &chanceCompiler{compiler: c, symbols: o, built: &problem.Stochastic{}, leads: map[string]series.Series{}, declared: c.lp, hiddenAt: map[string]int{}}
	c.chance, c.model.Problem = k, k.built
	if whole, isFound := lo.Find(c.file.Statements, func(s *syntax.Statement) bool { return s.IsWhole }); isFound && !c.Relax {
		c.fail(whole, "pass --relax to allow fractions, or write a decision process with state and action", "%s takes whole numbers, which a linear program with chance cannot have", whole.Name)
	}
	k.findDraws()
	for _, s := range c.file.Statements {
		c.begin(s)
		k.declare(s)
	}
	if c.surveys {
		return
	}
	if c.saved != nil {
		c.warn(o.firstDraw, "unless it followed a history, a saved plan holds means; if so, say with --set where the past has really led")
	}
	k.applyGiven()
	k.describeVariables()
	k.calendar = staging.Calendar{Head: min(len(c.Given), 1), Cycle: 1}
	if c.Horizon > 0 {
		k.calendar = staging.Calendar{Head: c.Horizon}
	}
	var spec staging.Spec
	for k.isStale = true; k.isStale; {
		k.isStale = false
		if err := diag.Try(func() { spec = k.pass() }); !k.isStale {
			diag.Raise(err)
		}
	}
	k.built.Sense, k.built.Discount, k.built.Constraints = spec.Worlds[0].Sense, c.discountValue, k.rows
	for _, d := range k.draws {
		k.built.Memory = max(k.built.Memory, d.memory)
	}
	graph, err := staging.Build(k.built, spec)
	if err != nil {
		c.fail(o.firstDraw, "use fewer outcomes, a shorter cycle or a shorter horizon", "the model is too large: %v", err)
	}
	k.built.Replay = func(path string) (legs []problem.Leg, err error) {
		err = diag.Try(func() { legs = k.replay(graph, path) })
		return legs, err
	}
	k.noteCuts()
}

// declare does what need not wait for the draws.
func (k *chanceCompiler) declare(s *syntax.Statement) {
	switch s.Kind {
	case syntax.Random:
		k.declareDraws(s)
	case syntax.Var:
		unbounded := *s
		if k.drawIn[s] != nil {
			unbounded.Lower, unbounded.Upper, k.overrides[&unbounded] = nil, nil, k.overrides[s]
		}
		k.declareVariable(lo.Ternary(k.drawIn[s] != nil, &unbounded, s))
	case syntax.Let:
		f := k.compiler.declare(s, func(inner scope, _ []float64) entry { return &expression{scope: inner, declaration: s} })
		f.hasVariables = syntax.FindRef(k.isVariable, s.Value) != nil
	case syntax.Discount, syntax.Set, syntax.Param:
		k.declareAll([]*syntax.Statement{s})
	default:
	}
}

func (c *compiler) isVariable(ref *syntax.Ref) bool {
	f := c.families[ref.Name]
	return f != nil && f.hasVariables
}

func (k *chanceCompiler) describeVariables() {
	for _, d := range k.draws {
		k.built.Draws = append(k.built.Draws, d.Member)
	}
	for _, v := range k.lp.Variables {
		decision := problem.Decision{Member: v.Member, Once: v.Once, Knows: lo.Ternary(v.Once, 0, len(k.draws))}
		if before := k.symbols.declared[v.Family].Before; before != nil {
			decision.Knows = lo.CountBy(k.draws, func(d *draw) bool {
				return slices.Index(k.file.Statements, d.declaration) < slices.Index(k.file.Statements, k.symbols.declared[before.Name])
			})
		}
		if seen, isSeen := lo.Find(k.draws[decision.Knows:], func(d *draw) bool { return d.given != nil }); isSeen && len(k.With) == 0 {
			k.warnOnce(k.symbols.declared[v.Family], "%s is decided before %s is seen, but with --given its first decision knows that; if it has been made, state it with --with",
				v.Family, seen.Family)
		}
		k.built.Variables = append(k.built.Variables, decision)
	}
}

// noteCuts names the distributions that have been cut off.
func (k *chanceCompiler) noteCuts() {
	names := lo.Uniq(lo.FilterMap(k.draws, func(d *draw, _ int) (string, bool) { return d.Family, d.isCut }))
	if len(names) > 0 {
		k.built.CutDoubt = fmt.Sprintf("%s has no last outcome, so it is cut where under 1e-15 is left; the rows hold, and the bounds are proved, for the outcomes up to there",
			strings.Join(names, " or "))
	}
}
