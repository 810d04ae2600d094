package whole

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/branch"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/cuts"
)

// A cutter keeps a lower closure's simplex hot from one round of cuts to the next.
type cutter struct {
	*endless
	program *closure.Program
	lp      *simplex.Solver
	windows []*window // the head, and perhaps the cycle with the periods before it

	known map[string]*check.Lemma // by their terms
	rows  []cutRow                // after the closure's own
}

type cutRow struct {
	lemma *check.Lemma
	t     int
	terms problem.Vector
}

func (e *endless) newCutter(p *closure.Program) *cutter {
	c := &cutter{endless: e, program: p, lp: simplex.New(p.PresentValue()), known: map[string]*check.Lemma{}}
	c.windows = []*window{e.newWindow(1, p.Head, nil)}
	if e.isRegular {
		c.windows = append(c.windows, e.newWindow(max(e.model.MinHead+1, p.Head+1-e.base), p.Head+p.Cycle, nil))
	}
	for _, l := range e.cuts {
		c.known[keyOf(l)] = l
	}
	return c
}

func keyOf(l *check.Lemma) string {
	first, every := l.Periods()
	var terms []string
	for cell, coef := range l.Terms(first) {
		terms = append(terms, fmt.Sprintf("%d %d %.9g", cell.Variable, cell.Period, coef))
	}
	slices.Sort(terms)
	return fmt.Sprint(every, terms, float32(l.Least()))
}

// run reports whether the closure has had an optimum.
func (c *cutter) run(ctx context.Context) bool {
	defer func() { c.work.Add(branch.Work{Pivots: c.lp.Work().Pivots, Effort: c.lp.Work().Effort}) }()
	var values []float64
	for fresh, kept := c.cutsFor(c.program.Head), []cutRow(nil); ; {
		c.add(fresh)
		if status, _ := c.lp.Solve(ctx, simplex.Limits{}); status != simplex.Optimal {
			c.rows = kept // if the cuts leave no plan, a long enough head will show that
			return len(values) > 0
		}
		x := c.lp.Values(nil)
		c.dropSlack(x)
		values, kept = append(values, c.lp.Objective()), slices.Clone(c.rows)
		if len(values) > rootRounds || cuts.HasStalled(values) || c.isEnding(ctx) {
			return true
		}
		if fresh = lo.Uniq(lo.FlatMap(c.windows, func(w *window, _ int) []*check.Lemma { return c.separate(ctx, w, x) })); len(fresh) == 0 {
			return true
		}
	}
}

// columnsOf passes on the closure's columns that stand for a cell, with their weights. In an average, a period of
// the head stands for itself and for those that lie whole cycles later.
func (c *cutter) columnsOf(at check.Cell, isAverage bool, add func(j int32, weight float64)) {
	p, v, t, weight := c.program, int(at.Variable), int(at.Period), 1.0
	if isAverage && !c.model.Variables[v].Once {
		for later := c.model.Weight(p.Cycle); t <= p.Head; t, weight = t+p.Cycle, weight*later {
			add(int32(p.Column(v, t)), weight*(1-later))
		}
	}
	add(int32(p.Column(v, t)), weight)
}

// separate finds the lemmas that cut off a solution of the closure, within a window.
func (c *cutter) separate(ctx context.Context, w *window, x []float64) (lemmas []*check.Lemma) {
	isAverage, point := w.last > c.program.Head, make([]float64, len(w.Cells))
	for k, at := range w.Cells {
		c.columnsOf(at, isAverage, func(j int32, weight float64) { point[k] += weight * x[j] })
	}
	request := cuts.Request{Program: &w.Mixed, X: point, Own: w.own, Threads: c.Threads}
	if isAverage {
		request.Wants = func(terms *problem.Vector) bool {
			first, last := c.spanOf(w, terms)
			return last > c.program.Head && last-first <= c.base
		}
	}
	found, effort := cuts.Separate(ctx, request)
	c.work.Effort += effort + 2e4*float64(len(found))
	for _, f := range found {
		if ctx.Err() != nil {
			break
		}
		var l *check.Lemma
		if first, last := c.spanOf(w, &f.Terms); last-first <= c.base {
			l = w.prove([]problem.Cut{f.Cut}, c.model.Cycle)
		}
		if l == nil || !c.suitsAnyHead(l) {
			if isAverage {
				continue
			}
			l = w.prove([]problem.Cut{f.Cut}, 0)
		}
		if l != nil {
			key := keyOf(l)
			c.known[key] = cmp.Or(c.known[key], l)
			lemmas = append(lemmas, c.known[key])
		}
	}
	return lemmas
}

// spanOf gives the first and the last period of some terms, apart from what is decided once.
func (c *cutter) spanOf(w *window, terms *problem.Vector) (first, last int) {
	first = w.last
	for _, j := range terms.Index {
		if at := w.Cells[j]; !c.model.Variables[at.Variable].Once {
			first, last = min(first, int(at.Period)), max(last, int(at.Period))
		}
	}
	return first, last
}

func (c *cutter) suitsAnyHead(l *check.Lemma) bool {
	first, every := l.Periods()
	return first-every <= c.base
}

// add gives the closure each row of some lemmas that it lacks.
func (c *cutter) add(lemmas []*check.Lemma) {
	type instance struct {
		lemma *check.Lemma
		t     int
	}
	isThere := lo.SliceToMap(c.rows, func(row cutRow) (instance, bool) { return instance{row.lemma, row.t}, true })
	var limits problem.Axis
	var entries sparse.Matrix
	var sorter sparse.Sorter
	for _, l := range lemmas {
		for t := range endings(l, 1, c.windows[len(c.windows)-1].last) {
			if isThere[instance{l, t}] {
				continue
			}
			row := cutRow{lemma: l, t: t}
			for at, coef := range l.Terms(t) {
				c.columnsOf(at, t > c.program.Head, func(j int32, weight float64) { row.terms.Add(j, coef*weight) })
			}
			count := sorter.Sort(row.terms.Index, row.terms.Value)
			row.terms.Index, row.terms.Value = row.terms.Index[:count], row.terms.Value[:count]
			limits.Lower, limits.Upper, c.rows = append(limits.Lower, l.Least()), append(limits.Upper, inf), append(c.rows, row)
			entries.Append(row.terms.Index, row.terms.Value)
			entries.End()
		}
	}
	if limits.Len() > 0 {
		c.lp.AddRows(&limits, &entries)
	}
}

func (c *cutter) dropSlack(x []float64) {
	var dropped []int
	c.rows = lo.Filter(c.rows, func(row cutRow, k int) bool {
		isSlack := cuts.Slack(&row.terms, row.lemma.Least(), x) > 0
		if isSlack {
			dropped = append(dropped, c.program.Rows.Len()+k)
		}
		return !isSlack
	})
	c.lp.DeleteRows(dropped)
}

func (c *cutter) binding() []*check.Lemma {
	return lo.Uniq(lo.Map(c.rows, func(row cutRow, _ int) *check.Lemma { return row.lemma }))
}
