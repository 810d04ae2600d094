package dense_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/dense"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A pair is a full program, and a solver that has been through the same changes.
type pair struct {
	problem.Finite
	solver *dense.Solver
	r      *rand.Rand
}

func newPair(r *rand.Rand) *pair {
	p, rows, cols := &pair{r: r}, r.IntN(7), 1+r.IntN(9)
	units := make([]float64, cols)
	for j := range cols {
		p.Cols.Add(problem.Entry{})
		units[j] = 1 + 9*r.Float64()
	}
	for range rows {
		p.Rows.Add(problem.Entry{})
		for j := range int32(cols) {
			p.Matrix.Add(j, 0)
		}
		p.Matrix.End()
	}
	p.solver = dense.New(&p.Matrix, units, 3)
	for j := range cols {
		p.changeBounds(j)
		p.changeCost(j)
	}
	for i := range rows {
		p.changeRow(i)
	}
	return p
}

func (p *pair) number() float64 { return float64(p.r.IntN(7)-3) * []float64{1, 1, 0.1}[p.r.IntN(3)] }

func (p *pair) changeBounds(j int) {
	lower := -math.Abs(p.number())
	upper := []float64{lower, lower + 4, lower + 4, math.Inf(1)}[p.r.IntN(4)]
	if p.r.IntN(5) == 0 {
		lower = math.Inf(-1)
	}
	axis, k := &p.Cols, j
	if j >= p.Cols.Len() {
		axis, k = &p.Rows, j-p.Cols.Len()
	}
	axis.Lower[k], axis.Upper[k] = lower, upper
	p.solver.SetBounds(j, lower, upper)
}

func (p *pair) changeCost(j int) {
	p.Cols.Cost[j] = p.number()
	p.solver.SetCost(j, p.Cols.Cost[j])
}

func (p *pair) changeRow(i int) {
	_, values := p.Matrix.Vector(i)
	for e := range values {
		values[e] = p.number()
	}
	p.solver.SetRow(i, values)
	p.changeBounds(p.Cols.Len() + i)
}

func (p *pair) changeColumn(j int) {
	values := make([]float64, p.Rows.Len())
	for i := range values {
		values[i] = p.number()
		p.Matrix.Value[i*p.Cols.Len()+j] = values[i]
	}
	p.Cols.Lower[j], p.Cols.Upper[j], p.Cols.Cost[j] = 0, math.Inf(1), p.number()
	p.solver.SetColumn(j, values, p.Cols.Cost[j])
}

// bound is what some prices prove, with the costs or without.
func (p *pair) bound(y []float64, withCosts float64) (bound float64) {
	least := func(rate, lower, upper float64) float64 {
		if math.Abs(rate) < 1e-12 {
			return 0
		}
		return min(rate*lower, rate*upper)
	}
	for j, col := range p.Cols.All() {
		reduced := withCosts * col.Cost
		for i, price := range y {
			reduced -= price * p.Matrix.Value[i*p.Cols.Len()+j]
		}
		bound += least(reduced, col.Lower, col.Upper)
	}
	for i, price := range y {
		bound += least(price, p.Rows.Lower[i], p.Rows.Upper[i])
	}
	return bound
}

func TestChangedProgramsAgreeWithTheSparseSimplex(t *testing.T) {
	ends := map[dense.Status]int{}
	for seed := range uint64(400) {
		p := newPair(rand.New(rand.NewPCG(seed, 3)))
		for step := range 12 {
			status := p.solver.Solve()
			for ; status == dense.Infeasible && p.solver.IsMarginal(); status = p.solver.Solve() {
				p.solver.Concede()
			}
			ends[status]++
			if !p.agrees(t, status) {
				t.Fatalf("seed %d, step %d: the status is %d", seed, step, status)
			}
			changes := []func(){
				func() { p.changeBounds(p.r.IntN(p.Cols.Len() + p.Rows.Len())) }, func() { p.changeCost(p.r.IntN(p.Cols.Len())) },
				func() { p.changeColumn(p.r.IntN(p.Cols.Len())) }, func() { p.changeRow(p.r.IntN(p.Rows.Len())) },
			}
			changes[p.r.IntN(3+min(p.Rows.Len(), 1))]()
		}
	}
	if min(ends[dense.Optimal], ends[dense.Infeasible], ends[dense.Unbounded]) < 200 {
		t.Errorf("the ends are %v", ends)
	}
}

func (p *pair) agrees(t *testing.T, status dense.Status) bool {
	t.Helper()
	want, err := finite.Solve(t.Context(), &p.Finite, finite.Options{})
	if err != nil {
		t.Fatal(err)
	}
	x, y := make([]float64, p.Cols.Len()), make([]float64, p.Rows.Len())
	switch status {
	case dense.Optimal:
		p.solver.Values(x)
		p.solver.Duals(y)
		return want.Status == simplex.Optimal && math.Abs(kernel.Dot(x, p.Cols.Cost)-want.Objective) < 1e-8 && math.Abs(p.bound(y, 1)-want.Objective) < 1e-8
	case dense.Infeasible:
		p.solver.Conflict(y)
		return p.bound(y, 0) > 0
	case dense.Unbounded:
		p.solver.Ray(x)
		return want.Status == simplex.Unbounded && kernel.Dot(x, p.Cols.Cost) < 0
	default:
		return false
	}
}

func TestSolvingAgainAllocatesNothing(t *testing.T) {
	p := newPair(rand.New(rand.NewPCG(5, 3)))
	x := make([]float64, p.Cols.Len())
	if count := testing.AllocsPerRun(200, func() {
		p.changeCost(p.r.IntN(p.Cols.Len()))
		p.solver.Solve()
		p.solver.Values(x)
	}); count > 0 {
		t.Errorf("%v allocations", count)
	}
}
