package report

import (
	"io"
	"strconv"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// An Outline is what can be said of a model before it is solved.
type Outline struct {
	*problem.Model
	Horizon int // above 0 if a truncation will be solved

	// Of a linear program: from when, and with which cycle, its data are trends and growth rates.
	Head, Cycle      int
	Modal, Repeating bool // they all are; they all simply repeat

	Census problem.Census // of a process
}

// WriteText says the model's size, how its data go on, and which kind of bound it will get.
func (o Outline) WriteText(w io.Writer, width int) error {
	p := &page{width: width}
	switch kind := o.Problem.(type) {
	case *problem.LP:
		o.sayLP(p, kind)
	case *problem.Stochastic:
		o.sayStochastic(p, kind)
	case *problem.Process:
		o.sayProcess(p, kind)
	case *problem.Finite:
		p.say("A finite linear program to %s: %s.", kind.Sense, size{kind.Cols.Len(), kind.Rows.Len(), len(kind.Matrix.Index)})
		p.say("It will be solved as it is.")
		if o.HasWhole() {
			p.say("Whole numbers are asked of %s.", diag.Count(lo.Count(kind.Whole, true), "variable"))
		}
	}
	if o.Horizon > 0 && o.Kind() != problem.KindStochastic {
		p.say("The truncation of %s is finite, and will be solved %s.", diag.Count(o.Horizon, "period"), lo.Ternary(o.HasWhole(), "by branch and cut", "exactly"))
	}
	_, err := io.WriteString(w, p.String())
	return err
}

func (o Outline) sayLP(p *page, lp *problem.LP) {
	p.say("A linear program to %s, with discount %s.", lp.Sense, figure(lp.Discount, valueDigits))
	var each, once size
	tally := map[bool]*size{false: &each, true: &once}
	for _, variable := range lp.Variables {
		tally[variable.Once].variables++
	}
	for _, row := range lp.Constraints {
		tally[row.Once].constraints++
		tally[row.Once].coefficients += len(row.Terms)
	}
	p.say("In each period: %s.", each)
	if once != (size{}) {
		p.say("Only once: %s.", once)
	}
	if whole := lo.Filter(lp.Variables, func(v problem.Variable, _ int) bool { return v.IsWhole }); len(whole) > 0 {
		p.say("In whole numbers: %s.", some(lo.Uniq(lo.Map(whole, func(v problem.Variable, _ int) string { return v.Family }))))
	}
	p.sayData(o.Data)
	switch {
	case o.Horizon > 0:
	case lp.HasWhole():
		p.say("Its bounds will come from a plan in whole numbers, and from cuts and branching, with no assumption. They may not meet.")
	case !o.Modal:
		p.say("Some data have no cycle or steady growth that could be held. Its bounds will come from the most and the least " +
			"favourable values that they can take after the horizon, and close about as fast as the discount fades.")
	case !o.Repeating:
		p.say("After period %d at the latest, all the data are trends and growth rates over a cycle of %s.", o.Head, diag.Count(o.Cycle, "period"))
		p.say("Its bounds will come from a plan and prices that follow such modes, with no assumption.")
	default:
		p.say("After period %d at the latest, the whole model repeats with a cycle of %s.", o.Head, diag.Count(o.Cycle, "period"))
		p.say("Its bounds will come from a plan and prices that repeat, with no assumption.")
	}
}

func (p *page) sayData(data []problem.Datum) {
	if len(data) > 0 {
		p.skip()
	}
	for _, datum := range data {
		p.say("%s %s.", datum.Name, datum.Behaviour)
	}
	p.skip()
}

func (o Outline) sayProcess(p *page, process *problem.Process) {
	if process.Average {
		p.say("A decision process to %s per period, in the long run.", process.Sense)
	} else {
		p.say("A decision process to %s, with discount %s.", process.Sense, figure(process.Discount, valueDigits))
	}
	o.sayCensus(p)
	p.sayData(o.Data)
	switch {
	case o.Horizon > 0:
	case process.Forecast != nil:
		p.say("The data are known for %s. Its bounds will hold for every future, and the first decision is proved if no future can change it.",
			diag.Count(process.Forecast.Known, "period"))
	case process.Cycle > 0:
		p.say("From period %d, the process repeats with a cycle of %s, which will be solved exactly.", process.Head+1, diag.Count(process.Cycle, "period"))
	default:
		p.say("It never repeats. Its bounds will come from the least and the most that the future can cost, with no assumption.")
	}
}

func (o Outline) sayCensus(p *page) {
	switch states := diag.Count(o.Census.States, "state"); {
	case o.Census.Pairs < 0:
		p.say("In period 1: %s, with too many actions to count.", states)
	case o.Census.IsEstimated:
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(float64(o.Census.Pairs), 'g', 2, 64), 64)
		p.say("In period 1: %s, with about %.0f actions between them.", states, rounded)
	default:
		p.say("In period 1: %s, with %s between them.", states, diag.Count(int(o.Census.Pairs), "action"))
	}
	if o.Census.IsPartial {
		p.say("Only a sample of the states was searched for mistakes; a solve goes through them all.")
	}
}

type size struct {
	variables, constraints, coefficients int
}

func (s size) String() string {
	return diag.Count(s.variables, "variable") + ", " + diag.Count(s.constraints, "constraint") + " and " + diag.Count(s.coefficients, "coefficient")
}
