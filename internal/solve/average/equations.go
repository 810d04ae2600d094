package average

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/krylov"
	"github.com/shadowlp/shadowlp/internal/linalg/lu"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
)

// Equations give the values of a policy: x[s] = pay[s] + x[next[s]] - x[gain[s]] at a state, without the terms
// that are None, and the mean of its outcomes at a row. Residuals have twice the precision, and corrections do not.
type equations struct {
	*check.Graph
	pay        []twofold.Number
	next, gain []int32

	order   []int32 // the states that count and the rows that they use, from the last period to the first
	carried []int32 // the states that a sweep in that order reads before it writes them
	step    []float64
	space   krylov.Space

	factors  *lu.Factors
	place    []int32 // by node, in the order
	isDirect bool    // factors have been needed before
	tooDense int     // an effort that they have been seen to pass
}

func newEquations(g *check.Graph) *equations {
	none := slices.Repeat([]int32{check.None}, int(g.States))
	return &equations{Graph: g, pay: make([]twofold.Number, g.States), next: none, gain: slices.Clone(none), step: make([]float64, g.Len())}
}

// arrange follows a change in the equations of some states.
func (e *equations) arrange(states []int32) {
	isUsed, isWritten := make([]bool, e.Len()), make([]bool, e.Len())
	for _, s := range states {
		if isUsed[s] = true; e.next[s] != check.None {
			isUsed[e.next[s]] = true
		}
	}
	for row := int(e.States); row < e.Len(); row++ {
		if index, _ := e.Vector(row); isUsed[row] {
			for _, next := range index {
				isUsed[next] = true
			}
		}
	}
	e.order, e.carried, e.factors = e.order[:0], e.carried[:0], nil
	add := func(from, to int32) {
		for node := to - 1; node >= from; node-- {
			if !isUsed[node] {
				continue
			}
			e.terms(node, func(other int32, _ float64) {
				if !isWritten[other] {
					isWritten[other], e.carried = true, append(e.carried, other)
				}
			})
			isWritten[node], e.order = true, append(e.order, node)
		}
	}
	add(e.Last, e.States)
	for _, span := range slices.Backward(e.Periods) {
		add(span.FromRow, span.ToRow)
		add(span.FromState, span.FromState+int32(span.States()))
	}
}

// terms visits those on the right of a node's equation.
func (e *equations) terms(node int32, visit func(other int32, weight float64)) {
	if node >= e.States {
		index, chance := e.Vector(int(node))
		for k, next := range index {
			visit(next, chance[k])
		}
		return
	}
	if e.next[node] != check.None {
		visit(e.next[node], 1)
	}
	if e.gain[node] != check.None {
		visit(e.gain[node], -1)
	}
}

// measure sets each state's residual, and returns the largest, and the size of the values.
func (e *equations) measure(x check.Potential, residual []float64) (worst, size float64) {
	for _, node := range e.order {
		if node >= e.States {
			x.ExpectAt(node)
			continue
		}
		sum := e.pay[node].Minus(x.Values[node])
		e.terms(node, func(other int32, weight float64) { sum = sum.Plus(x.Values[other].Scaled(weight)) })
		residual[node] = sum.Float()
		worst, size = max(worst, math.Abs(residual[node])), max(size, math.Abs(x.Values[node].Float()), math.Abs(e.pay[node].Float()))
	}
	return worst, size
}

// noise is what twice the precision leaves of a residual, relative to the values.
const noise = 1e-29

