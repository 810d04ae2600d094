package whole

import (
	"iter"
	"math"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/branch"
)

// A window has the variables and the rows of some periods, and the earlier variables that those read.
type window struct {
	*check.Window
	checker     *check.LP
	first, last int
	own         int // the rows after so many are lemmas

	cost     []twofold.Number // of those periods, in the money of the first
	constant float64
}

func cell(v, t int) check.Cell { return check.Cell{Variable: int32(v), Period: int32(t)} }

func (r *run) newWindow(first, last int, lemmas []*check.Lemma) *window {
	lp := r.checker
	w := &window{Window: lp.NewWindow(), checker: lp, first: first, last: last}
	for t := first; t <= last; t++ {
		for v := range lp.Variables {
			if t == 1 || !lp.Variables[v].Once {
				w.Column(cell(v, t))
			}
		}
	}
	leads := lo.Map(lp.Constraints, func(row problem.Constraint, _ int) int { return row.Lead() })
	for t := max(1, first-lo.Max(leads)); t <= last; t++ {
		for c := range lp.Constraints {
			if row := &lp.Constraints[c]; t+leads[c] >= first && row.Exists(t) && problem.Reach(row.Terms, t) <= last {
				lo.Must0(w.Add(check.Premise{Constraint: int32(c), T: int32(t)}))
			}
		}
	}
	w.own = len(w.Rows)
	for _, l := range lemmas {
		for t := range endings(l, first, last) {
			lo.Must0(w.Add(check.Premise{Lemma: l, T: int32(t)}))
		}
	}
	w.addCosts()
	return w
}

// endings yields the periods, from first to last, in which a lemma may end.
func endings(l *check.Lemma, first, last int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for t, every := l.Periods(); t <= last; t += every {
			if t >= first && !yield(t) || every == 0 {
				return
			}
		}
	}
}

func (w *window) addCosts() {
	lp := w.checker
	weight := twofold.Of(lp.Sense.Sign())
	for t := w.first; t <= w.last; t, weight = t+1, weight.Scaled(lp.Discount) {
		w.constant += weight.Float() * lp.Objective.Constant.At(t)
		for _, term := range lp.Objective.Terms {
			if coef := term.Coef.At(t); coef != 0 {
				j := w.column(cell(term.Variable, term.Period(t)))
				w.cost[j] = w.cost[j].Plus(weight.Scaled(coef))
			}
		}
	}
	w.cost = append(w.cost, make([]twofold.Number, len(w.Cells)-len(w.cost))...)
}

// column adds a cell that is not there yet.
func (w *window) column(c check.Cell) int32 {
	j := w.Column(c)
	w.cost = append(w.cost, make([]twofold.Number, len(w.Cells)-len(w.cost))...)
	return j
}

// program minimizes some costs over the window.
func (w *window) program(cost []twofold.Number, constant float64) *branch.Program {
	p := &branch.Program{Mixed: w.Mixed, Own: w.own, Constant: constant}
	for j, c := range w.Cells {
		p.Cost, p.Period = append(p.Cost, cost[j].Float()), append(p.Period, c.Period)
		p.Unit = append(p.Unit, max(math.Pow(w.checker.Discount, float64(max(0, int(c.Period)-w.first))), 1e-300))
		if w.last == 1 { // a file's columns tend to come in some order of their own
			p.Period[j] = int32(j / 4)
		}
	}
	return p
}

// schedule arranges a solution of a window that begins with period 1.
func (w *window) schedule(x []float64) *problem.Schedule {
	s := problem.NewSchedule(len(w.checker.Variables), w.last, 0)
	for j, c := range w.Cells {
		s.Period(int(c.Period))[c.Variable] = x[j]
	}
	return s
}

// valuesIn reads a plan for each column, and gives NaN where it does not reach.
func (w *window) valuesIn(plan *problem.Schedule) []float64 {
	return lo.Map(w.Cells, func(c check.Cell, _ int) float64 {
		if !plan.Covers(int(c.Period)) {
			return math.NaN()
		}
		return plan.Period(int(c.Period))[c.Variable]
	})
}
