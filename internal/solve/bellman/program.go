package bellman

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// weight is the paper's β for each state of period t. Any positive numbers with a finite sum would do.
func weight(discount float64, t int, p *problem.Period) float64 {
	return math.Pow(discount, float64(t-1)) / float64(p.States())
}

func subscripts(t int, atoms ...[]problem.Atom) string {
	var text strings.Builder
	for _, list := range atoms {
		for _, atom := range list {
			text.WriteString(atom.String() + ",")
		}
	}
	return fmt.Sprintf("[%s%d]", &text, t)
}

func columnName(p *problem.Period, t, s int, pair int32) string {
	return "z" + subscripts(t, p.State(s), p.Action(int(pair)))
}

// Program is the paper's linear program of the first n periods, whose optimum is Σ β·V:
//
//	minimize Σ c(s,a)·z(s,a)  subject to  Σₐ z(s,a) - α·Σ p(s|s',a')·z(s',a') = β(s),  z ≥ 0.
//
// It leaves out the dead ends, and the actions that can lead to one.
func Program(ctx context.Context, process *problem.Process, n int) (*problem.Finite, error) {
	r := newRun(process, stages.Options{Horizon: n})
	swept, err := r.checker.Sweep(ctx, n, problem.Box{}, n)
	if err != nil {
		return nil, err
	}
	lp := &problem.Finite{Sense: process.Sense}
	periods, rowOf := make([]*problem.Period, n), make([][]int32, n+1)
	for k := range periods {
		if periods[k], err = process.Period(k + 1); err != nil {
			return nil, err
		}
		for s, value := range swept.Boxes[k].Upper {
			rowOf[k] = append(rowOf[k], int32(lp.Rows.Len()))
			if !isDead(value) {
				supply := weight(process.Discount, k+1, periods[k])
				lp.Rows.Add(problem.Entry{Name: "flow" + subscripts(k+1, periods[k].State(s)), Lower: supply, Upper: supply})
			}
		}
	}
	var columns sparse.Matrix
	for k, p := range periods {
		allowed, alone := r.qTable(p), r.qTable(p)
		allowed.load(swept.Boxes[k+1].Upper)
		alone.load(nil)
		for s := range p.States() {
			for pair := p.First[s]; pair < p.First[s+1]; pair++ {
				if isDead(allowed.q(pair)) {
					continue
				}
				lp.Cols.Add(problem.Entry{Name: columnName(p, k+1, s, pair), Cost: process.Sense.Sign() * alone.q(pair), Upper: math.Inf(1)})
				columns.Add(rowOf[k][s], 1)
				for next, chance := range carry(p, []int32{pair}, []float64{1}) {
					if chance > 0 && k+1 < n {
						columns.Add(rowOf[k+1][next], -process.Discount*chance)
					}
				}
				columns.End()
			}
		}
	}
	lp.Matrix = columns.Transpose(lp.Rows.Len())
	return lp, nil
}
