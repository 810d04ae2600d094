package ldl

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/samber/lo"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A matrix is quasi-definite: its elements lie within a band, and each negative row is linked to a run of the others.
type matrix struct {
	elements sparse.Matrix
	Numbers
}

func draw(rng *rand.Rand, rows, negative, band int) *matrix {
	m := &matrix{Numbers: Numbers{Diagonal: make([]float64, rows+negative)}}
	for range 3 * rows {
		top, weight := rng.IntN(rows), math.Exp(rng.NormFloat64())
		for range 1 + rng.IntN(4) {
			if top < rows {
				x := rng.NormFloat64()
				m.elements.Add(int32(top), x)
				m.Diagonal[top] += weight*x*x + 0.1
			}
			top += 1 + rng.IntN(band)
		}
		m.elements.End()
		m.Weights = append(m.Weights, weight)
	}
	for i := range rows {
		m.Diagonal[i] += 0.1
	}
	for k := range negative {
		m.Diagonal[rows+k] = -math.Exp(rng.NormFloat64())
		for i := k * rows / negative; i < (k+1)*rows/negative; i++ {
			m.elements.Append([]int32{int32(i), int32(rows + k)}, []float64{rng.NormFloat64(), 1})
			m.elements.End()
			m.Weights = append(m.Weights, 1)
		}
	}
	return m
}

func (m *matrix) times(v []float64) []float64 {
	product := make([]float64, len(v))
	for i, x := range v {
		product[i] = m.Diagonal[i] * x
	}
	for j, weight := range m.Weights {
		index, value := m.elements.Vector(j)
		for e, i := range index {
			for other, k := range index {
				if other != e {
					product[i] += weight * value[e] * value[other] * v[k]
				}
			}
		}
	}
	return product
}

func (m *matrix) analyze(t *testing.T, mostEffort float64) (*Factor, error) {
	t.Helper()
	return Analyze(t.Context(), &m.elements, len(m.Diagonal), mostEffort)
}

// solvesAlike holds the solutions with one thread and with three against a known one and each other.
func solvesAlike(t *testing.T, rng *rand.Rand, m *matrix) *Factor {
	t.Helper()
	f, err := m.analyze(t, math.Inf(1))
	if err != nil {
		t.Fatal(err)
	}
	want := make([]float64, len(m.Diagonal))
	for i := range want {
		want[i] = rng.NormFloat64()
	}
	solve := func(threads int) []float64 {
		if err := f.Factor(t.Context(), m.Numbers, threads); err != nil {
			t.Fatal(err)
		}
		v := m.times(want)
		f.Solve(v, threads)
		return v
	}
	got := solve(1)
	for i, x := range got {
		if !(math.Abs(x-want[i]) < 1e-8) {
			t.Fatalf("of %d unknowns, number %d is %v, want %v", len(got), i, x, want[i])
		}
	}
	if !slices.Equal(solve(3), got) {
		t.Fatalf("with %d unknowns, threads change the solution", len(got))
	}
	return f
}

func TestSolutionsSatisfyTheEquations(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		rows := 1 + rng.IntN(400)
		solvesAlike(t, rng, draw(rng, rows, rng.IntN(rows)/10, 1+rng.IntN(rows)))
	}
}

func TestLargeMatricesAreSharedAmongThreads(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	if f := solvesAlike(t, rng, draw(rng, 10_000, 0, 10)); len(f.levels) < 2 || len(f.levels[0]) < 2 {
		t.Errorf("a long band has %d levels, and %d tasks in the first", len(f.levels), len(f.levels[0]))
	}
	if f := solvesAlike(t, rng, draw(rng, 2500, 50, 1000)); f.room.tallest < worthThreads+block {
		t.Errorf("the tallest front has only %d rows", f.room.tallest)
	}
}

func TestARepeatedRowAndAnEmptyOneDoNoHarm(t *testing.T) {
	m := &matrix{Numbers: Numbers{Weights: []float64{3}, Diagonal: []float64{3, 3, 0}}}
	m.elements.Append([]int32{0, 1}, []float64{1, 1})
	m.elements.End()
	f, err := m.analyze(t, math.Inf(1))
	if err != nil || f.Factor(t.Context(), m.Numbers, 1) != nil {
		t.Fatal("it cannot be factored")
	}
	v := []float64{6, 6, 0}
	if f.Solve(v, 1); v[0]+v[1] != 2 || v[2] != 0 {
		t.Errorf("the solution is %v", v)
	}
}

func TestEffortFollowsTheLengthOfABand(t *testing.T) {
	effort := func(rows int, most float64) (float64, error) {
		f, err := draw(rand.New(rand.NewPCG(1, 1)), rows, 0, 60).analyze(t, most)
		if err != nil {
			return 0, err
		}
		return f.Effort(), nil
	}
	short, _ := effort(2000, math.Inf(1))
	long, _ := effort(20_000, math.Inf(1))
	if long < 8*short || long > 12*short {
		t.Errorf("ten times the rows take %v times the effort", long/short)
	}
	if _, err := effort(2000, short/2); !errors.Is(err, ErrTooDense) {
		t.Errorf("with half the effort allowed, the error is %v", err)
	}
}

func TestAChainIsEatenFromBothEnds(t *testing.T) {
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 2))
		m := &matrix{Numbers: Numbers{Diagonal: slices.Repeat([]float64{4}, 4000+rng.IntN(4000))}}
		for i := range int32(len(m.Diagonal) - 4) {
			m.elements.Append([]int32{i, i + 1, i + 2 + rng.Int32N(3)}, []float64{rng.Float64(), -0.5, 0.5})
			m.elements.End()
			m.Weights = append(m.Weights, 1)
		}
		f, longest := solvesAlike(t, rng, m), 0
		for _, level := range f.levels {
			longest += len(slices.MaxFunc(lo.Map(level, func(t task, _ int) []int32 { rows, _ := f.stepsOf(&t); return rows }),
				func(a, b []int32) int { return len(a) - len(b) }))
		}
		if rows := len(m.Diagonal); longest > rows*6/10 {
			t.Errorf("of %d rows, %d must be eliminated one after another", rows, longest)
		}
	}
}
