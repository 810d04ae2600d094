package branch

import (
	"context"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A lane has a simplex of its own, with the bounds of one node at a time. In a round it only reads the search.
type lane struct {
	findings
	s     *Search
	lp    *simplex.Solver
	judge *check.Judge
	costs pseudoCosts

	lower, upper []float64
	trail        []bounds // the earlier bounds of each column that has changed

	duals    []float64
	slopes   problem.Vector
	overhead float64      // the effort of a solve without pivots
	counted  simplex.Work // of the simplex, so far
}

// findings are those of one round.
type findings struct {
	best    Solution
	opened  []*node
	closed  float64
	lessons []lesson
	work    Work
	stored  limit.Bytes
}

type bounds struct {
	column       int32
	lower, upper float64
}

func (s *Search) newLane() *lane {
	p := &s.program
	lp := p.relaxation(s.active)
	return &lane{
		s: s, lp: simplex.New(lp), judge: check.NewJudge(&p.Mixed), costs: pseudoCosts{of: make([][2]mean, len(p.Cost))},
		lower: slices.Clone(p.Lower), upper: slices.Clone(p.Upper), overhead: float64(2000 + 25*len(lp.Matrix.Index) + 60*(len(p.Cost)+len(s.active))),
	}
}

// twin is a further lane, with all that this one has learnt.
func (l *lane) twin() *lane {
	twin := l.s.newLane()
	twin.costs.all = l.costs.all
	copy(twin.costs.of, l.costs.of)
	return twin
}

// account is the work of the round.
func (l *lane) account() Work {
	work, now := l.work, l.lp.Work()
	work.Pivots, work.Effort, l.counted = now.Pivots-l.counted.Pivots, work.Effort+now.Effort-l.counted.Effort, now
	return work
}

func (l *lane) cutoff() float64 { return l.s.cutoff(l.best.Value) }

// narrow tightens a column's bounds.
func (l *lane) narrow(b bounds) {
	j := b.column
	l.trail = append(l.trail, bounds{j, l.lower[j], l.upper[j]})
	l.set(bounds{j, max(l.lower[j], b.lower), min(l.upper[j], b.upper)})
}

func (l *lane) set(b bounds) {
	l.lower[b.column], l.upper[b.column] = b.lower, b.upper
	l.lp.SetColBounds(int(b.column), b.lower, b.upper)
}

// undo goes back to when the trail had some length.
func (l *lane) undo(length int) {
	for _, b := range slices.Backward(l.trail[length:]) {
		l.set(b)
	}
	l.trail = l.trail[:length]
}

// side is the part of a split that is below a whole number and up to it, for 0, or above it, for 1.
func side(j int32, at float64, which int) bounds {
	if which == 0 {
		return bounds{j, -inf, at}
	}
	return bounds{j, at + 1, inf}
}

// solve counts a breakdown as a stop.
func (l *lane) solve(ctx context.Context, cutoff float64) simplex.Status {
	return l.solveWithin(ctx, cutoff, 0)
}

func (l *lane) solveWithin(ctx context.Context, cutoff float64, pivots int) simplex.Status {
	limits := simplex.Limits{Pivots: pivots}
	if cutoff < inf {
		limits.Cutoff = &cutoff
	}
	l.work.Effort += l.overhead
	status, _ := l.lp.Solve(ctx, limits)
	return status
}

// weigh is the bound that a solve's end shows, with the prices that prove it if the search keeps those. It sets the slopes.
func (l *lane) weigh(status simplex.Status, cutoff float64) (float64, *problem.CasePrices) {
	l.slopes = problem.Vector{Index: l.slopes.Index[:0], Value: l.slopes.Value[:0]}
	switch {
	case status != simplex.Optimal && status != simplex.Infeasible && status != simplex.CutOff:
		return -inf, nil
	case l.s.opts.Proves:
		prices := l.prices(status == simplex.Infeasible)
		return l.judge.Weigh(&l.s.terms, prices, l.lower, l.upper, &l.slopes), prices
	case status == simplex.Infeasible:
		return inf, nil
	case status == simplex.CutOff:
		return cutoff, nil
	}
	l.duals = l.lp.ReducedCosts(l.duals)
	for _, j := range l.s.whole {
		if l.duals[j] != 0 {
			l.slopes.Add(j, l.duals[j])
		}
	}
	return l.lp.Objective(), nil
}

// prices leaves out the rounding that would call on a limit which does not exist.
func (l *lane) prices(isConflict bool) *problem.CasePrices {
	if isConflict {
		l.duals = l.lp.Conflict(l.duals)
	} else {
		l.duals = l.lp.Duals(l.duals)
	}
	count := len(l.duals) - lo.Count(l.duals, 0)
	prices := &problem.CasePrices{Vector: problem.Vector{Index: make([]int32, 0, count), Value: make([]float64, 0, count)}, IsConflict: isConflict}
	for k, y := range l.duals {
		if row := &l.s.program.Rows[l.s.active[k]]; y > 0 && row.Lower > -inf || y < 0 && row.Upper < inf {
			prices.Add(l.s.active[k], y)
		}
	}
	return prices
}

// nearlyWhole is the distance within which a column is first rounded, and only split if that loses something.
const nearlyWhole = 1e-6

func offWhole(x float64) float64 { return math.Abs(x - math.Round(x)) }

// fractions lists the whole columns that are further than a distance from a whole number.
func (l *lane) fractions(x []float64, distance float64) (columns []int32) {
	for _, j := range l.s.whole {
		if offWhole(x[j]) > distance {
			columns = append(columns, j)
		}
	}
	return columns
}

// settle fixes the whole columns at the whole numbers nearest to a point, and solves for the rest. It reports whether
// that is the best solution yet.
func (l *lane) settle(ctx context.Context, x []float64) bool {
	defer l.undo(len(l.trail))
	for _, j := range l.s.whole {
		at := math.Round(x[j])
		if at < l.lower[j] || at > l.upper[j] {
			return false
		}
		l.narrow(bounds{j, at, at})
	}
	return l.solve(ctx, l.best.Value-l.s.program.Constant) == simplex.Optimal && l.keep()
}

// keep takes the simplex's solution, which must be whole, if it is the best yet.
func (l *lane) keep() bool {
	value := l.lp.Objective() + l.s.program.Constant
	if value >= min(l.best.Value, l.s.ceiling) {
		return false
	}
	l.best = Solution{l.lp.Values(nil), value}
	return true
}
