package compile

import (
	"cmp"
	"sync/atomic"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A few lines can ask for any amount of work, so the compiler counts its steps. A step is one
// operation on single numbers, and all else is priced by the time and memory that it takes.
const (
	mostSteps = 100_000_000

	stepsPerEntry  = 15 // of a declaration
	stepsPerMember = 5  // of a listed set, for each of its parts
	stepsPerRead   = 10 // of a variable
	stepsPerTerm   = 2  // each time that a name stands for it
	stepsPerNode   = 20 // of a process's formulas
	numbersPerStep = 4  // in a table over the periods
)

// mostOperations bounds a formula over t that does not repeat, once every name in it is written out.
const mostOperations = 1_000_000

// A budget is the steps that one pass over a model may take.
type budget struct {
	most    int
	spent   atomic.Int64
	current place // the statement that is being compiled; nil once the pass is over
	overrun error // kept here, since a branch that may not be taken swallows its mistakes
}

// metered is like diag.Try, and ends the count of steps.
func (c *compiler) metered(work func()) error {
	err := diag.Try(work)
	c.budget.current = nil
	return cmp.Or(c.budget.overrun, err)
}

// begin puts the steps that follow on a statement's account.
func (c *compiler) begin(statement place) { c.budget.current = statement }

// spend counts steps. What is evaluated on demand, while a model is being solved, is free.
func (c *compiler) spend(steps int) {
	if b := &c.budget; b.current != nil && b.spent.Add(int64(steps)) > int64(b.most) {
		c.refuseWork()
	}
}

func (c *compiler) refuseWork() {
	c.overrun("use smaller sets or shorter cycles, sum over a set of the tuples that matter, or name a repeated part with param",
		"the model is too large: with this statement, writing it out takes more than %d steps", c.budget.most)
}

func (c *compiler) overrun(hint, format string, limit int) {
	b := &c.budget
	if b.overrun == nil {
		b.overrun = c.errorAt(b.current, hint, format, limit)
	}
	b.spent.Store(int64(b.most))
	diag.Raise(b.overrun)
}

// paid counts the steps that made a series, and returns it.
func (c *compiler) paid(data series.Series) series.Series {
	c.spend(1 + data.Size()/numbersPerStep)
	c.checkOperations(data.Operations())
	return data
}

func (c *compiler) checkOperations(count int) {
	if count > mostOperations && c.budget.current != nil {
		c.overrun("use fewer terms, or a shorter chain of names that each use the one before twice; or give the data as a list",
			"with its sums and names written out, a formula here takes more than %d operations in each period", mostOperations)
	}
}

// eachMember visits the members of a set. It gives up early if, after a good part of the budget,
// going on at the latest member's pace would overrun it several times.
func (c *compiler) eachMember(members *set, visit func(member []float64)) {
	const sample, share, margin = 2, 20, 3
	b := &c.budget
	most, first := int64(b.most), b.spent.Load()
	for k := range members.size {
		before := b.spent.Load()
		c.spend(1)
		visit(members.member(k))
		if now := b.spent.Load(); k >= sample && now-first > most/share && (now-before)*int64(members.size-1-k) > margin*most {
			c.refuseWork()
		}
	}
}
