package barrier

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/shadowlp/shadowlp/internal/finite/scaled"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// nights has a cheap plant that yields nothing in every other period, a dear one, and a sale that only the cheap one can serve.
func nights(r *rand.Rand, periods int) *problem.Finite {
	p, inf := &problem.Finite{}, math.Inf(1)
	row := func(lower, upper float64, index []int32, value ...float64) {
		p.Matrix.Append(index, value)
		p.Matrix.End()
		p.Rows.Add(problem.Entry{Lower: lower, Upper: upper})
	}
	for t := range int32(periods) {
		cheap, dear, sale, demand := 3*t, 3*t+1, 3*t+2, 1+r.Float64()
		for _, cost := range []float64{1, 5 + r.Float64(), -8} {
			p.Cols.Add(problem.Entry{Cost: cost, Upper: inf})
		}
		row(-inf, 0, []int32{sale, cheap}, 1, -0.5)
		row(-inf, float64(t%2), []int32{cheap}, 1)
		row(demand, demand, []int32{cheap, dear, sale}, 1, 1, -1)
	}
	return p
}

func TestEveryTemperMeetsTheConditionsOfAnOptimumWhereThereIsNoInterior(t *testing.T) {
	const periods = 200
	m := scaled.New(nights(rand.New(rand.NewPCG(1, 2)), periods))
	s := New(m)
	if !s.Analyze(t.Context(), math.Inf(1)) || len(s.settlements) != 3*periods/2 {
		t.Fatalf("%d rows are settled, and not those of every night", len(s.settlements))
	}
	points := 0
	for p := range s.Points(t.Context(), 1) {
		points++
		for i := range m.Rows {
			if miss := m.ByRow.Dot(i, p.X); math.Abs(miss) > 1e-4 {
				t.Fatalf("point %d misses row %d by %v", points, i, miss)
			}
		}
		for j, reduced := range p.Reduced {
			room := p.X[j] - m.Lower[j]
			if reduced < 0 {
				room = m.Upper[j] - p.X[j]
			}
			if room < -1e-9 || min(room, math.Abs(reduced)) > 1e-3 || math.Abs(reduced) > 100 {
				t.Fatalf("in point %d, variable %d has the reduced cost %v at %v from its bound", points, j, reduced, room)
			}
		}
	}
	if points != len(tempers) {
		t.Errorf("only %d tempers find a point", points)
	}
}
