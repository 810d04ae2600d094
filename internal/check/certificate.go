// Package check rechecks the bounds of a result from its certificate, without solving.
//
// It shares no code with the solvers. It trusts only the problem as it was read: its data, what
// package series derives of how they go on, and the outlooks of package problem.
package check

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// mostImplied bounds the numbers that a short certificate can have the checker hold.
const mostImplied = 50_000_000

// opened checks that a stored schedule of the given width holds together.
func opened(s *result.StoredSchedule, lp *problem.LP, width int) (*problem.Schedule, error) {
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
func LP(c *result.Certificate, lp *problem.LP, stated result.Outcome) error {
	if variables, constraints := lp.Names(); !slices.Equal(variables, c.Variables) || !slices.Equal(constraints, c.Constraints) {
		return errors.New("the certificate is for a model with other variables or constraints")
	}
	return compare(stated, lp.Sense,
		func() (float64, error) { return lowerBound(c, lp, longest) },
		func() (float64, error) { return upperBound(c, lp, stated.Extendable, longest) })
}

// compare holds the stated bounds against those that the certificate proves for the objective as minimized.
func compare(stated result.Outcome, sense problem.Sense, lower, upper func() (float64, error)) error {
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
