package check

import (
	"errors"
	"fmt"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Tube is a program each of whose plans vouches for one of another, which need have no closed form.
//
// After the head, each absorber stands for a range, from its value up by a width, which is a further variable.
// An equation with absorbers becomes two inequalities: wherever its other variables lie in their ranges,
// its own can meet it within theirs. By induction over the periods, and over the equations in their order,
// a true plan stays in the ranges forever. All other rows, the bounds and the costs hold for the worst case.
type Tube struct {
	*LP
	outer     *LP
	head      int
	absorbers []problem.Absorber
	width     map[int]int // by absorbing variable: its place among the absorbers
	origins   []int       // by row: the constraint that it stands for, or -1 for a bound
}

// Tube checks that each absorber is the latest period of a variable in an equation, and that no equation
// reads that of a later one's.
func (c *LP) Tube(head int, absorbers []problem.Absorber) (*Tube, error) {
	if head < max(c.lastFixed, c.reach+1) || c.Truncation > 0 {
		return nil, errors.New("the plan's head is too short for its widths")
	}
	tube := &Tube{outer: c, head: head, absorbers: absorbers, width: map[int]int{}}
	for k, a := range slices.Backward(absorbers) {
		row := &c.Constraints[a.Constraint]
		latest := row.Latest()
		if _, isTaken := tube.width[a.Variable]; isTaken || !row.IsEquation || row.Once || !slices.Contains(latest, a.Variable) {
			return nil, fmt.Errorf("%s cannot absorb %s", c.Variables[a.Variable].Name, row.Name)
		}
		tube.width[a.Variable] = k
		for _, v := range latest {
			if later, ok := tube.width[v]; ok && absorbers[later].Constraint != a.Constraint {
				return nil, errors.New("the plan's absorbers depend on one another in a circle")
			}
		}
	}
	tube.LP = NewLP(tube.program(), 0).judgingAs(c)
	return tube, nil
}

func (tube *Tube) program() *problem.LP {
	outer := tube.outer.LP
	lp := *outer
	lp.Variables, lp.Constraints = slices.Clip(lp.Variables), slices.Clone(lp.Constraints)
	add := func(origin int, row problem.Constraint) {
		lp.Constraints, tube.origins = append(lp.Constraints, row), append(tube.origins, origin)
	}
	for c := range outer.Constraints {
		tube.origins = append(tube.origins, c)
	}
	none := func(side float64) series.Series { return series.Const(side * inf) }
	for c, row := range outer.Constraints {
		least, most := row, row
		least.Terms, least.Upper, least.IsEquation = tube.extreme(row.Terms, c, -1), none(1), false
		most.Terms, most.Lower, most.IsEquation = tube.extreme(row.Terms, c, 1), none(-1), false
		switch {
		case row.Once || len(least.Terms)+len(most.Terms) == 2*len(row.Terms):
		case row.Upper.Is(inf):
			lp.Constraints[c] = least
		case row.Lower.Is(-inf):
			lp.Constraints[c] = most
		default: // in the head it stays one row
			isEarly := until(tube.head - row.Lead())
			lp.Constraints[c].Lower, least.Lower = series.If(isEarly, row.Lower, none(-1)), series.If(isEarly, none(-1), row.Lower)
			lp.Constraints[c].Upper, most.Upper = series.If(isEarly, row.Upper, none(1)), series.If(isEarly, none(1), row.Upper)
			add(c, least)
			add(c, most)
		}
	}
	isEarly, unit := until(tube.head), series.Const(1)
	for _, a := range tube.absorbers {
		v := outer.Variables[a.Variable]
		if !v.Upper.Is(inf) {
			terms := []problem.Term{{Variable: a.Variable, Coef: unit}, {Variable: len(lp.Variables), Coef: unit}}
			add(-1, problem.Constraint{Member: v.Member, Lower: none(-1), Upper: series.If(isEarly, none(1), v.Upper), Terms: terms})
		}
		lp.Variables = append(lp.Variables, problem.Variable{Member: v.Member, Upper: series.If(isEarly, series.Const(0), none(1))})
	}
	lp.Objective.Terms = tube.extreme(lp.Objective.Terms, objective, lp.Sense.Sign())
	return &lp
}

// until is 1 up to a period, and 0 after it.
func until(t int) series.Series { return series.Repeating(slices.Repeat([]float64{1}, t), nil) }

// extreme adds the widths that take a sum furthest to one side, and those by which its own absorbers can bring it back.
func (tube *Tube) extreme(terms []problem.Term, row int, side float64) []problem.Term {
	all := slices.Clone(terms)
	for _, term := range terms {
		k, absorbs := tube.width[term.Variable]
		if !absorbs || term.Fixed {
			continue
		}
		towards := side
		if tube.absorbers[k].Constraint == row && term.Offset == tube.outer.Constraints[row].Lead() {
			towards = -side
		}
		switch e := term.Coef.Enclose(1, 1); {
		case towards*e.Low <= 0 && towards*e.High <= 0:
			continue
		case e.Low >= 0 || e.High <= 0:
		case towards > 0:
			term.Coef = series.Max.Of(term.Coef, series.Const(0))
		default:
			term.Coef = series.Min.Of(term.Coef, series.Const(0))
		}
		term.Variable = len(tube.outer.Variables) + k
		all = append(all, term)
	}
	return all
}

// Outer turns a plan of the tube into evidence for the program that it came from.
func (tube *Tube) Outer(plan *problem.Schedule) *problem.Schedule {
	own := len(tube.outer.Variables)
	outer := plan.Resized(own)
	outer.Absorbers, outer.Enclosed, outer.Widths = tube.absorbers, true, problem.NewSchedule(plan.Width-own, 0, plan.Cycle)
	for phase := range plan.Cycle {
		copy(outer.Widths.Period(phase+1), plan.Period(plan.Head + 1 + phase)[own:])
		if plan.Curves != nil {
			outer.Widths.Curves = append(outer.Widths.Curves, plan.Curves[phase*plan.Width:][own:plan.Width]...)
		}
	}
	return outer
}

// planInTube is Plan for one with widths.
func (c *LP) planInTube(plan *problem.Schedule) (*Proof, error) {
	widths := plan.Widths
	if plan.Cycle == 0 || widths.Head > 0 || widths.Cycle != plan.Cycle || (widths.Curves == nil) != (plan.Curves == nil) {
		return nil, errLoose
	}
	tube, err := c.Tube(plan.Head, plan.Absorbers)
	if err != nil {
		return nil, err
	}
	wide := plan.Resized(plan.Width + widths.Width)
	wide.Absorbers, wide.Widths = nil, nil
	for phase := range plan.Cycle {
		copy(wide.Period(plan.Head + 1 + phase)[plan.Width:], widths.Period(phase+1))
		if plan.Curves != nil {
			copy(wide.Curves[phase*wide.Width+plan.Width:], widths.Curves[phase*widths.Width:][:widths.Width])
		}
	}
	proof, err := tube.Plan(wide)
	if err != nil {
		return nil, err
	}
	// A miss is charged at the price of the row that it stands for. A bound has none.
	for k := range proof.misses {
		proof.misses[k].index = int32(tube.origins[proof.misses[k].index])
	}
	for k := range proof.drifts {
		proof.drifts[k].index = tube.origins[proof.drifts[k].index]
	}
	proof.misses = slices.DeleteFunc(proof.misses, func(m miss) bool { return m.index < 0 })
	proof.drifts = slices.DeleteFunc(proof.drifts, func(d drift) bool { return d.index < 0 })
	proof.Plan = plan
	return proof, nil
}
