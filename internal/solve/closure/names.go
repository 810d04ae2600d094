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

// Finite is the program as another solver needs it: in period 1's money and the model's own sense.
func (p *Program) Finite() *problem.Finite {
	sign := p.model.Sense.Sign()
	lp := &problem.Finite{Sense: p.model.Sense, Constant: sign * p.Constant, Matrix: p.Matrix}
	for j, money := range p.Cols.Money(0) {
		lp.Columns = append(lp.Columns, problem.Column{
			Name: p.ColumnName(j), Cost: sign * money * p.Cost[j], Lower: p.Cols.Lower[j], Upper: p.Cols.Upper[j],
		})
	}
	for i := range p.rows {
		lp.Rows = append(lp.Rows, problem.Row{Name: p.RowName(i), Lower: p.Rows.Lower[i], Upper: p.Rows.Upper[i]})
	}
	return lp
}
