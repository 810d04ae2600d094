package closure

import (
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// inPeriod adds a period to the subscripts of a name: make[chair] in period 3 is make[chair,3].
func inPeriod(name string, t int) string {
	if stem, ok := strings.CutSuffix(name, "]"); ok {
		return fmt.Sprintf("%s,%d]", stem, t)
	}
	return fmt.Sprintf("%s[%d]", name, t)
}

// ColumnName is the name of column j, with its period.
func (p *Program) ColumnName(j int) string {
	v, t, ok := p.Variable(j)
	switch {
	case !ok || j >= p.PlanColumns(p.Head+p.Cycle):
		return fmt.Sprintf("tail[%d]", j-p.PlanColumns(p.Head+p.Cycle)+1)
	case p.model.Variables[v].Once:
		return p.model.Variables[v].Name
	}
	return inPeriod(p.model.Variables[v].Name, t)
}

// RowName is the name of row i, with its own t.
func (p *Program) RowName(i int) string {
	c, t := p.Constraint(i)
	switch row := &p.model.Constraints[c]; {
	case row.Once:
		return row.Name
	case p.rows[i].role == longRun:
		return inPeriod("long_run_"+row.Name, t)
	case p.modal != nil && p.rows[i].role != single:
		return inPeriod(fmt.Sprintf("tail_%d_%s", i+1, row.Name), t)
	default:
		return inPeriod(row.Name, t)
	}
}

// PresentValue is the program as a plain one to minimize.
func (p *Program) PresentValue() *problem.Finite {
	lp := p.Program.Finite
	lp.Cols.Cost, lp.Cols.CostUnit = p.ColTiming.Weights(0), p.ColTiming.Weights(lo.Max(p.ColTiming.Level))
	for j, cost := range p.Cols.Cost {
		lp.Cols.Cost[j] *= cost
		lp.Cols.CostUnit[j] = max(lp.Cols.CostUnit[j], 1e-300)
	}
	return &lp
}

// Finite is the program as another solver needs it: in present value and the model's own sense.
func (p *Program) Finite() *problem.Finite {
	lp := p.PresentValue()
	lp.Cols.CostUnit = nil
	for j := range p.Cols.Cost {
		lp.Cols.Names = append(lp.Cols.Names, p.ColumnName(j))
	}
	if p.model.HasWhole() {
		lp.Whole = p.WholeColumns(p.Head)
	}
	for i := range p.rows {
		lp.Rows.Names = append(lp.Rows.Names, p.RowName(i))
	}
	return lp.In(p.model.Sense)
}

// WholeColumns marks the columns that take only whole numbers, as far as period last.
func (p *Program) WholeColumns(last int) []bool {
	isWhole := make([]bool, p.Cols.Len())
	for j := range p.PlanColumns(last) {
		v, _, _ := p.Variable(j)
		isWhole[j] = p.model.Variables[v].IsWhole
	}
	return isWhole
}
