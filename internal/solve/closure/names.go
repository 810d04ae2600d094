package closure

import (
	"fmt"
	"strings"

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

// Finite is the program as another solver needs it: in present value and the model's own sense.
func (p *Program) Finite() *problem.Finite {
	lp := p.Program.Finite
	lp.Cols.Cost = p.ColTiming.Weights(0)
	for j, cost := range p.Cols.Cost {
		lp.Cols.Cost[j] *= cost
		lp.Cols.Names = append(lp.Cols.Names, p.ColumnName(j))
	}
	for i := range p.rows {
		lp.Rows.Names = append(lp.Rows.Names, p.RowName(i))
	}
	return lp.In(p.model.Sense)
}
