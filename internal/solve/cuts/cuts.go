// Package cuts finds inequalities that every solution in whole numbers keeps, and that a fractional point breaks.
//
// It adds up rows along paths of continuous columns, as a stock links one period's balance to the next (Marchand and
// Wolsey, 2001). Each sum may give a rounding cut, and each run of sums a path cut. Both follow from splits on sums of
// whole columns, and come with that derivation. The checker then says what their right side is.
package cuts

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Request is a point to cut off.
type Request struct {
	Program *check.Mixed
	X       []float64
	Own     int              // paths use only so many of the first rows
	Tableau []problem.Vector // further sums of any rows, by their weights
	// Wants, if set, says whether a cut with some terms is of any use.
	Wants   func(terms *problem.Vector) bool
	Threads int // the result does not depend on it
}

// A Found cut has the row that it proves.
type Found struct {
	problem.Cut
	Row check.Row

	efficacy float64 // how far the point lies beyond it
}

const (
	leastEfficacy = 1e-6
	// mostParallel is the cosine from which a cut adds little to a better one.
	mostParallel = 0.95
	// effortEach is about the nanoseconds that visiting an entry takes.
	effortEach = 12
)

// Separate returns the deepest cuts that it finds, with about as many entries as the program has at most, and its effort.
// It finds none once ctx has ended.
func Separate(ctx context.Context, r Request) (found []Found, effort float64) {
	const grain = 32
	p, count := newPoint(r), r.Own+len(r.Tableau)
	workers, pieces := make([]*worker, max(1, r.Threads)), make([][]Found, parallel.Pieces(count, grain))
	parallel.For(r.Threads, count, grain, func(thread, from, to int) {
		if workers[thread] == nil {
			workers[thread] = newWorker(p)
		}
		w := workers[thread]
		for k := from; k < to && ctx.Err() == nil; k++ {
			if k < r.Own {
				w.walkFrom(int32(k))
			} else {
				w.roundTableau(r.Tableau[k-r.Own])
			}
		}
		pieces[from/grain], w.found = w.found, nil
	})
	visits := p.entries
	for _, w := range workers {
		if w != nil {
			visits += w.sum.visits + w.work.visits + w.visits
		}
	}
	return p.choose(ctx, slices.Concat(pieces...)), effortEach * float64(visits)
}

// choose keeps the deepest cuts that the checker confirms, and that are not nearly parallel.
func (p *point) choose(ctx context.Context, candidates []Found) (chosen []Found) {
	slices.SortStableFunc(candidates, func(a, b Found) int { return cmp.Compare(b.efficacy, a.efficacy) })
	judge, byColumn, room := check.NewJudge(p.Program), make([]problem.Vector, len(p.X)), max(p.entries, 2000)
	var cosines []float64
	for _, c := range candidates {
		if ctx.Err() != nil {
			return nil
		}
		length := norm(&c.Terms)
		cosines = sparse.Zeroed(cosines, len(chosen))
		for e, j := range c.Terms.Index {
			for f, k := range byColumn[j].Index {
				cosines[k] += c.Terms.Value[e] / length * byColumn[j].Value[f]
			}
		}
		if len(c.Terms.Index) > room || slices.ContainsFunc(cosines, func(cosine float64) bool { return cosine > mostParallel }) {
			continue
		}
		var err error
		if c.Row, err = judge.Prove(&c.Cut); err != nil || !(c.Row.Lower-c.Terms.Dot(p.X) > leastEfficacy*length) || math.IsInf(c.Row.Lower, 0) {
			continue
		}
		for e, j := range c.Terms.Index {
			byColumn[j].Add(int32(len(chosen)), c.Terms.Value[e]/length)
		}
		chosen, room = append(chosen, c), room-len(c.Terms.Index)
	}
	return chosen
}

func norm(v *problem.Vector) (length float64) {
	for _, a := range v.Value {
		length += a * a
	}
	return math.Sqrt(length)
}

// HasStalled reports whether the last few rounds of cuts have added next to nothing to the bounds after each.
func HasStalled(bounds []float64) bool {
	const rounds, share = 3, 0.003
	last := len(bounds) - 1
	return last >= rounds && bounds[last]-bounds[last-rounds] <= share*(bounds[last]-bounds[0])
}

// Slack is 1 if a point keeps a cut with room to spare, -1 if it breaks it, and 0 if it lies on it.
func Slack(terms *problem.Vector, least float64, x []float64) int {
	if slack := terms.Dot(x) - least; math.Abs(slack) > leastEfficacy*norm(terms) {
		return cmp.Compare(slack, 0)
	}
	return 0
}
