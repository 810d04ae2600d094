package simplex_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A mirror makes each change both to a solver and, by its own means, to a dense copy of the problem.
type mirror struct {
	*simplex.Solver
	r          *rand.Rand
	sense      problem.Sense
	cols, rows []problem.Entry
	entries    [][]float64
}

func newMirror(r *rand.Rand, p *problem.Finite) *mirror {
	m := &mirror{Solver: simplex.New(p), r: r, sense: p.Sense}
	for j, lower := range p.Cols.Lower {
		m.cols = append(m.cols, problem.Entry{Lower: lower, Upper: p.Cols.Upper[j], Cost: p.Cols.Cost[j]})
	}
	for i, lower := range p.Rows.Lower {
		m.rows = append(m.rows, problem.Entry{Lower: lower, Upper: p.Rows.Upper[i], Cost: p.Rows.Cost[i]})
		m.entries = append(m.entries, make([]float64, len(m.cols)))
		index, value := p.Matrix.Vector(i)
		for e, j := range index {
			m.entries[i][j] = value[e]
		}
	}
	return m
}

func axis(entries ...problem.Entry) *problem.Axis {
	a := new(problem.Axis)
	for _, e := range entries {
		a.Add(e)
	}
	return a
}

func (m *mirror) problem() *problem.Finite {
	return &problem.Finite{Sense: m.sense, Constant: 7, Cols: *axis(m.cols...), Rows: *axis(m.rows...), Matrix: dense(m.entries...)}
}

// bounds are of every kind: free, fixed, boxed, one-sided and, seldom, crossed.
func (m *mirror) bounds() (lower, upper float64) {
	if m.r.IntN(40) == 0 {
		return 1, 0
	}
	var a problem.Axis
	pushAround(m.r, &a, float64(m.r.IntN(5)-1), 0)
	return a.Lower[0], a.Upper[0]
}

// draw returns some new rows or columns, and their entries.
func (m *mirror) draw(length int) (added []problem.Entry, vectors [][]float64) {
	for range 1 + m.r.IntN(3) {
		lower, upper := m.bounds()
		vector := make([]float64, length)
		for k := range vector {
			if m.r.IntN(length) < 3 {
				vector[k] = float64(m.r.IntN(9) - 4)
			}
		}
		added, vectors = append(added, problem.Entry{Lower: lower, Upper: upper}), append(vectors, vector)
	}
	return added, vectors
}

func (m *mirror) change() {
	i, j := m.r.IntN(len(m.rows)+1), m.r.IntN(len(m.cols)+1)
	switch kind, hasRow, hasCol := m.r.IntN(14), i < len(m.rows), j < len(m.cols); {
	case kind < 3 && hasRow:
		m.rows[i].Lower, m.rows[i].Upper = m.bounds()
		m.SetRowBounds(i, m.rows[i].Lower, m.rows[i].Upper)
	case kind < 6 && hasCol:
		m.cols[j].Lower, m.cols[j].Upper = m.bounds()
		m.SetColBounds(j, m.cols[j].Lower, m.cols[j].Upper)
	case kind < 8 && hasCol:
		m.cols[j].Cost = float64(m.r.IntN(9) - 4)
		m.SetCost(j, m.cols[j].Cost)
	case kind == 8:
		rows, vectors := m.draw(len(m.cols))
		m.rows, m.entries = append(m.rows, rows...), append(m.entries, vectors...)
		m.AddRows(axis(rows...), new(dense(vectors...)))
	case kind == 9:
		cols, vectors := m.draw(len(m.rows))
		for k, vector := range vectors {
			cols[k].Cost = float64(m.r.IntN(9) - 4)
			for i, x := range vector {
				m.entries[i] = append(m.entries[i], x)
			}
		}
		m.cols = append(m.cols, cols...)
		m.AddCols(axis(cols...), new(dense(vectors...)))
	case kind < 12 && hasRow:
		end := min(i+2, len(m.rows))
		m.rows, m.entries = slices.Delete(m.rows, i, end), slices.Delete(m.entries, i, end)
		m.DeleteRows([]int{end - 1, i})
	case kind == 12 && hasCol:
		m.cols = slices.Delete(m.cols, j, j+1)
		for i, row := range m.entries {
			m.entries[i] = slices.Delete(row, j, j+1)
		}
		m.DeleteCols([]int{j})
	case kind == 13:
		m.SetBasis(*randomBasis(m.r, m.problem()))
	}
}

