package branch

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
)

// An improver frees some whole columns of the best solution at a time, and searches among those alone.
type improver struct {
	effort   float64 // so far
	rounds   int
	failures int        // rounds since the last that gained
	sizes    [4]float64 // of each kind of neighbourhood
}

const firstSize = 24

func (s *Search) isImprovementDue() bool {
	im := &s.improver
	return s.Best.X != nil && s.rootX != nil && len(s.whole) > firstSize && im.effort < s.opts.Improving*s.Effort/(1+float64(im.failures)/4)
}

// improve tries one neighbourhood of each kind. One that is searched to its end grows, and one that is not shrinks.
func (s *Search) improve(ctx context.Context) {
	im, from, before := &s.improver, s.Best, s.Effort
	var found [len(im.sizes)]partial
	// Each gives the columns a distance, and the nearest are freed.
	neighbourhoods := [len(found)]func(*rand.Rand) []float64{s.nearInTime, s.nearByRows, s.unlikeRoot, s.nearByRows}
	parallel.For(s.opts.Threads, len(found), 1, func(_, k, _ int) {
		distance, columns := neighbourhoods[k](rand.New(rand.NewPCG(uint64(im.rounds), uint64(k)))), slices.Clone(s.whole)
		slices.SortStableFunc(columns, func(a, b int32) int { return cmp.Compare(distance[a], distance[b]) })
		size := min(cmp.Or(im.sizes[k], firstSize), 0.8*float64(len(columns)))
		values := slices.Repeat([]float64{math.NaN()}, len(from.X))
		for _, j := range columns[int(size):] {
			values[j] = from.X[j]
		}
		found[k] = s.searchWith(ctx, values, (40+float64(im.failures))*s.lanes[0].overhead)
		im.sizes[k] = max(size*lo.Ternary(found[k].isDone, 1.15, 0.85), firstSize/3)
	})
	slices.SortStableFunc(found[:], func(a, b partial) int { return cmp.Compare(a.Value, b.Value) })
	for _, p := range found {
		if s.Add(p.work); p.X != nil {
			merged := slices.Clone(s.Best.X)
			for _, j := range s.whole {
				if p.X[j] != from.X[j] {
					merged[j] = p.X[j]
				}
			}
			s.settle(ctx, merged)
		}
	}
	im.rounds, im.failures, im.effort = im.rounds+1, lo.Ternary(s.Best.Value < from.Value, 0, im.failures+1), im.effort+s.Effort-before
}

// A partial is what a search among some of the columns has found.
type partial struct {
	Solution
	isDone bool
	work   Work
}

// searchWith looks for a better solution that has those of some values which are not NaN.
func (s *Search) searchWith(ctx context.Context, values []float64, effort float64) partial {
	found := partial{Solution: Solution{Value: inf}, isDone: true, work: Work{Effort: s.lanes[0].overhead}}
	r := s.program.restrict(values)
	switch {
	case r == nil:
	case len(r.columns) == 0:
		found.Solution = Solution{r.values, r.Constant}
	default:
		const share = 0.01 // of the gap that one step must gain
		part := New(&r.Program, Options{Gap: share * s.opts.Gap, RelativeGap: share*s.opts.RelativeGap + 1e-13})
		part.WantBelow(min(s.Best.Value, s.ceiling))
		if part.Run(ctx, effort); part.Best.X != nil {
			found.Solution = Solution{r.whole(part.Best.X), part.Best.Value}
		}
		found.isDone, found.work.Pivots, found.work.Effort = part.IsDone(), part.Pivots, found.work.Effort+part.Effort
	}
	return found
}

// Try looks, with some effort, for a solution whose whole columns have those of some values that are not NaN.
func (s *Search) Try(ctx context.Context, values []float64, effort float64) {
	if s.begin(ctx); s.IsDone() {
		return
	}
	fixed := slices.Repeat([]float64{math.NaN()}, len(values))
	for _, j := range s.whole {
		fixed[j] = math.Round(values[j])
	}
	p := s.searchWith(ctx, fixed, effort)
	if s.Add(p.work); p.X != nil {
		s.settle(ctx, p.X)
	}
}

func (s *Search) settle(ctx context.Context, x []float64) {
	s.inLanes(1, func(l *lane, _ int) {
		l.undo(0)
		l.settle(ctx, x)
	})
}

func (s *Search) anyWhole(random *rand.Rand) int32 { return s.whole[random.IntN(len(s.whole))] }

func (s *Search) nearInTime(random *rand.Rand) []float64 {
	centre := s.program.Period[s.anyWhole(random)]
	return lo.Map(s.program.Period, func(t int32, _ int) float64 { return math.Abs(float64(t-centre)) + 2*random.Float64() })
}

// unlikeRoot puts first the columns in which the best solution departs from the relaxation (Danna, Rothberg and Le Pape, 2005).
func (s *Search) unlikeRoot(random *rand.Rand) []float64 {
	distance := s.nearInTime(random)
	for _, j := range s.whole {
		if math.Abs(s.Best.X[j]-s.rootX[j]) < 0.1 {
			distance[j] = 4*distance[j] + 8
		}
	}
	return distance
}

// nearByRows measures from a few columns through the rows, each about as long as it has entries. So it follows one product's
// balances before it crosses to the others by a capacity.
func (s *Search) nearByRows(random *rand.Rand) []float64 {
	p := &s.program
	distance, isCrossed := slices.Repeat([]float64{inf}, len(p.Cost)), make([]bool, p.Own)
	reached := map[int][]int32{0: lo.Times(1+random.IntN(3), func(int) int32 { return s.anyWhole(random) })} // by distance
	for far := 0; len(reached) > 0; far++ {
		for _, j := range reached[far] {
			distance[j] = min(distance[j], float64(far))
			for _, i := range s.byColumn[j] {
				if columns := p.Rows[i].Terms.Index; !isCrossed[i] {
					next := far + 1 + min(len(columns)*len(columns), 400)/4 + random.IntN(2)
					isCrossed[i], reached[next] = true, append(reached[next], columns...)
				}
			}
		}
		delete(reached, far)
	}
	return distance
}
