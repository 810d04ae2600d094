package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
)

// pseudoCosts are the mean rises of the bound, for each unit by which splits have moved a column down or up.
type pseudoCosts struct {
	of  [][2]mean
	all [2]mean
}

type mean struct{ sum, count float64 }

// A lesson is what one part of a split has gained.
type lesson struct {
	column         int32
	side           int
	distance, gain float64
}

func (l lesson) gaining(more float64) lesson {
	l.gain = max(0, l.gain+more)
	return l
}

func (p *pseudoCosts) learn(lessons ...lesson) {
	for _, l := range lessons {
		for _, m := range []*mean{&p.of[l.column][l.side], &p.all[l.side]} {
			m.sum, m.count = m.sum+l.gain/max(l.distance, 0.01), m.count+1
		}
	}
}

func (l *lane) learn(lesson lesson) {
	l.costs.learn(lesson)
	l.lessons = append(l.lessons, lesson)
}

// gains foresees those of both parts of a split at a value.
func (p *pseudoCosts) gains(j int32, x float64) (gains [2]float64) {
	for side, distance := range [2]float64{x - math.Floor(x), math.Ceil(x) - x} {
		m := cmp.Or(p.of[j][side], p.all[side], mean{1, 1})
		gains[side] = distance * m.sum / m.count
	}
	return gains
}

const (
	mostTrials = 4  // at a node
	trialDepth = 40 // pivots
)

// choose picks the column to split, by the product of the gains. For a proof, those of which nothing is known are tried first
// (Achterberg, Koch and Martin, 2005).
func (l *lane) choose(ctx context.Context, candidates []int32, x []float64, value float64) int32 {
	least := 1e-9 * max(1, math.Abs(value))
	score := func(gains [2]float64) float64 { return max(gains[0], least) * max(gains[1], least) }
	slices.SortStableFunc(candidates, func(a, b int32) int { return cmp.Compare(score(l.costs.gains(b, x[b])), score(l.costs.gains(a, x[a]))) })
	chosen, best, trials := candidates[0], 0.0, 0
	for _, j := range candidates[:min(len(candidates), 4*mostTrials)] {
		gains := l.costs.gains(j, x[j])
		if known := l.costs.of[j]; known[0].count*known[1].count == 0 && trials < mostTrials && l.s.opts.Proves && len(candidates) > 1 {
			trials++
			if gains = l.try(ctx, j, x[j], value); max(gains[0], gains[1]) == inf {
				return j
			}
		}
		if score(gains) > best {
			chosen, best = j, score(gains)
		}
	}
	return chosen
}

// try takes a few pivots in each part of a split. A part that they show to be of no interest gains +Inf.
func (l *lane) try(ctx context.Context, j int32, x, value float64) (gains [2]float64) {
	at, mark, cutoff := math.Floor(x), len(l.trail), l.cutoff()
	for which, distance := range [2]float64{x - at, at + 1 - x} {
		l.narrow(side(j, at, which))
		reached := value
		switch l.solveWithin(ctx, cutoff, trialDepth) {
		case simplex.Optimal:
			reached = l.lp.Objective()
		case simplex.PivotLimit:
			reached = max(value, l.lp.Bound())
		case simplex.CutOff, simplex.Infeasible:
			reached = cutoff
		default:
		}
		l.undo(mark)
		if gains[which] = max(0, reached-value); reached < inf {
			l.learn(lesson{j, which, distance, gains[which]})
		}
		if reached >= cutoff {
			gains[which] = inf
		}
	}
	return gains
}