// checkEnd holds the end of a solve against a cold solve, and against its own evidence.
func checkEnd(s *simplex.Solver, status simplex.Status, p *problem.Finite, cold *finite.Solution, cutoff float64) error {
	sign := p.Sense.Sign()
	if bound := s.Bound(); cold.Status == simplex.Optimal && sign*(bound-cold.Objective) > 1e-9 || cold.Status == simplex.Unbounded && !math.IsInf(bound, 0) {
		return fmt.Errorf("the bound %g is false: a cold solve has status %d at %g", bound, cold.Status, cold.Objective)
	}
	sol := &finite.Solution{Status: status, Basis: s.Basis()}
	switch {
	case status == simplex.PivotLimit, status == simplex.Stopped:
		return nil
	case status == simplex.CutOff:
		if bound := dualBound(p.In(problem.Minimize), signed(sign, s.Duals(nil))); !(bound > sign*cutoff) {
			return fmt.Errorf("the duals prove %g, not the cutoff %g", sign*bound, cutoff)
		}
		return nil
	case status == simplex.Infeasible:
		sol.Conflict = s.Conflict(nil)
	case status == simplex.Unbounded:
		sol.X, sol.Ray = s.Values(nil), s.Ray(nil)
	case !near(s.Objective(), cold.Objective) || math.Abs(s.Bound()-cold.Objective) > 1e-5*(1+math.Abs(cold.Objective)):
		return fmt.Errorf("the objective is %g and its bound %g, but %g from a cold start", s.Objective(), s.Bound(), cold.Objective)
	default:
		sol.X, sol.Duals, sol.Objective = s.Values(nil), signed(sign, s.Duals(nil)), sign*(s.Objective()-p.Constant)
		reduced := s.ReducedCosts(nil)
		for j, want := range reducedCosts(p, p.Cols.Cost, s.Duals(nil)) {
			if math.Abs(reduced[j]-want.value) > accuracy*want.size {
				return fmt.Errorf("column %d has the reduced cost %g, not %g", j, want.value, reduced[j])
			}
		}
	}
	return check(p.In(problem.Minimize), sol)
}

func signed(sign float64, list []float64) []float64 {
	for k := range list {
		list[k] *= sign
	}
	return list
}

