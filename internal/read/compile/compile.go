// Package compile turns a model's text and its data files into a problem.
//
// Expressions are evaluated for all periods at once: t is a [series.Series], and so is every number
// that depends on it. A model is therefore compiled once, however long the horizon turns out to be,
// and how its data go on is a result of the arithmetic.
package compile

import (
	"cmp"
	"errors"
	"io/fs"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/foreign"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
	"github.com/shadowlp/shadowlp/internal/read/table"
)

// Options change what a model's text says.
type Options struct {
	Horizon   int          // if above 0, only the truncation of this length will be solved
	Set       []Assignment // values for the discount, parameters and starts
	Data      []Assignment // files for parameters and sets
	With      []string     // further constraints, each without keyword or name
	Given     []Assignment // values for draws of the first period
	From      string       // the period in which the plan begins, as a number or a label
	State     []string     // saved plans that give the periods before it; a later one overrides an earlier
	HoldAfter string       // the period after which each parameter repeats its last Cycle, as a number or a label
	Cycle     int          // 0 for that of the data
	Normalize bool         // rescale probabilities however far from 1 they sum
	Average   bool         // a process is judged per period in the long run, whatever its discount
	Relax     bool         // drop whole numbers
	Threads   int

	files   *table.Files // shared by the passes over one model
	steps   int          // if above 0, in place of mostSteps
	hold    hold
	surveys bool // the pass ends with the parameters, to find the hold
}

// An Assignment gives a name, which may have subscripts, a value or a file.
type Assignment struct{ Name, Value string }

// File compiles the model at path. A mistake in it, or in its data, is a *diag.Error.
func File(path string, opts Options) (*problem.Model, error) {
	text, err := ReadText(path)
	if err != nil {
		return nil, err
	}
	return Source(path, text, opts)
}

// mostBytes bounds the text of a model.
const mostBytes = 16 << 20

// ReadText reads the bytes of a model.
func ReadText(path string) ([]byte, error) {
	text, err := charset.ReadFile(path, mostBytes, `keep the data in CSV files, and read them with from "FILE"`)
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return nil, diag.InFile(path, "check the name and the folder", "cannot read the model: %v", diag.Cause(err))
	}
	return text, cmp.Or(err, foreign.Check(path, text))
}

// Source compiles a model's text. Data files are looked for beside path.
func Source(path string, text []byte, opts Options) (*problem.Model, error) {
	opts.files = &table.Files{}
	defer func() { *opts.files = table.Files{} }() // the model's formulas keep the compiler alive
	var err error
	if opts.hold, err = findHold(path, text, opts); err != nil {
		return nil, err
	}
	begin, err := findRestart(path, text, opts)
	if err != nil {
		return nil, err
	}
	c, err := compiled(path, text, opts, begin, false)
	if err == nil && c.hasUnknown {
		var whole *compiler
		if whole, err = compiled(path, text, opts, begin, true); err == nil {
			err = diag.Try(func() { c.addForecast(whole) })
		}
	}
	if err != nil {
		return nil, err
	}
	if err := diag.Try(func() { c.model.Past = c.carried() }); err != nil {
		return nil, err
	}
	if c.calendar != nil {
		c.model.Labels = c.calendar.Label
	}
	return &c.model, nil
}

// compiled makes one pass over a model. With a mistake after parsing, it also returns how far it came.
func compiled(path string, text []byte, opts Options, begin restart, wholeRange bool) (*compiler, error) {
	file, err := syntax.Parse(path, text)
	if mistake, ok := errors.AsType[*diag.Error](err); ok && foreign.Suspect(path) != "" {
		mistake.Hint = strings.TrimPrefix(mistake.Hint+"; "+foreign.Suspect(path), "; ")
	}
	if err == nil {
		err = addRules(file, opts.With)
	}
	if err != nil {
		return nil, err
	}
	c := newCompiler(file, opts)
	c.restart, c.model.Skipped, c.wholeRange = begin, begin.skipped, wholeRange
	for _, plan := range begin.saved {
		c.noteFile(plan.path)
	}
	return c, c.metered(c.compile)
}

