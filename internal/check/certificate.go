// Package check rechecks the bounds of a result from its certificate, without solving.
//
// It shares no code with the solvers. It trusts only the problem as it was read: its data, what
// package series derives of how they go on, and the ranges and outlooks of package problem.
package check

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Certificate is the evidence for a result's bounds, with the objective as minimized.
type Certificate struct {
	Flags []string `json:"flags"` // those that shaped the problem

	Variables   []string  `json:"variables,omitempty"`
	Constraints []string  `json:"constraints,omitempty"`
	Plan        *Schedule `json:"plan,omitempty"`
	Prices      *Schedule `json:"prices,omitempty"`
	LongRun     *Schedule `json:"long_run,omitempty"`

	// A process is swept back from period Horizon+1. If it repeats from there, these bound the value
	// of each state in that period, and null is a dead end.
	Horizon int        `json:"horizon,omitempty"`
	Lower   []*float64 `json:"lower,omitempty"`
	Upper   []*float64 `json:"upper,omitempty"`
}

// A Schedule is a problem.Schedule as it is stored.
type Schedule struct {
	Head         int           `json:"head"`
	Cycle        int           `json:"cycle"`
	Values       []float64     `json:"values"`
	Curves       []series.Poly `json:"curves,omitempty"`
	Absorbers    [][2]int      `json:"absorbers,omitempty"` // constraint and variable
	ImpliedFrom  int           `json:"implied_from,omitempty"`
	ImpliedCycle int           `json:"implied_cycle,omitempty"`
}

// OfLP is the certificate that a plan and prices make. Either may be nil.
func OfLP(lp *problem.LP, plan *problem.Schedule, prices *problem.Prices) *Certificate {
	c := &Certificate{Plan: stored(plan)}
	c.Variables, c.Constraints = namesOf(lp)
	if prices != nil {
		c.Prices, c.LongRun = stored(prices.Rows), stored(prices.LongRun)
	}
	return c
}

// OfProcess is the certificate of a sweep back from the period after a horizon.
func OfProcess(horizon int, beyond problem.Box) *Certificate {
	living := func(values []float64) (list []*float64) {
		for _, value := range values {
			if list = append(list, &value); math.IsInf(value, 0) {
				list[len(list)-1] = nil
			}
		}
		return list
	}
	return &Certificate{Horizon: horizon, Lower: living(beyond.Lower), Upper: living(beyond.Upper)}
}

func namesOf(lp *problem.LP) (variables, constraints []string) {
	for _, v := range lp.Variables {
		variables = append(variables, v.Name)
	}
	for _, c := range lp.Constraints {
		constraints = append(constraints, c.Name)
	}
	return variables, constraints
}

func stored(s *problem.Schedule) *Schedule {
	if s == nil || slices.ContainsFunc(s.Values, func(x float64) bool { return !(math.Abs(x) < inf) }) ||
		slices.ContainsFunc(s.Curves, func(p series.Poly) bool { return !p.IsFinite() }) {
		return nil // what has overflowed is no evidence
	}
	kept := &Schedule{Head: s.Head, Cycle: s.Cycle, Values: s.Values[:(s.Head+s.Cycle)*s.Width], Curves: s.Curves, ImpliedFrom: s.ImpliedFrom, ImpliedCycle: s.ImpliedCycle}
	for _, a := range s.Absorbers {
		kept.Absorbers = append(kept.Absorbers, [2]int{a.Constraint, a.Variable})
	}
	return kept
}

// mostImplied bounds the numbers that a short certificate can have the checker hold.
const mostImplied = 50_000_000

// opened checks that a stored schedule of the given width holds together.
func (s *Schedule) opened(lp *problem.LP, width int) (*problem.Schedule, error) {
	if s == nil {
		return nil, errors.New("the certificate has no evidence for it")
	}
	isCount := func(n int) bool { return n >= 0 && n <= longest }
	sound := isCount(s.Head) && isCount(s.Cycle) && isCount(s.ImpliedFrom) && isCount(s.ImpliedCycle) && (s.ImpliedFrom > 0) == (s.ImpliedCycle > 0) &&
		len(s.Values) == (s.Head+s.Cycle)*width && (s.Curves == nil || len(s.Curves) == s.Cycle*width)
	open := &problem.Schedule{Width: width, Head: s.Head, Cycle: s.Cycle, Values: s.Values, ImpliedFrom: s.ImpliedFrom, ImpliedCycle: s.ImpliedCycle}
	for _, terms := range s.Curves {
		curve, ok := series.PolyOf(terms)
		open.Curves, sound = append(open.Curves, curve), sound && ok
	}
	for _, a := range s.Absorbers {
		sound = sound && a[0] >= 0 && a[0] < len(lp.Constraints) && a[1] >= 0 && a[1] < len(lp.Variables)
		open.Absorbers = append(open.Absorbers, problem.Absorber{Constraint: a[0], Variable: a[1]})
	}
	if !sound {
		return nil, errors.New("the certificate does not hold together: its lengths or curves are wrong")
	}
	if (s.ImpliedFrom+s.ImpliedCycle)*max(width, len(lp.Variables)) > max(mostImplied, 4*len(s.Values)) {
		return nil, errors.New("the certificate's ranges lie too far beyond the periods that it holds")
	}
	return open, nil
}

// LP checks an outcome's bounds, and returns the first thing that is wrong.
func (c *Certificate) LP(lp *problem.LP, stated problem.Outcome) error {
	if variables, constraints := namesOf(lp); !slices.Equal(variables, c.Variables) || !slices.Equal(constraints, c.Constraints) {
		return errors.New("the certificate is for a model with other variables or constraints")
	}
	return compare(stated, lp.Sense,
		func() (float64, error) { return c.lowerBound(lp, longest) },
		func() (float64, error) { return c.upperBound(lp, stated.Extendable, longest) })
}

// compare holds the stated bounds against those that the certificate proves for the objective as minimized.
func compare(stated problem.Outcome, sense problem.Sense, lower, upper func() (float64, error)) error {
	if stated.Value < stated.Lower || stated.Value > stated.Upper {
		return fmt.Errorf("the value %.12g is not between the bounds", stated.Value)
	}
	stated = stated.In(sense)
	for _, side := range []struct {
		sign, stated float64
		prove        func() (float64, error)
	}{{1, stated.Upper, upper}, {-1, stated.Lower, lower}} {
		if math.IsInf(side.stated, 0) {
			continue
		}
		proved, err := side.prove()
		if err == nil && !follows(side.sign, side.stated, proved) {
			err = fmt.Errorf("the certificate proves only %.12g", sense.Sign()*proved)
		}
		if name := map[bool]string{true: "upper", false: "lower"}[side.sign == sense.Sign()]; err != nil {
			return fmt.Errorf("the %s bound %.12g does not follow: %w", name, sense.Sign()*side.stated, err)
		}
	}
	return nil
}

// follows reports whether an upper bound, for the sign +1, or a lower one follows from the one proved.
func follows(sign, stated, proved float64) bool {
	return sign*(proved-stated) <= tolerance*max(1, math.Abs(stated))
}
