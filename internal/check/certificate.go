package check

import (
	"errors"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// Certify stores the evidence of two proofs, either of which may be nil.
func Certify(lower, upper *Proof) *result.Certificate {
	c := &result.Certificate{}
	if lower != nil {
		c.Horizon, c.Lower, c.AnyPlan = lower.Horizon, lower.Values, lower.Course
		c.Lemmas, c.Priced = storedLemmas(lower.Lemmas)
		if lower.Policy != nil {
			c.Cuts = lower.Policy.stored(lower.graph)
		}
		if p := lower.Prices; p != nil {
			c.Prices, c.LongRun, c.Monotone, c.Edge, c.LimitPrice = stored(p.Rows), stored(p.LongRun), stored(p.Monotone), stored(p.Edge), p.LimitPrice
		}
	}
	if upper != nil {
		c.Horizon, c.Upper, c.Following, c.Plan, c.Ray = upper.Horizon, upper.Values, upper.Course, stored(upper.Plan), stored(upper.Ray)
		if c.RoundUp = upper.RoundUp; upper.Policy != nil {
			c.Points = upper.Policy.stored(upper.graph)
		}
		if g := upper.Growth; g != nil {
			c.Growth = &result.StoredGrowth{Head: g.Head, Cycle: g.Cycle, Entry: stored(g.Entry), Exit: stored(g.Exit)}
		}
	}
	return c
}

func stored(s *problem.Schedule) *result.StoredSchedule {
	if s == nil {
		return nil
	}
	kept := &result.StoredSchedule{
		Widths: stored(s.Widths), Head: s.Head, Cycle: s.Cycle, Values: s.Values[:(s.Head+s.Cycle)*s.Width], Curves: s.Curves, ImpliedFrom: s.ImpliedFrom, ImpliedCycle: s.ImpliedCycle,
	}
	for _, a := range s.Absorbers {
		kept.Absorbers = append(kept.Absorbers, [2]int{a.Constraint, a.Variable})
	}
	return kept
}

// OpenPrices is Open for all the prices of a certificate.
func OpenPrices(c *result.Certificate, lp *problem.LP) (*problem.Prices, error) {
	rows, err := Open(c.Prices, lp, len(lp.Constraints))
	ifPresent := func(s *result.StoredSchedule) (open *problem.Schedule) {
		if s != nil && err == nil {
			open, err = Open(s, lp, len(lp.Constraints))
		}
		return open
	}
	prices := &problem.Prices{Rows: rows, LongRun: ifPresent(c.LongRun), Monotone: ifPresent(c.Monotone), Edge: ifPresent(c.Edge)}
	var sound bool
	if prices.LimitPrice, sound = series.PolyOf(c.LimitPrice); !sound {
		err = errLoose
	}
	return prices, err
}

var errLoose = errors.New("the certificate does not hold together: its lengths or curves are wrong")

// Open checks that a stored schedule of the given width holds together.
func Open(s *result.StoredSchedule, lp *problem.LP, width int) (*problem.Schedule, error) {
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
	if open.Enclosed = len(s.Absorbers) > 0; s.Widths != nil {
		var err error
		open.Widths, err = Open(s.Widths, lp, len(s.Absorbers))
		sound = sound && err == nil
	}
	if !sound {
		return nil, errLoose
	}
	if (s.ImpliedFrom+s.ImpliedCycle)*max(width, len(lp.Variables)) > max(mostWrittenOut, 4*len(s.Values)) {
		return nil, errors.New("the certificate's ranges lie too far beyond the periods that it holds")
	}
	return open, nil
}
