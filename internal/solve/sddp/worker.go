package sddp

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/dense"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A worker solves stage programs and has them checked. Each starts from where that worker last left it, so
// results depend on which worker gets a task, and never on which thread runs it. Pools do not change meanwhile.
type worker struct {
	*Policy
	programs map[programKey]*program
	hints    map[hintKey]*hint
	deriver  *check.Deriver

	*program // at work, or nil
	hint     *hint
	key      hintKey
	version  int // of the next pools, when the slots were filled
	solves   int
	scratch  backup
}

type programKey struct {
	stage  *problem.Stage
	form   form
	isLift bool
}

type hintKey struct {
	node, next int
	form       form
	isLift     bool
	question
}

func (p *Policy) newWorkers(count int) (workers []*worker) {
	for range count {
		workers = append(workers, &worker{Policy: p, programs: map[programKey]*program{}, hints: map[hintKey]*hint{}, deriver: check.NewDeriver(p.graph)})
	}
	return workers
}

// nowhere is a next node that no outcome has.
const nowhere = problem.End - 1

// begin turns to a node's program, or to its standstill, from a state.
func (w *worker) begin(node int, f form, isLift bool, q question, state []float64) {
	w.leave()
	key, stage := programKey{w.graph.Nodes[node].Stage, f, isLift}, w.graph.Nodes[node].Stage
	if isLift {
		stage = w.standstills[node].Stage
	}
	if w.programs[key] == nil {
		w.programs[key] = newProgram(w.graph, stage, f)
	}
	w.program, w.key = w.programs[key], hintKey{node, nowhere, f, isLift, q}
	w.SetBasis(nil)
	w.ask(q, state)
}

// leave keeps the place of the program at work.
func (w *worker) leave() {
	if w.hint != nil {
		w.save(w.hint)
		w.hint.version, w.hint = w.version, nil
	}
	w.key.next = nowhere
}

// solveFor solves the program for an outcome.
func (w *worker) solveFor(o *problem.Outcome) dense.Status {
	if o.Next != w.key.next || w.version != w.next.version(w.form) {
		w.leave()
		if w.key.next = o.Next; w.hints[w.key] == nil {
			w.hints[w.key] = &hint{}
		}
		w.hint = w.hints[w.key]
		w.lead(w.poolsAt(o.Next), w.graph.DiscountAfter(w.stage), w.hint)
		w.version = w.next.version(w.form)
	}
	w.load(o)
	w.solves++
	status := w.solve()
	if status == dense.Failed {
		w.SetBasis(nil)
		status = w.solve()
	}
	return status
}

// addStep solves for an outcome, and has the checker count the optimum. What is rejected is solved again to the last digit.
// Without a future, cuts serve only to find a conflict.
func (w *worker) addStep(k int, o *problem.Outcome) dense.Status {
	status := w.solveFor(o)
	if status != dense.Optimal || w.form == byCuts && w.anyFuture || w.submit(k, status) {
		return status
	}
	w.Sharpen(true)
	defer w.Sharpen(false)
	if w.solve() == dense.Optimal && w.submit(k, status) {
		return dense.Optimal
	}
	return dense.Failed
}

func (w *worker) submit(k int, status dense.Status) bool {
	numbers, uses := w.step(status)
	return w.deriver.Add(k, numbers, uses) == nil
}

// work is the pivots and the effort of all the worker's solves so far.
func (w *worker) work() (pivots int, effort float64) {
	for _, p := range w.programs {
		pivots, effort = pivots+p.Pivots(), effort+math.Round(p.effort)
	}
	return pivots, effort
}
