package whole

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/solve/branch"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// A shape is how a plan goes on: after a head its whole numbers repeat, except that those which count may be rounded up.
type shape struct {
	head, cycle int
	rounds      bool
}

// A draft searches the upper closure of a shape.
type draft struct {
	shape
	*branch.Search
	up    *check.RoundUp // nil unless it rounds
	width int
	cells []check.Cell      // by column; a period of 0 if it is not whole
	guide *problem.Schedule // the last that it has tried
}

// draftRounds is the most rounds of cuts before a search for a plan.
const draftRounds = 4

// newDraft allows fractions before some period. It only reads what the moves share.
func (e *endless) newDraft(s shape, first, threads int) (*draft, error) {
	d := &draft{shape: s, width: len(e.model.Variables)}
	if s.rounds {
		d.up = e.roundUp(s.head)
	}
	lp, isRounded, err := e.checker.WithRoom(d.up)
	if err != nil {
		return nil, err
	}
	own, layout := len(lp.Constraints), closure.Layout{Head: s.head, Cycle: s.cycle}
	var phases []check.Cell
	if e.isRegular && !s.rounds {
		lp = e.checker.With(e.cutsFor(s.head)).LP
	} else {
		like := e.relaxed.Layout
		layout.Head, layout.PlanRungs, layout.PlanModes = s.head+e.model.MaxLag+2, like.PlanRungs, like.PlanModes // the others need a while to settle
		phases, own = repeatWhole(lp, s, isRounded), math.MaxInt
	}
	upper, err := closure.Analyze(lp).Upper(layout)
	if err != nil {
		return nil, err
	}
	d.cells = make([]check.Cell, upper.Cols.Len())
	for j := range upper.PlanColumns(layout.Head + s.cycle) {
		switch v, t, _ := upper.Variable(j); {
		case v >= d.width:
			d.cells[j] = phases[v-d.width]
		case lp.Variables[v].IsWhole && (t >= first || lp.Variables[v].Once) && (t <= s.head || own != math.MaxInt):
			d.cells[j] = cell(v, t)
		}
	}
	d.Search = branch.New(d.programOf(upper, own), branch.Options{RelativeGap: e.Tolerance / 10, CutRounds: draftRounds, Improving: 0.8, Threads: threads})
	d.Effort = 300 * float64(len(upper.Matrix.Index))
	return d, nil
}

// repeatWhole holds each whole variable that is not rounded, after the head, to a new one for each phase that is decided
// once. So it repeats whatever modes the others follow. It returns the cell that each new one stands for.
func repeatWhole(lp *problem.LP, s shape, isRounded []bool) (phases []check.Cell) {
	lp.Constraints = slices.Clip(lp.Constraints)
	late := func(cycle []float64) series.Series { return series.Repeating(make([]float64, s.head), cycle) }
	for v, variable := range slices.Clone(lp.Variables) {
		if !variable.IsWhole || variable.Once || isRounded[v] {
			continue
		}
		row := problem.Constraint{IsEquation: true, Terms: []problem.Term{{Variable: v, Coef: late([]float64{1})}}}
		for phase := range s.cycle {
			cycle := make([]float64, s.cycle)
			cycle[phase] = -1
			row.Terms = append(row.Terms, problem.Term{Variable: len(lp.Variables), Fixed: true, Offset: 1, Coef: late(cycle)})
			t := s.head + 1 + phase
			lp.Variables = append(lp.Variables, problem.Variable{Once: true, Lower: series.Const(variable.Lower.At(t)), Upper: series.Const(variable.Upper.At(t))})
			phases = append(phases, cell(v, t))
		}
		lp.Constraints = append(lp.Constraints, row)
	}
	return phases
}

// programOf puts the rows of the model's own constraints first.
func (d *draft) programOf(upper *closure.Program, own int) *branch.Program {
	lp := upper.PresentValue()
	p := &branch.Program{Constant: lp.Constant, Cost: lp.Cols.Cost, Unit: lp.Cols.CostUnit}
	for j, at := range d.cells {
		p.AddColumn(lp.Cols.Lower[j], lp.Cols.Upper[j], at.Period > 0)
		p.Period = append(p.Period, max(at.Period, upper.ColTiming.Period[j]))
	}
	var cuts []check.Row
	for i := range lp.Rows.Len() {
		row := check.Row{Lower: lp.Rows.Lower[i], Upper: lp.Rows.Upper[i], Addends: upper.Addends(i)}
		row.Terms.Index, row.Terms.Value = lp.Matrix.Vector(i)
		if c, _ := upper.Constraint(i); c >= own {
			cuts = append(cuts, row)
		} else {
			p.Rows = append(p.Rows, row)
		}
	}
	p.Own, p.Rows = len(p.Rows), append(p.Rows, cuts...)
	return p
}

// pattern has the whole numbers of the best solution.
func (d *draft) pattern() *problem.Schedule {
	s := problem.NewSchedule(d.width, d.head, d.cycle)
	for j, at := range d.cells {
		if at.Period > 0 {
			s.Period(int(at.Period))[at.Variable] = d.Best.X[j]
		}
	}
	s.Enclosed = d.rounds
	return s
}

// valuesIn reads the whole columns from a plan, for some periods. The others are NaN.
func (d *draft) valuesIn(plan *problem.Schedule, first, last int) []float64 {
	return lo.Map(d.cells, func(at check.Cell, _ int) float64 {
		if t := int(at.Period); t >= first && t <= last && plan.Covers(t) {
			return plan.Period(t)[at.Variable]
		}
		return math.NaN()
	})
}
