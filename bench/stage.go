//go:build unix

package main

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// The columns of a stage begin with the water that each region stores, and then the cost to come.
// Its rows begin with each region's water.
const (
	regions = 4
	future  = regions
)

var (
	reservoirs = [regions]float64{200_000, 20_000, 50_000, 13_000}
	demands    = [regions]float64{45_000, 11_000, 10_000, 6_000}
)

// hydroStage is one month of a hydro-thermal system whose regions trade through a hub.
func hydroStage(r *rand.Rand) *problem.Finite {
	const power, hub = regions, 2 * regions
	var columns sparse.Matrix
	lp := &problem.Finite{}
	add := func(cost, upper float64, rows []int32, entries ...float64) {
		lp.Cols.Add(problem.Entry{Name: "x", Cost: cost, Upper: upper})
		columns.Append(rows, entries)
		columns.End()
	}
	for k, full := range reservoirs {
		add(0, full, []int32{int32(k)}, 1)
	}
	add(0.99, math.Inf(1), nil)
	for k := range int32(regions) {
		add(0, demands[k], []int32{k, power + k}, 1, 1) // turbines
		add(0.001, math.Inf(1), []int32{k}, 1)          // spill
		add(0.5, 4000, []int32{power + k, hub}, -1, 1)
		add(0.5, 4000, []int32{power + k, hub}, 1, -1)
		for range 24 { // thermal plants
			add(20+600*r.Float64(), demands[k]*r.Float64()/40, []int32{power + k}, 1)
		}
		for step, share := range []float64{0.05, 0.05, 0.1, 0.8} { // demand that is not met
			add(1200*float64(1+step), share*demands[k], []int32{power + k}, 1)
		}
	}
	for _, side := range slices.Concat(demands[:], demands[:], []float64{0}) {
		lp.Rows.Add(problem.Entry{Name: "r", Lower: side, Upper: side})
	}
	lp.Matrix = columns.Transpose(lp.Rows.Len())
	return lp
}

// outcomes draws the stored water, and then adds to it each of some inflows.
func outcomes(r *rand.Rand, count int) (stored [regions]float64, steps [][]change) {
	for k, full := range reservoirs {
		stored[k] = full * r.Float64()
	}
	steps = make([][]change, count)
	for n := range steps {
		for k, water := range stored {
			water += 0.75 * demands[k] * math.Exp(0.4*r.NormFloat64())
			steps[n] = append(steps[n], change{true, k, water, water})
		}
	}
	return stored, steps
}

// stageCourse gives a stage 200 Benders cuts of its own expected cost, and then solves it for many
// outcomes in no special order, as the backward pass of SDDP does.
func stageCourse() (*course, error) {
	const cuts, samples = 200, 80
	r := rand.New(rand.NewPCG(1, 2))
	c := &course{lp: hydroStage(r)}
	for range cuts {
		s := simplex.New(c.lp)
		stored, steps := outcomes(r, samples)
		level, slopes := 0.0, [regions]float64{}
		for _, step := range steps {
			apply(s, step)
			if status, err := s.Solve(context.Background(), simplex.Limits{}); status != simplex.Optimal {
				return nil, cmp.Or(err, errors.New("a stage has no optimum"))
			}
			level += s.Objective() / samples
			for k, price := range s.Duals(nil)[:regions] {
				level, slopes[k] = level-price*stored[k]/samples, slopes[k]-price/samples
			}
		}
		c.lp.Matrix.Append([]int32{0, 1, 2, 3, future}, append(slopes[:], 1))
		c.lp.Matrix.End()
		c.lp.Rows.Add(problem.Entry{Name: "cut", Lower: level, Upper: math.Inf(1)})
	}
	for len(c.steps) < resolves {
		_, steps := outcomes(r, samples)
		c.steps = append(c.steps, steps...)
	}
	return c, nil
}