// solve corrects x until no residual is above a goal, or above noise. It reports whether it has come so far.
func (e *equations) solve(ctx context.Context, x check.Potential, goal float64) (isSolved bool, err error) {
	const slow, patience = 0.2, 8
	if !slices.ContainsFunc(e.order, func(node int32) bool { return node < e.States && e.pay[node].Float() != 0 }) {
		for _, node := range e.order { // corrections would only come ever nearer to 0
			x.Values[node] = twofold.Number{}
		}
	}
	residual := make([]float64, e.States)
	last, halved, idle, effort := math.Inf(1), math.Inf(1), 0, 0
	for {
		worst, size := e.measure(x, residual)
		if idle++; worst < halved/2 {
			halved, idle = worst, 0
		}
		if isSolved = worst <= max(goal, noise*size); isSolved || idle > patience || e.factors != nil && idle > 1 || math.IsNaN(worst) {
			return worst <= max(goal, 100*noise*size), nil
		}
		if err = limit.Check(ctx); err == nil && e.factors == nil && (e.isDirect || worst > slow*last) {
			err = e.factor(ctx, effort)
		}
		if err != nil {
			return false, err
		}
		if last = worst; e.factors != nil {
			e.substitute(residual)
		} else {
			effort += e.iterate(residual, max(1e-12, max(goal, noise*size)/worst/8))
		}
		for _, node := range e.order {
			high, low := x.Values[node].Add(e.step[node]).Parts()
			x.Values[node] = twofold.Of(high).Add(low)
		}
	}
}

// sweep sets the step of each node from those of the carried states. The residual may be nil.
func (e *equations) sweep(carried, residual []float64) {
	for k, s := range e.carried {
		e.step[s] = carried[k]
	}
	for _, node := range e.order {
		if node >= e.States {
			e.step[node] = e.Dot(int(node), e.step)
			continue
		}
		sum := 0.0
		if residual != nil {
			sum = residual[node]
		}
		e.terms(node, func(other int32, weight float64) { sum += weight * e.step[other] })
		e.step[node] = sum
	}
}

// iterate finds a step by GMRES on the carried states, and returns about how many entries it has visited.
func (e *equations) iterate(residual []float64, share float64) (effort int) {
	const restart = 40
	right := make([]float64, len(e.carried))
	e.sweep(right, residual)
	for k, s := range e.carried {
		right[k] = e.step[s]
	}
	carried, products := e.space.Solve(right, restart, share, func(product, x []float64) {
		e.sweep(x, nil)
		for k, s := range e.carried {
			product[k] -= e.step[s]
		}
	})
	e.sweep(carried, residual)
	return (products + 2) * (len(e.Index) + restart*len(e.carried)/4)
}

const (
	// damping is a discount of the factors alone, so that they exist even for a policy that all but never arrives.
	damping = 0x1p-50
	// magnified keeps the pivots of such a policy above what lu takes for 0.
	magnified = 0x1p24
)

// factor tries for sparse factors, at a few times the effort that iteration has taken.
func (e *equations) factor(ctx context.Context, spent int) error {
	const least, most = 20_000_000, 4_000_000_000 // the most keeps the factors within a few gigabytes
	effort := min(max(least, 4*spent), most)
	if e.isDirect {
		effort = most
	}
	if effort < 3*e.tooDense {
		return nil
	}
	e.place = sparse.Zeroed(e.place, e.Len())
	for k, node := range e.order {
		e.place[node] = int32(k)
	}
	var rows sparse.Matrix
	var sorter sparse.Sorter
	var index, basis []int32
	var value []float64
	for k, node := range e.order {
		index, value, basis = append(index[:0], int32(k)), append(value[:0], magnified*(1+damping)), append(basis, int32(k))
		e.terms(node, func(other int32, weight float64) {
			index, value = append(index, e.place[other]), append(value, -magnified*weight)
		})
		length := sorter.Sort(index, value)
		rows.Append(index[:length], value[:length])
		rows.End()
	}
	for k := range basis {
		rows.Add(int32(k), 1) // the logicals, which lu expects
		rows.End()
	}
	factors := lu.New(&rows, len(basis))
	factors.Limit(effort)
	_, mended, err := factors.Factor(ctx, basis)
	switch e.isDirect = err == nil; {
	case errors.Is(err, lu.ErrTooDense):
		e.tooDense = effort
	case err == nil && !mended:
		e.factors = factors
	}
	return limit.Check(ctx)
}

// substitute finds a step by the factors.
func (e *equations) substitute(residual []float64) {
	v := lu.NewVector(len(e.order))
	for k, node := range e.order {
		if node < e.States && residual[node] != 0 {
			v.Add(int32(k), magnified*residual[node])
		}
	}
	e.factors.SolveTransposedFully(v)
	for k, node := range e.order {
		e.step[node] = v.Value[k]
	}
}