// A compiler holds what the statements so far have declared.
type compiler struct {
	Options
	restart
	file   *syntax.File
	model  problem.Model
	texts  texts
	budget budget

	sets      map[string]*set
	families  map[string]*family
	overrides map[*syntax.Statement]*override
	calendar  *calendar.Calendar // nil if no file labels the periods
	dated     string             // the file from which the model's calendar came

	kinks         []*kink
	pasts         []*past // of the variables and the draws
	discountValue float64
	fastest       growthSite
	watched       watched

	// One of these is nil.
	lp      *problem.LP
	process *processCompiler
	chance  *chanceCompiler // nil unless the linear program has draws

	// An unknown tail is compiled twice: as the middle of its range, and then as the whole range.
	hasUnknown, wholeRange bool
}

func newCompiler(file *syntax.File, opts Options) *compiler {
	return &compiler{
		Options: opts, file: file, budget: budget{most: cmp.Or(opts.steps, mostSteps)}, watched: watched{cycle: 1},
		sets: map[string]*set{}, families: map[string]*family{}, overrides: map[*syntax.Statement]*override{},
	}
}

// NoAverage is the mistake of asking for that of a linear program.
func NoAverage() error {
	return diag.Usage("--average applies only to a decision process", "give a linear program a discount below 1, or --horizon")
}

func (c *compiler) compile() {
	symbols := c.resolve()
	c.applyOverrides(symbols)
	if len(c.Given) > 0 && (symbols.firstDraw == nil || symbols.firstOfProcess != nil) {
		failFlag("--given", c.Given[0], "leave it out", "only a linear program with random has draws that its first decision can see")
	}
	if symbols.firstOfProcess != nil {
		c.compileProcess(symbols)
		return
	}
	if c.Average {
		diag.Raise(NoAverage())
	}
	c.lp = &problem.LP{}
	c.model.Problem = c.lp
	if symbols.firstDraw != nil {
		c.compileChance(symbols)
		return
	}
	if c.surveys {
		c.declareAll(surveyed(c.file.Statements))
		return
	}
	c.declareAll(c.file.Statements)
	c.lp.Discount = c.discountValue
	c.refuseDivergence(c.discountValue)
}

// declareAll compiles statements in turn. What follows from the choices of a process is not for it.
func (c *compiler) declareAll(statements []*syntax.Statement) {
	for _, s := range statements {
		c.begin(s)
		switch s.Kind {
		case syntax.Discount:
			c.discountValue = c.discountFactor(s)
		case syntax.Set:
			c.declareSet(s)
		case syntax.Param:
			c.declareParam(s)
		case syntax.Var:
			c.declareVariable(s)
		case syntax.Let:
			c.declareLet(s)
		case syntax.Constraint:
			c.declareConstraint(s)
		case syntax.State:
			c.declareState(s)
		case syntax.Action:
			c.declareQuantities(s, c.addAction)
		case syntax.Random:
			c.declareQuantities(s, c.addDraw)
		default:
			c.declareObjective(s)
		}
	}
}

func (c *compiler) discountFactor(s *syntax.Statement) float64 {
	if ref, ok := s.Value.(*syntax.Ref); ok && ref.Subscripts == nil && c.families[ref.Name] != nil && c.families[ref.Name].Timed() {
		c.fail(ref, varyingDiscountHint, "the discount must be the same in every period")
	}
	factor := c.top().constant(s.Value)
	switch {
	case factor > 1:
		c.fail(s.Value, "the discount is a factor per period: for a rate of 5%, write discount 1 / 1.05",
			"the discount is %s, but must be below 1", numeral(factor))
	case factor <= 0:
		c.fail(s.Value, "the discount is a factor per period, such as 0.95; for none, use 1 and --horizon",
			"the discount is %s, but must be above 0", numeral(factor))
	case factor == 1 && c.Horizon == 0 && c.process == nil:
		c.fail(s.Value, "use a factor below 1, or solve a truncation with --horizon",
			"with discount 1, an endless plan has no finite value")
	case c.Average:
		return 1
	case factor < 0.5:
		c.warn(s.Value, "the discount is a factor per period, and %[1]s makes the future almost worthless; for a rate, write 1 / (1 + %[1]s)",
			numeral(factor))
	}
	return factor
}
