//go:build unix

package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/hugepage"
	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

func sweepRace() race {
	return race{name: "sweep", title: "a sweep that reads every row of a random process, beside a plain read of as many bytes", heats: []heat{{model: "100000", alone: raceBandwidth}}}
}

// randomPeriod has the shape of the process in the race random.
func randomPeriod(r *rand.Rand) *problem.Period {
	const states, actions, outcomes = 100_000, 20, 20
	p, draw := &problem.Period{Target: lo.RangeFrom(int32(0), states*actions), Next: states}, problem.Draw{}
	p.First = lo.Times(states+1, func(s int) int32 { return int32(s * actions) })
	draw.Start, draw.Index, draw.Value = []int32{0}, hugepage.Grow(draw.Index, states*actions*outcomes), hugepage.Grow(draw.Value, states*actions*outcomes)
	for range p.Target {
		reached := lo.Times(outcomes, func(int) int32 { return r.Int32N(states) })
		slices.Sort(reached)
		reached = slices.Compact(reached)
		for _, s := range reached {
			draw.Add(s, 1/float64(len(reached)))
		}
		draw.End()
		p.Cost = append(p.Cost, r.Float64())
	}
	p.Draws = []problem.Draw{draw}
	return p
}

func raceBandwidth(t *track) error {
	r := rand.New(rand.NewPCG(1, 2))
	p := randomPeriod(r)
	next := lo.Times(p.Next, func(int) float64 { return r.Float64() })
	next[0] = -1e6 // so that no cost rules an action out
	bytes := 12*len(p.Draws[0].Index) + 16*len(p.Cost) + 20*p.States()
	plain := hugepage.Grow([]float64{}, bytes/8)
	for range bytes / 8 {
		plain = append(plain, 1)
	}
	for _, threads := range []int{1, 2} {
		checker := check.Process{Process: &problem.Process{Discount: 0.99}, Threads: threads}
		sweep, read := math.Inf(1), math.Inf(1)
		for range 10 * t.runs {
			began := time.Now()
			checker.BackUp(p, problem.Box{Upper: next})
			sweep, began = min(sweep, time.Since(began).Seconds()), time.Now()
			parallel.Sum(threads, len(plain), 1<<16, func(from, to int) float64 { return kernel.Dot(plain[from:to], plain[from:to]) })
			read = min(read, time.Since(began).Seconds())
		}
		fmt.Printf("threads %d: %d MB, at best swept at %s GB/s and read at %s GB/s; ratio %s\n",
			threads, bytes>>20, figure(float64(bytes)/sweep/1e9), figure(float64(bytes)/read/1e9), figure(read/sweep))
	}
	return nil
}
