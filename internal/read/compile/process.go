package compile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/dynamics"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A processCompiler holds what the statements of a decision process have declared.
type processCompiler struct {
	dynamics.Graph
	built      *problem.Process
	spec       dynamics.Spec
	model      *dynamics.Model
	symbols    *symbols
	quantities map[string]quantity        // states, actions, draws and lets without subscripts
	indexed    map[string]*quantityFamily // and those with them
	stateSets  []*set
	stateNames []string // of the statement that declares each state
	states     int
	actions    float64 // the fewest combinations that every state has to try
}

// These keep a period's arrays within a few gigabytes.
const (
	mostStates  = 50_000_000
	mostActions = 50_000_000 // in one state
)

func (c *compiler) compileProcess(o *symbols) {
	c.process = &processCompiler{symbols: o, quantities: map[string]quantity{}, indexed: map[string]*quantityFamily{}, states: 1, actions: 1}
	c.process.built = &problem.Process{Members: map[string]problem.Member{}}
	c.model.Problem = c.process.built
	c.declareAll(c.statements(syntax.Discount, syntax.Set, syntax.Param))
	if c.surveys {
		return
	}
	// The choices are made in this order, whatever the order of their declarations.
	c.declareAll(slices.Concat(c.statements(syntax.State), c.statements(syntax.Action), c.statements(syntax.Random)))
	c.process.built.Discount, c.process.built.Average = cmp.Or(c.discountValue, 1), c.Average
	if p := c.process.built; len(p.StateNames) == 0 || len(p.ActionNames) == 0 {
		c.fail(o.firstOfProcess, `with nothing to choose, write: action a in {"wait"};`, "a decision process needs both a state and an action")
	}
	c.declareOutcomes()
	c.finishProcess()
}

func (c *compiler) statements(kinds ...syntax.Kind) []*syntax.Statement {
	return slices.DeleteFunc(slices.Clone(c.file.Statements), func(s *syntax.Statement) bool { return !slices.Contains(kinds, s.Kind) })
}

// period is the scope of a process's formulas.
func (c *compiler) period() scope { return c.top().at(c.clock()) }

func (c *compiler) failer(at place) func(hint, message string) *diag.Error {
	return func(hint, message string) *diag.Error { return c.errorAt(at, hint, "%s", message) }
}

func (c *compiler) declareState(s *syntax.Statement) {
	starts := func([]float64) syntax.Expr { return s.Start }
	if s.Over != nil {
		starts = c.startsOf(s)
	}
	c.declareQuantities(s, func(one subject) quantity { return c.addState(one, starts(one.member)) })
	c.checkOverridesUsed(s)
}

func (c *compiler) addState(s subject, written syntax.Expr) quantity {
	p, members := c.process, s.scope.namedSet(s.Value, s.name)
	switch {
	case members.arity != 1 || members.size == 0:
		c.fail(s.Value, "give it a set of numbers or texts; for tuples, declare several states", "%s needs a set of single values", s.name)
	case members.size > mostStates/p.states:
		c.fail(s, "use coarser sets", "with %s there are more than %d states", s.name, mostStates)
	case written == nil && s.Start != nil:
		c.fail(s.Start, "add it to the list", "%s has no start", s.name)
	case written == nil:
		c.fail(s, fmt.Sprintf("write: state %s in …, start %s;", headingOf(s.Statement), c.texts.quote(members.At(0))), "%s has no start", s.name)
	}
	if past, ok := written.(*syntax.List); ok && s.StartFrom != nil {
		c.fail(past, "keep one value for each member", "%s gives %s a start for each of several periods", s.StartFrom.Path, s.name)
	}
	start := s.scope.member(written)
	if c.saved != nil && !c.isStartSet(s.Statement, s.member) {
		start = []float64{c.savedState(s, members)}
	}
	if members.find(start...) < 0 {
		c.fail(written, "start with a member of its set", "%s cannot start at %s", s.name, c.texts.quote(start...))
	}
	p.built.Start, p.built.StateNames = p.built.Start*members.size+members.find(start...), append(p.built.StateNames, s.name)
	p.states, p.stateSets, p.stateNames = p.states*members.size, append(p.stateSets, members), append(p.stateNames, s.Name)
	return c.addChoice(dynamics.State, s, &dynamics.Choice{}, s.now().listed(s.Value, members))
}

