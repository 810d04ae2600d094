package simplex

import "math"

// Limits end one call of Solve early. The zero value has none.
type Limits struct {
	Pivots int
	Effort float64 // as in [Work]
	// Cutoff lets the dual method stop once it has proved that every solution is worse than this.
	// A solve may still end at an optimum that is worse.
	Cutoff *float64
}

// thresholds are limits in terms of the totals of work, and of cᵀx as minimized.
type thresholds struct {
	pivots         int
	effort, cutoff float64
	// After a proof of the cutoff fails, the next waits for this total of pivots, and each wait is twice as long.
	nextProof, wait int
}

func (s *Solver) setLimits(limits Limits) {
	s.until = thresholds{pivots: math.MaxInt, effort: math.Inf(1), cutoff: math.Inf(1), wait: 1}
	if limits.Pivots > 0 {
		s.until.pivots = s.pivots + min(limits.Pivots, math.MaxInt-s.pivots)
	}
	if limits.Effort > 0 {
		s.until.effort = s.effort() + limits.Effort
	}
	if limits.Cutoff != nil {
		s.until.cutoff = s.lp.Sense.Sign() * (*limits.Cutoff - s.lp.Constant)
	}
}

// isCutOff takes the dual objective only as a sign, since it is that of shifted and perturbed costs.
func (d *dual) isCutOff() bool {
	t := &d.until
	if math.IsInf(t.cutoff, 1) || d.auxiliary || d.pivots < t.nextProof {
		return false
	}
	if math.IsNaN(d.objective) {
		d.objective = d.workingObjective()
	}
	cutoff := t.cutoff / math.Abs(d.model.ObjectiveScale)
	if !(d.objective > cutoff) {
		return false
	}
	t.nextProof, t.wait = d.pivots+t.wait, 2*t.wait
	return d.proof.bound() > cutoff
}
