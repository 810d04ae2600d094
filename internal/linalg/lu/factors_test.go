package lu

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// randomColumns returns count columns, of which every tenth is full if heavy, and then the logicals.
func randomColumns(r *rand.Rand, size, count, entries int, heavy bool) *sparse.Matrix {
	m := &sparse.Matrix{}
	for j := range count {
		n := min(1+r.IntN(entries), size)
		if heavy && j%10 == 0 {
			n = size
		}
		for _, i := range r.Perm(size)[:n] {
			m.Add(int32(i), float64(1+r.IntN(3))*float64(2*r.IntN(2)-1))
		}
		m.End()
	}
	return withLogicals(m, size)
}

func withLogicals(m *sparse.Matrix, size int) *sparse.Matrix {
	for i := range size {
		m.Add(int32(i), -1)
		m.End()
	}
	return m
}

func firstColumns(n int) []int32 {
	list := make([]int32, n)
	for j := range list {
		list[j] = int32(j)
	}
	return list
}

func loadColumn(v *Vector, m *sparse.Matrix, j int32) {
	v.Clear()
	index, value := m.Vector(int(j))
	for e, i := range index {
		v.Add(i, value[e])
	}
}

// denseRank finds the rank of some columns by elimination with partial pivoting.
func denseRank(m *sparse.Matrix, list []int32, size int) (rank int) {
	var columns [][]float64
	for _, j := range list {
		v := NewVector(size)
		loadColumn(v, m, j)
		columns = append(columns, v.Value)
	}
	for k, column := range columns {
		row := 0
		for i, x := range column {
			if math.Abs(x) > math.Abs(column[row]) {
				row = i
			}
		}
		if math.Abs(column[row]) < 1e-9 {
			continue
		}
		rank++
		for _, later := range columns[k+1:] {
			factor := later[row] / column[row]
			for i, x := range column {
				later[i] -= factor * x
			}
		}
	}
	return rank
}

// checkSolves multiplies the solutions for a column and a position back by B.
func checkSolves(t *testing.T, m *sparse.Matrix, basis []int32, j, position int32, column, row *Vector) {
	t.Helper()
	rest := NewVector(len(basis))
	loadColumn(rest, m, j)
	for k, basic := range basis {
		product := 0.0
		if int32(k) == position {
			product = -1
		}
		index, value := m.Vector(int(basic))
		for e, i := range index {
			rest.Value[i] -= value[e] * column.Value[k]
			product += value[e] * row.Value[i]
		}
		if !(math.Abs(product) <= 1e-8*math.Sqrt(row.SquaredNorm())) {
			t.Fatalf("size %d: the transposed solve is off by %g", len(basis), product)
		}
	}
	for _, x := range rest.Value {
		if !(math.Abs(x) <= 1e-8*math.Sqrt(column.SquaredNorm())) {
			t.Fatalf("size %d: the solve is off by %g", len(basis), x)
		}
	}
}

func TestSolvesHoldThroughUpdates(t *testing.T) {
	for seed := range uint64(120) {
		r := rand.New(rand.NewPCG(seed, 0))
		size := 1 + r.IntN(300)
		m := randomColumns(r, size, 2*size, 2+r.IntN(6), seed%8 == 0)
		f := New(m, size)
		basis, _, _ := f.Factor(t.Context(), firstColumns(size))
		for attempt := 0; attempt < 4 && f.Tame(basis, 1e5); attempt++ {
			basis, _, _ = f.Factor(t.Context(), basis)
		}
		column, row := NewVector(size), NewVector(size)
		for range 100 {
			j := r.Int32N(int32(m.Len()))
			loadColumn(column, m, j)
			f.SolveEntering(column)
			position := slices.MaxFunc(column.Index, func(a, b int32) int {
				return int(math.Copysign(1, math.Abs(column.Value[a])-math.Abs(column.Value[b])))
			})
			f.SolveLeaving(position, row)
			checkSolves(t, m, basis, j, position, column, row)
			f.Update(position, column.Value[position])
			basis[position] = j
			if f.IsWorn(math.MaxInt32) {
				basis, _, _ = f.Factor(t.Context(), basis)
			}
		}
	}
}

func TestMendingKeepsAllItCan(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 0))
		size := 1 + r.IntN(30)
		count := r.IntN(2 * size)
		m := randomColumns(r, size, count, 4, false)
		rank := denseRank(m, firstColumns(count), size)
		basis, mended, err := New(m, size).Factor(t.Context(), firstColumns(count))
		if err != nil || len(basis) != size || denseRank(m, basis, size) != size || mended != (rank < size || count > size) {
			t.Fatalf("seed %d: %v is no basis (mended %t, error %v)", seed, basis, mended, err)
		}
		if kept := slices.DeleteFunc(basis, func(j int32) bool { return int(j) >= count }); len(kept) != rank {
			t.Fatalf("seed %d: kept %d columns of rank %d", seed, len(kept), rank)
		}
	}
}

func TestTameCutsAGrowingChain(t *testing.T) {
	const size = 1000
	m := &sparse.Matrix{}
	for j := range int32(size) {
		m.Add(j, 1)
		if j > 0 {
			m.Add(j-1, -2)
		}
		m.End()
	}
	f := New(withLogicals(m, size), size)
	basis, _, _ := f.Factor(t.Context(), firstColumns(size))
	if !f.Tame(basis, 1e6) {
		t.Fatal("a growth of 2^1000 passed")
	}
	basis, mended, _ := f.Factor(t.Context(), basis)
	if mended || f.Tame(basis, 1e7) {
		t.Error("the tamed basis is singular or still grows")
	}
	if kept := slices.DeleteFunc(basis, func(j int32) bool { return j >= size }); len(kept) < size*9/10 {
		t.Errorf("only %d columns are left", len(kept))
	}
}

func TestTameLeavesALogicalAlone(t *testing.T) {
	m := &sparse.Matrix{}
	m.Add(0, 1)
	m.Add(1, 100)
	m.End()
	f := New(withLogicals(m, 2), 2)
	basis, _, _ := f.Factor(t.Context(), firstColumns(1))
	before := slices.Clone(basis)
	changed := f.Tame(basis, 10)
	if changed != !slices.Equal(basis, before) {
		t.Errorf("%v became %v, but changed is %t", before, basis, changed)
	}
}

func TestALongFactorizationCanBeStopped(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m := randomColumns(rand.New(rand.NewPCG(1, 0)), 1000, 1000, 40, false)
	if _, _, err := New(m, 1000).Factor(ctx, firstColumns(1000)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