// headingOf sketches a statement's name and indexing, for a hint.
func headingOf(s *syntax.Statement) string {
	if s.Over == nil {
		return s.Name
	}
	return s.Name + "{i in …}"
}

func nextOf(state *syntax.Statement) string { return "next " + headingOf(state) + " := …;" }

// addChoice adds a choice among some options.
func (c *compiler) addChoice(role dynamics.Role, s subject, choice *dynamics.Choice, o options) quantity {
	choice.Name, choice.Fail, choice.Segments = s.name, c.failer(s.Statement), o.segments
	c.process.Add(role, choice)
	choice.Weight = s.now().counts(o, choice)
	return quantity{choice.Value, o.isText}
}

func (c *compiler) addAction(s subject) quantity {
	c.process.built.ActionNames = append(c.process.built.ActionNames, s.name)
	o := s.now().options(s.Value)
	c.process.actions *= max(o.fewest(), 1)
	if c.process.actions > mostActions {
		c.fail(s, "use coarser sets, or let each set depend on the actions before it", "with %s there are more than %d actions in a state", s.name, mostActions)
	}
	return c.addChoice(dynamics.Action, s, &dynamics.Choice{}, o)
}

func (c *compiler) addDraw(s subject) quantity {
	now, choice := s.now(), &dynamics.Choice{}
	if discrete, ok := s.Value.(*syntax.Iterated); ok {
		item := now.onlyItem(discrete.Over)
		drawn := c.addChoice(dynamics.Draw, s, choice, now.options(&syntax.Indexing{Pos: discrete.Pos, Items: []syntax.Item{item}, Cond: discrete.Over.Cond}))
		prob := now.withOption(item, drawn).formula(discrete.Body)
		choice.Weight = c.process.Select(cmp.Or(choice.Weight, c.process.Const(1)), prob, c.process.Const(0))
		return drawn
	}
	call := s.Value.(*syntax.Call)
	d := c.distributionOf(call)
	switch {
	case call.Name == "normal":
		var o options
		for _, z := range now.normalSlices(call) {
			x := c.process.Binary(series.Add, now.formula(call.Args[0]), c.process.Binary(series.Mul, c.process.Const(z), now.formula(call.Args[1]), nil), nil)
			o = o.then(options{[]dynamics.Segment{{First: x, Step: c.process.Const(1), Count: c.process.Const(1)}}, []filter{nil}, false})
		}
		choice.Relative = true
		return c.addChoice(dynamics.Draw, s, choice, o)
	case d.family == nil:
		choice.Relative = true
		return c.addChoice(dynamics.Draw, s, choice, now.options(call.Args[0]))
	case call.Name == "bernoulli":
		choice.Params = append(choice.Params, c.process.Const(1))
	}
	for _, arg := range call.Args {
		choice.Params = append(choice.Params, now.formula(arg))
	}
	choice.Distribution = d.family
	return c.addChoice(dynamics.Draw, s, choice, options{})
}

// declareOutcomes compiles all that follows from the choices.
func (c *compiler) declareOutcomes() {
	p, now := c.process, c.period()
	for _, s := range c.statements(syntax.Let) {
		c.begin(s)
		p.spec.Lets = append(p.spec.Lets, c.lets(s)...)
	}
	for _, s := range c.statements(syntax.Constraint) {
		c.begin(s)
		now.each(s.Over, func(inner scope, _ []float64) {
			p.spec.Constraints = append(p.spec.Constraints, inner.where(s.Over, 1, func() quantity { return quantity{Node: inner.holds(s.Value)} }))
		})
	}
	objective := p.symbols.objective
	c.begin(objective)
	p.spec.Cost = now.where(objective.Over, 0, func() quantity { return quantity{Node: now.formula(objective.Value)} })
	p.spec.Fail = c.failer(objective.Value)
	if objective.Kind == syntax.Maximize {
		c.process.built.Sense, p.spec.Cost = problem.Maximize, p.Binary(series.Mul, p.Const(-1), p.spec.Cost, nil)
	}
	p.spec.Next = make([]*dynamics.Node, len(p.stateSets))
	for _, s := range c.statements(syntax.Next) {
		c.begin(s)
		c.eachSubject(s, c.declareNext)
	}
	if k := slices.Index(p.spec.Next, nil); k >= 0 {
		declared := p.symbols.declared[p.stateNames[k]]
		c.fail(declared, "say how it moves: "+nextOf(declared), "the state %s has no next", p.built.StateNames[k])
	}
}

