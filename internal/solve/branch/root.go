package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/cuts"
)

// begin solves the root, with its cuts, unless that has been done.
func (s *Search) begin(ctx context.Context) {
	if s.hasBegun {
		return
	}
	p, root := &s.program, &problem.Case{}
	if s.hasBegun = true; s.opts.Proves {
		s.root = root
	}
	for _, j := range s.whole {
		if p.Lower[j] > p.Upper[j] { // both parts are empty
			*root = problem.Case{IsSplit: true, Column: j, At: p.Upper[j]}
			return
		}
	}
	if split := p.indivisible(); split != nil {
		*root = *split
		return
	}
	s.active = lo.Filter(lo.RangeFrom(int32(0), len(p.Rows)), func(i int32, _ int) bool { return p.canBind(&p.Rows[i]) })
	s.lanes = []*lane{s.newLane()}
	s.inLanes(1, func(l *lane, _ int) {
		switch l.solve(ctx, inf) {
		case simplex.Unbounded:
			s.Ray, l.closed = l.lp.Ray(nil), -inf
			return
		case simplex.Optimal:
			s.cut(ctx, l)
		default:
		}
		l.opened = []*node{{proof: root, bound: -inf}}
	})
}

// cut adds rounds of cuts while they raise the bound, and keeps those that bind.
func (s *Search) cut(ctx context.Context, l *lane) {
	var values []float64
	for round := 0; ; round++ {
		s.rootX, values = l.lp.Values(s.rootX), append(values, l.lp.Objective())
		if round == s.opts.CutRounds || cuts.HasStalled(values) || values[round] >= l.cutoff() || len(l.fractions(s.rootX, 0)) == 0 {
			break
		}
		found, effort := cuts.Separate(ctx, cuts.Request{Program: &s.program.Mixed, X: s.rootX, Own: s.program.Own, Tableau: s.tableau(l), Threads: s.opts.Threads})
		l.work.Effort += effort
		rows := s.violated()
		for _, c := range found {
			rows = append(rows, int32(len(s.program.Rows)))
			s.program.Rows, s.cuts = append(s.program.Rows, c.Row), append(s.cuts, c.Cut)
		}
		if len(rows) == 0 {
			break
		}
		s.dropSlack(l)
		limits, entries := s.program.axis(rows)
		l.lp.AddRows(&limits, &entries)
		if s.active = append(s.active, rows...); l.solve(ctx, inf) != simplex.Optimal {
			return
		}
	}
	s.dropSlack(l)
}

func (s *Search) slackOf(i int32) int {
	return cuts.Slack(&s.program.Rows[i].Terms, s.program.Rows[i].Lower, s.rootX)
}

// violated lists the cuts that had been dropped, and are needed again.
func (s *Search) violated() []int32 {
	return lo.Filter(lo.RangeFrom(int32(s.program.Own), len(s.program.Rows)-s.program.Own), func(i int32, _ int) bool { return s.slackOf(i) < 0 })
}

func (s *Search) dropSlack(l *lane) {
	var dropped []int
	s.active = lo.Filter(s.active, func(i int32, k int) bool {
		if int(i) >= s.program.Own && s.slackOf(i) > 0 {
			dropped = append(dropped, k)
			return false
		}
		return true
	})
	if len(dropped) > 0 {
		l.lp.DeleteRows(dropped)
	}
}

// tableau gives the rows of the most fractional columns, by the weights of the program's rows.
func (s *Search) tableau(l *lane) (rows []problem.Vector) {
	const most, faint = 100, 1e-11
	columns := l.fractions(s.rootX, 0.01)
	slices.SortStableFunc(columns, func(a, b int32) int { return cmp.Compare(offWhole(s.rootX[b]), offWhole(s.rootX[a])) })
	for _, j := range columns[:min(len(columns), most)] {
		var weights problem.Vector
		for k, y := range l.lp.Multipliers(int(j), l.duals) {
			if math.Abs(y) > faint {
				weights.Add(s.active[k], y)
			}
		}
		rows, l.work.Effort = append(rows, weights), l.work.Effort+l.overhead/3
	}
	return rows
}
