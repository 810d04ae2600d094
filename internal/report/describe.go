package report

import (
	"cmp"
	"io"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// DescribeModel says a model's size, how its data go on, and which kind of bound it will get.
// With a horizon above 0, it is the truncation that will be solved.
func DescribeModel(w io.Writer, width int, model *compile.Model, horizon int) error {
	p := &page{width: width}
	lp := model.LP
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
	p.sayData(model.Data)
	switch m := closure.Analyze(lp); {
	case horizon > 0:
		p.say("The truncation of %s is finite, and will be solved exactly.", Count(horizon, "period"))
	case !m.Shaped:
		p.say("Some data have no cycle or steady growth that could be held. Its bounds will come from the most and the least " +
			"favourable values that they can take after the horizon, and close about as fast as the discount fades.")
	case !m.Repeats:
		p.say("After period %d at the latest, all the data are trends and growth rates over a cycle of %s.", m.MinHead, Count(m.Cycle, "period"))
		p.say("Its bounds will come from a plan and prices that follow such modes, with no assumption.")
	default:
		p.say("After period %d at the latest, the whole model repeats with a cycle of %s.", m.MinHead, Count(m.Cycle, "period"))
		p.say("Its bounds will come from a plan and prices that repeat, with no assumption.")
	}
	_, err := io.WriteString(w, p.String())
	return err
}

func (p *page) sayData(data []compile.Datum) {
	if len(data) > 0 {
		p.skip()
	}
	for _, datum := range data {
		p.say("%s %s.", datum.Name, datum.Behaviour)
	}
	p.skip()
}

// DescribeProcess is like DescribeModel, for a decision process. It builds the periods up to
// where they repeat, within reason, and returns any mistake in them.
func DescribeProcess(w io.Writer, width int, process *problem.Process, data []compile.Datum, horizon int) error {
	const mostBuilt = 200_000_000
	first, err := process.Period(1)
	for t := 2; err == nil && t <= cmp.Or(horizon, process.Head+process.Cycle) && t*first.Size() < mostBuilt; t++ {
		_, err = process.Period(t)
	}
	if err != nil {
		return err
	}
	p := &page{width: width}
	p.say("A decision process to %s, with discount %s.", process.Sense, figure(process.Discount, valueDigits))
	p.say("In period 1: %s, with %s between them and %d stored probabilities.",
		Count(first.States(), "state"), Count(len(first.Cost), "action"), first.Size()-len(first.Cost))
	p.sayData(data)
	switch {
	case horizon > 0:
		p.say("The truncation of %s is finite, and will be solved exactly.", Count(horizon, "period"))
	case process.Forecast != nil:
		p.say("The data are known for %s. Its bounds will hold for every future, and the first decision is proved if no future can change it.",
			Count(process.Forecast.Known, "period"))
	case process.Cycle > 0:
		p.say("From period %d, the process repeats with a cycle of %s, which will be solved exactly.", process.Head+1, Count(process.Cycle, "period"))
	default:
		p.say("It never repeats. Its bounds will come from the least and the most that the future can cost, with no assumption.")
	}
	_, err = io.WriteString(w, p.String())
	return err
}

// DescribeFinite says the size of an ordinary linear program.
func DescribeFinite(w io.Writer, width int, lp *problem.Finite) error {
	p := &page{width: width}
	p.say("A finite linear program to %s: %s.", lp.Sense, size{lp.Cols.Len(), lp.Rows.Len(), len(lp.Matrix.Index)})
	p.say("It will be solved as it is.")
	_, err := io.WriteString(w, p.String())
	return err
}

type size struct {
	variables, constraints, coefficients int
}

func (s size) String() string {
	return Count(s.variables, "variable") + ", " + Count(s.constraints, "constraint") + " and " + Count(s.coefficients, "coefficient")
}