func (c *compiler) declareNext(s subject) {
	p := c.process
	k := slices.Index(p.built.StateNames, s.name)
	switch state := p.symbols.declared[s.Name]; {
	case state == nil || state.Kind != syntax.State:
		c.fail(s, cmp.Or(syntax.Suggest(s.Name, p.stateNames), "only a state has a next"), "%s is not a state", s.Name)
	case k < 0:
		c.fail(s, fmt.Sprintf("index it like the state on line %d: %s", state.Line, nextOf(state)), "there is no state %s", s.name)
	case p.spec.Next[k] != nil:
		c.fail(s, "keep one of them", "%s has a second next", s.name)
	}
	p.spec.Next[k] = p.Position(p.stateSets[k], []*dynamics.Node{s.now().lower(s.Value).Node}, func(args []float64) *diag.Error {
		return c.errorAt(s, "widen the set, limit the value with min and max, or rule the action out with a constraint",
			"the next %s would be %s, which is not in its set", s.name, c.texts.quote(args[0]))
	})
}

// longestCycle is the most periods that are held to solve a repeating tail exactly.
const longestCycle = 100_000

func (c *compiler) finishProcess() {
	p, process := c.process, c.process.built
	p.spec.Discount, p.spec.Atom, p.spec.Normalize, p.spec.Threads = process.Discount, c.texts.label, c.Normalize, c.Threads
	p.spec.Skipped, p.spec.Horizon = c.skipped, c.Horizon
	p.spec.Warn = func(warning string) { c.model.Warnings = append(c.model.Warnings, warning) }
	p.model = p.Model(p.spec)
	process.Period, process.Outlook = p.model.Period, c.tailBounds
	process.Compact, process.Restrain, process.CutDoubt = p.model.Compact, p.model.Restrain, p.model.CutDoubt
	process.Formulas = p.model
	for _, data := range p.model.Data() {
		c.checkHeld(p.symbols.objective, data)
	}
	process.Head, process.Cycle = repetition(p.model.Data())
	if len(p.spec.Lets) > 0 {
		process.Trace = p.model.Trace
		process.TraceHead, process.TraceCycle = repetition(slices.Concat(p.model.Data(), p.model.TracedData()))
	}
}

// repetition is the head after which some data all repeat, and their cycle, which is 0 if they do not.
func repetition(all []series.Series) (head, cycle int) {
	cycle = 1
	for _, data := range all {
		from, length, repeats := data.Repeat()
		head = max(head, from-1)
		if !repeats {
			cycle = 0
		} else if cycle > 0 {
			cycle = series.CommonMultiple(cycle, length, longestCycle)
		}
	}
	return head, cycle
}

// tailBounds bounds the cost-to-go after n periods, and names any growth that keeps it from doing so.
func (c *compiler) tailBounds(n int) (problem.Box, error) {
	box, discount := c.process.model.TailBounds(n), c.process.built.Discount
	if box.Lower != nil && !slices.Contains(box.Upper, math.Inf(1)) {
		return box, nil
	}
	for _, data := range c.process.model.Data() {
		if growth, ok := data.Growth(); ok && growth.From <= n && growth.Ratio*discount >= 1 {
			box.Divergence = c.outgrown(c.process.symbols.objective.Value, growth.Ratio, discount)
		}
	}
	return box, nil
}
