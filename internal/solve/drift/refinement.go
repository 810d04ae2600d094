package drift

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

const (
	// mostPieces is the most that one round cuts a stretch into, since a loss that sits in one spot needs only two.
	mostPieces = 4
	// mostFailures is how many times all the stretches are halved for want of an optimum.
	mostFailures = 2
	// tailShare is the share of the gap aimed at that the tail may hold.
	tailShare = 0.25
)

// Refine changes the chain after a round, so that the next one's gap may be as small as aimed at. It reports
// whether there was anything to change, and the programs would still be much smaller than their head.
func (s *Solver) Refine(aim float64) bool {
	before, cycle, decay := s.chain, s.tailCycle, s.decay
	if s.isBounded() {
		s.narrowGap(aim)
	} else {
		s.loosen()
	}
	hasChanged := s.chain.end > before.end || !slices.Equal(s.chain.stretches, before.stretches) || s.tailCycle != cycle || s.decay != decay
	return hasChanged && leastSaving*s.chain.periods() <= 2*s.chain.end
}

// narrowGap gives the tail a share of the aim, and the stretches the rest. A tail that can start no later is enriched.
func (s *Solver) narrowGap(aim float64) {
	if late := tailShare * aim; s.late > late && !s.IsAtLimit() {
		s.split(aim - late)
		s.lengthen(s.late / late)
		return
	}
	s.split(max(aim-s.late, s.late/10))
	if s.late > (1-tailShare)*aim && !s.widenTailCycle() && s.decay == 0 {
		s.decay = s.prices.decay()
	}
}

// loosen follows a round in which a program had no optimum. Either the enclosed data of the tail allow none, or some
// stretches are too long for their coefficients to follow the data.
func (s *Solver) loosen() {
	blamesTail := s.prices.blamesTail() || s.plan.blamesTail()
	if blamesTail && s.widenTailCycle() {
		return
	}
	if s.failures++; s.failures <= mostFailures {
		s.cutEach(func(int) int { return 2 })
	}
}

// blamesTail reports whether the tail takes part in the evidence that a program has no optimum.
func (s solved) blamesTail() bool {
	if s.Solution == nil || s.closure.BoundsNothing {
		return true
	}
	isUsed := func(evidence []float64, n int) bool {
		return slices.ContainsFunc(evidence[:min(n, len(evidence))], func(x float64) bool { return x != 0 })
	}
	return isUsed(s.Conflict, s.closure.Rows.Len()) || isUsed(s.Ray, s.closure.Cols.Len())
}

// widenTailCycle gives the tail the data's own cycle, and reports whether that is a change.
func (s *Solver) widenTailCycle() bool {
	cycle := series.CommonMultiple(s.tailCycle, s.opts.Tail.Cycle, s.chain.end/leastSaving)
	if cycle <= s.tailCycle {
		return false
	}
	s.tailCycle = cycle
	return true
}

// IsAtLimit reports whether the chain can be no longer.
func (s *Solver) IsAtLimit() bool { return s.chain.end+s.chain.reach+s.chain.joint() >= s.longest }

// TailLoss is the part of the last round's gap that lies after the chain.
func (s *Solver) TailLoss() float64 { return s.late }

// split cuts the stretches so that they may lose no more than an amount. A stretch's loss goes with the cube of
// its length, so the fewest pieces are in proportion to its cube root.
func (s *Solver) split(aim float64) {
	_, most := s.gapRange()
	aim *= (most - s.late) / (s.Gap() - s.late) // in terms of the losses
	var roots float64
	for _, loss := range s.losses {
		roots += math.Cbrt(loss)
	}
	s.cutEach(func(k int) int {
		if pieces := math.Round(math.Sqrt(roots/aim) * math.Cbrt(s.losses[k])); pieces > 1 {
			return int(min(pieces, mostPieces))
		}
		return 1
	})
}

func (s *Solver) cutEach(pieces func(k int) int) {
	var cut []stretch
	for k, whole := range s.chain.stretches {
		cut = append(cut, s.data.cut(&s.chain, whole, pieces(k))...)
	}
	s.chain.stretches = cut
}

// lengthen extends the chain until money has faded by more than a factor, net of growth, but at most doubles it.
func (s *Solver) lengthen(factor float64) {
	c := &s.chain
	more := float64(c.end)
	if fading := -math.Log(s.model.Discount * s.model.Growth); fading > 0 {
		more = min(more, math.Log(1.5*factor)/fading)
	}
	if end := s.readable(c.end + int(more)); end > c.end+c.reach+c.joint() {
		c.extend(s.data, end, 1)
	}
}

// decay is the ratio by which a lower program's variables typically fall after its head, or 0 if none does. One that
// starts from x and falls by g a period has the discounted average x·(1-α)/(1-αg).
func (s solved) decay() float64 {
	tail, alpha := s.closure, s.tail.Discount
	start, average := make([]float64, len(s.tail.Variables)), make([]float64, len(s.tail.Variables))
	for j := tail.PlanColumns(tail.Head - s.basis.cycle); j < tail.PlanColumns(tail.Head+tail.Cycle); j++ {
		if v, t, _ := tail.Variable(j); t <= tail.Head {
			start[v] += s.X[j] / float64(s.basis.cycle)
		} else {
			average[v] += s.X[j] / float64(tail.Cycle)
		}
	}
	var ratios []float64
	for v := range start {
		if g := (1 - (1-alpha)*start[v]/average[v]) / alpha; 0 < g && g < 1 && average[v]/start[v] < 0.99 && average[v]/start[v] > 0 {
			ratios = append(ratios, g)
		}
	}
	if len(ratios) == 0 {
		return 0
	}
	slices.Sort(ratios)
	return ratios[len(ratios)/2]
}