// solve ends at the optimum or at a random limit, and checks that end.
func (m *mirror) solve(ctx context.Context) (simplex.Status, error) {
	p := m.problem()
	cold, err := finite.Solve(ctx, p, finite.Options{})
	if err != nil {
		return 0, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	cutoff, limits, allowed := cold.Objective+float64(m.r.IntN(9)-4), simplex.Limits{}, cold.Status
	switch m.r.IntN(9) {
	case 0, 1:
		limits.Pivots, allowed = 1+m.r.IntN(2), simplex.PivotLimit
	case 2, 3:
		limits.Cutoff, allowed = &cutoff, simplex.CutOff
	case 4:
		cancel()
		allowed = simplex.Stopped
	}
	status, err := m.Solve(ctx, limits)
	if err != nil || status != cold.Status && status != allowed {
		return status, fmt.Errorf("status %d, but %d from a cold start (%w)", status, cold.Status, err)
	}
	return status, checkEnd(m.Solver, status, p, cold, cutoff)
}

func TestChangedProblemsAgreeWithColdSolves(t *testing.T) {
	seen := map[simplex.Status]int{}
	for seed := range *changedProblems {
		r := seeded(seed)
		first := randomProblem(r, 3+seed%30).In(problem.Sense(seed % 2))
		first.Constant = 7
		m, before := newMirror(r, first), fmt.Sprint(first)
		if seed%10 == 9 {
			m.UseTextbookPrimal(nil)
		}
		for step := range 25 {
			for range r.IntN(3) {
				m.change()
			}
			status, err := m.solve(t.Context())
			if err != nil {
				t.Fatalf("seed %d, step %d: %v", seed, step, err)
			}
			seen[status]++
		}
		if fmt.Sprint(first) != before {
			t.Fatalf("seed %d: the solver has written to the caller's problem", seed)
		}
	}
	t.Log(seen)
	for _, status := range []simplex.Status{simplex.Optimal, simplex.Infeasible, simplex.Unbounded, simplex.PivotLimit, simplex.CutOff} {
		if seen[status] < *changedProblems/5 {
			t.Errorf("too few solves end with status %d: %v", status, seen)
		}
	}
}

var changedProblems = flag.Int("changed-problems", 500, "how many random problems to change and solve again")

func TestLimitsDoNotChangeThePath(t *testing.T) {
	for seed := range 300 {
		r := seeded(seed)
		p := randomProblem(r, 60)
		spoil(r, p)
		whole, parts := simplex.New(p), simplex.New(p)
		want, _ := whole.Solve(t.Context(), simplex.Limits{})
		got := simplex.PivotLimit
		for got == simplex.PivotLimit || got == simplex.EffortLimit {
			before := parts.Work()
			got, _ = parts.Solve(t.Context(), simplex.Limits{Pivots: 3, Effort: 4000})
			if after := parts.Work(); after.Pivots > before.Pivots+3 || got == simplex.EffortLimit && after.Effort < before.Effort+4000 {
				t.Fatalf("seed %d: status %d after going from %+v to %+v", seed, got, before, after)
			}
		}
		if got != want || parts.Work() != whole.Work() {
			t.Fatalf("seed %d: status %d after %+v in parts, but %d after %+v", seed, got, parts.Work(), want, whole.Work())
		}
	}
}

// The costs tie, so the perturbed dual objective passes the true optimum.
func TestACutoffIsNotClaimedFromPerturbedCosts(t *testing.T) {
	for seed := range 300 {
		p := randomProblem(seeded(seed), 60)
		clear(p.Cols.Cost)
		clear(p.Rows.Cost)
		if status, err := simplex.New(p).Solve(t.Context(), simplex.Limits{Cutoff: new(0.0)}); status != simplex.Optimal {
			t.Fatalf("seed %d: status %d and error %v, where every solution costs 0", seed, status, err)
		}
	}
}

func TestSolvingAgainAllocatesNothing(t *testing.T) {
	p := plant{products: 4, periods: 40, discount: 0.99, keeps: 0.98}.problem(seeded(1))
	s, r, seen := simplex.New(p), seeded(2), [simplex.CutOff + 1]int{}
	var x, y []float64
	var value float64
	solves := func() {
		for k := range 1000 {
			period, demand := r.IntN(40), float64(r.IntN(40))
			s.SetRowBounds(5*period+r.IntN(4), demand, demand)
			s.SetColBounds(12*period+3*r.IntN(4)+1, 0, float64(20*r.IntN(3)))
			s.SetRowBounds(4, math.Inf(-1), float64(68*min(k%50, 1)-1)) // now and then infeasible
			limits := simplex.Limits{}
			if k%7 == 0 {
				limits.Cutoff = &value
			}
			status, _ := s.Solve(t.Context(), limits)
			seen[status]++
			if status == simplex.Optimal {
				value, x, y = s.Objective(), s.Values(x), s.Duals(y)
			}
		}
	}
	for range 3 { // the scratch space grows
		solves()
	}
	before := s.Work()
	if allocations := testing.AllocsPerRun(1, solves); allocations > 0 {
		t.Errorf("%v allocations in 1000 solves", allocations)
	}
	// The factors have room for 100 updates.
	if pivots := s.Work().Pivots - before.Pivots; pivots < 2000 || seen[simplex.Infeasible] == 0 || seen[simplex.CutOff] == 0 {
		t.Errorf("too easy: %d pivots, and the statuses %v", pivots, seen)
	}
}
