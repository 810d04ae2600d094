package dynamics

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A stream works out the pairs of a period a block of states at a time, and keeps only its draws.
type stream struct {
	*Model
	t     int
	cases *frontier // all that the pairs lead to; passes only read it
	draws []*layer
	fates func() [][]fate
}

// States implements [problem.Formulas].
func (m *Model) States() int { return m.states }

// Stream implements [problem.Formulas]. If there are draws, it takes a pass to find their cases.
func (m *Model) Stream(t int) (*problem.Stream, error) {
	s := &stream{Model: m, t: t}
	if m.lastAction < len(m.substages) {
		actions := dataOf(m.substages[:m.lastAction])
		cases, err := recall(&m.store, &m.store.reached, valuesAt(actions, t), s.reach)
		if err != nil {
			return nil, err
		}
		if s.draws, err = m.work(m.substages[m.lastAction:], t, cases); err != nil {
			return nil, err
		}
		s.cases = cases
	}
	s.fates = sync.OnceValue(func() [][]fate { return fatesOf(s.draws, make([]fate, m.states)) })
	return &problem.Stream{Draws: drawsOf(s.draws), Scan: s.scan}, nil
}

// grain is the number of states in a block.
func (s *stream) grain() int {
	options := lo.ProductBy(s.substages[s.lastState:s.lastAction], func(s *substage) float64 { return float64(s.usualOptions()) })
	return int(min(max(1, lanesAPiece/options), 1<<10))
}

// eachBlock writes the layers of each block in turn, and returns the writer of each thread that took part.
func (s *stream) eachBlock(ctx context.Context, use func(first int, layers []*layer)) ([]*blockWriter, error) {
	writers := make([]*blockWriter, max(1, s.Threads))
	parallel.For(s.Threads, s.states, s.grain(), func(thread, from, to int) {
		if ctx.Err() != nil {
			return
		}
		if writers[thread] == nil {
			writers[thread] = s.newBlockWriter(s.substages[:s.lastAction], s.t)
			if s.cases != nil {
				writers[thread].layers[s.lastAction-1].next = s.cases
			}
		}
		writers[thread].write(lo.RangeFrom(from, to-from))
		use(from, writers[thread].layers)
	})
	return lo.Compact(writers), limit.Check(ctx)
}

// reach finds the cases after the last action. They are sorted, so that threads change nothing.
func (s *stream) reach() (*frontier, int, error) {
	ctx, stop := context.WithCancelCause(s.ctx)
	defer stop(nil)
	writers, err := s.eachBlock(ctx, func(_ int, layers []*layer) {
		if found := layers[s.lastAction-1].next; limit.Bytes(64*len(found.values)) > s.allowed {
			stop(s.outOfMemory())
		}
	})
	if err != nil {
		return nil, 0, err
	}
	var found [][]float64
	for _, b := range writers {
		own := b.layers[s.lastAction-1].next
		found = append(found, lo.Times(own.count, own.at)...)
	}
	slices.SortFunc(found, func(a, b []float64) int {
		return slices.CompareFunc(a, b, func(x, y float64) int { return cmp.Compare(math.Float64bits(x), math.Float64bits(y)) })
	})
	cases := &frontier{width: len(s.substages[s.lastAction-1].live)}
	for _, values := range found {
		cases.merge(values)
	}
	return cases, 8 * len(cases.values), nil
}

// A gleaning is the pairs that are kept of one block.
type gleaning struct {
	counts   []int32 // by state
	target   []int32
	cost     []float64
	options  [][]float64 // by action, then by pair
	mistaken int         // the block's first state with a mistake, or -1
}

func (s *stream) scan(ctx context.Context, keep problem.Sieve) (*problem.Period, error) {
	grain, draws := s.grain(), drawsOf(s.draws)
	kept, isFaulty := make([]gleaning, parallel.Pieces(s.states, grain)), slices.ContainsFunc(s.draws, (*layer).isFaulty)
	_, err := s.eachBlock(ctx, func(first int, layers []*layer) {
		if found := s.firstMistake(layers, foresight{isFaulty, s.fates}); found != nil {
			kept[first/grain].mistaken = first + found.state
			return
		}
		block := s.pairsOf(layers)
		block.Draws = draws
		s.cut.noteDeadEnds(func() bool { return hasDeadEnd(&block, s.fates()[0]) })
		kept[first/grain] = glean(&block, layers[s.lastState:], keep(first, &block))
	})
	if err != nil {
		return nil, err
	}
	for _, g := range kept {
		if g.mistaken >= 0 {
			return nil, s.mistakeIn(s.t, g.mistaken)
		}
	}
	p := s.gather(kept)
	p.Draws = draws
	return p, nil
}

func glean(block *problem.Period, actions []*layer, pairs []int32) gleaning {
	g := gleaning{counts: make([]int32, block.States()), options: make([][]float64, len(actions)), mistaken: -1}
	g.target = lo.Map(pairs, func(pair int32, _ int) int32 { return block.Target[pair] })
	g.cost = lo.Map(pairs, func(pair int32, _ int) float64 { return block.Cost[pair] })
	edges := slices.Clone(pairs)
	for k, l := range slices.Backward(actions) {
		g.options[k] = make([]float64, len(edges))
		for i, edge := range edges {
			g.options[k][i], edges[i] = l.number[edge], l.parent(edge)
		}
	}
	for _, state := range edges {
		g.counts[state]++
	}
	return g
}

// gather makes one period of what was kept. Its first action's layer has an edge for each pair, which leads straight on.
func (m *Model) gather(kept []gleaning) *problem.Period {
	p := &problem.Period{First: make([]int32, 1, m.states+1), Next: m.states}
	for _, g := range kept {
		for _, count := range g.counts {
			p.First = append(p.First, p.First[len(p.First)-1]+count)
		}
	}
	p.Target = slices.Concat(lo.Map(kept, func(g gleaning, _ int) []int32 { return g.target })...)
	p.Cost = slices.Concat(lo.Map(kept, func(g gleaning, _ int) []float64 { return g.cost })...)
	names, straight := labels{Model: m}, lo.RangeFrom(int32(0), len(p.Cost)+1)
	for k := range m.lastAction - m.lastState {
		options := slices.Concat(lo.Map(kept, func(g gleaning, _ int) []float64 { return g.options[k] })...)
		names.actions = append(names.actions, &layer{first: lo.Ternary(k == 0, p.First, straight), number: options})
	}
	p.Labels = names
	return p
}
