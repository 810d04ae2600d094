package dynamics

import (
	"math"
	"math/bits"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

const (
	// worthPhasing is the size up to which each phase of the data's cycle gets an intervalPeriod of its own.
	worthPhasing = 2_000_000
	// mostPhased is the size up to which it does when the states would otherwise not all be safe.
	mostPhased = 30_000_000
	// worthRefining is the work spent on backups that tighten the first, crude bounds.
	worthRefining = 3_000_000
)

// TailBounds bounds the values of period n+1, whatever the later data are within their enclosures.
// The upper bounds use only actions that every such future allows, and the lower any that one may.
func (m *Model) TailBounds(n int) problem.Box {
	periods := m.encloseCycle(n+1, 1)
	upper := newGame(periods, m.Discount, pessimist)
	phases := 1
	for _, data := range m.Data() {
		if growth, ok := data.Growth(); ok {
			phases = max(phases, series.CommonMultiple(phases, growth.Length, series.MaxTable))
		}
	}
	if size := phases * periods[0].size; phases > 1 && (size <= worthPhasing || size <= mostPhased && slices.Contains(upper.deadEnds[0], math.Inf(1))) {
		periods = m.encloseCycle(n+1, phases)
		upper = newGame(periods, m.Discount, pessimist)
	}
	m.cut.noteDeadEnds(func() bool { return slices.Contains(slices.Concat(upper.deadEnds...), math.Inf(1)) })
	return problem.Box{Lower: newGame(periods, m.Discount, optimist).values(), Upper: upper.values()}
}

// encloseCycle encloses each phase of a cycle that begins in the given period.
func (m *Model) encloseCycle(from, phases int) []*intervalPeriod {
	if len(m.enclosed) > 2*phases+8 {
		clear(m.enclosed)
	}
	periods := make([]*intervalPeriod, phases)
	for phase := range periods {
		var key []byte
		enclosures := map[series.Series]series.Enclosure{}
		for _, data := range m.Data() {
			enclosures[data] = data.Enclose(from+phase, phases)
			key = appendEnclosure(key, enclosures[data])
		}
		if m.enclosed[string(key)] == nil {
			m.enclosed[string(key)] = m.enclosePeriod(func(data series.Series) series.Enclosure {
				if x, isConstant := data.Constant(); isConstant {
					return series.Exactly(x)
				}
				return enclosures[data]
			})
		}
		periods[phase] = m.enclosed[string(key)]
	}
	return periods
}

// An attitude says which way all that is uncertain turns out: +1 for the worst, and -1 for the best.
type attitude float64

const (
	pessimist attitude = 1
	optimist  attitude = -1
)

// A game is a robust MDP: a cycle of interval periods, played against a future that has one attitude.
//
// Where costs grow, a cost k periods on is bounded by c·ρ^k. The values are then bounded by V·ρ^k,
// where V is the value of the game with the costs c and the discount αρ.
type game struct {
	periods []*intervalPeriod
	attitude
	discount, growth float64
	deadEnds         [][]float64 // by phase and state: +Inf for a dead end, and else 0
	unbounded        bool        // some gain outgrows the discount
}

func newGame(periods []*intervalPeriod, discount float64, a attitude) *game {
	g := &game{periods: periods, attitude: a, discount: discount, growth: 1, deadEnds: make([][]float64, len(periods))}
	for k, s := range periods {
		g.deadEnds[k] = make([]float64, len(s.layers[0].first)-1)
		for _, l := range s.layers {
			for _, p := range l.edges {
				switch end := g.end(p.cost); {
				case p.cost.IsEmpty() || !math.IsInf(end, 0):
				case g.converges(p.cost):
					g.growth = max(g.growth, p.cost.Rate, math.Nextafter(1, 2))
				case end < 0:
					g.unbounded = true
				}
			}
		}
	}
	for changed := true; changed; {
		changed = false
		for k := len(periods) - 1; k >= 0; k-- {
			deadEnds := g.backup(k, g.deadEnds[(k+1)%len(periods)], true)
			changed, g.deadEnds[k] = changed || !slices.Equal(deadEnds, g.deadEnds[k]), deadEnds
		}
	}
	return g
}

func (g *game) end(cost series.Enclosure) float64 {
	if g.attitude == pessimist {
		return cost.High
	}
	return cost.Low
}

func (g *game) converges(cost series.Enclosure) bool {
	return cost.Size < math.Inf(1) && cost.Rate*g.discount < 1
}

// cost is what a possibility costs, and +Inf if it cannot be counted on. If onlyDeadEnds, all else is 0.
func (g *game) cost(p *possibility, onlyDeadEnds bool) float64 {
	cost := g.end(p.cost)
	switch {
	case p.cost.IsEmpty(), g.attitude == pessimist && (!p.safe || math.IsInf(cost, 1) && !g.converges(p.cost)):
		return math.Inf(1)
	case onlyDeadEnds:
		return 0
	case math.IsInf(cost, 0):
		return math.Copysign(p.cost.Size, cost)
	case g.growth > 1 && cost*float64(g.attitude) < 0:
		return 0 // c·ρ^k would not bound it
	}
	return cost
}

// worse is whichever of two values the future chooses.
func (a attitude) worse(x, y float64) float64 {
	if a == pessimist {
		return max(x, y)
	}
	return min(x, y)
}

// backup is the Bellman backup: it returns the values of a phase, given those of the next.
func (g *game) backup(phase int, next []float64, onlyDeadEnds bool) []float64 {
	discounted := lo.Map(next, func(value float64, _ int) float64 { return value * (g.discount * g.growth) })
	ahead := sparseTable{attitude: g.attitude, levels: [][]float64{discounted}}
	for depth, l := range slices.Backward(g.periods[phase].layers) {
		values := make([]float64, len(l.first)-1)
		for c := range values {
			values[c] = math.Inf(1)
			for e := l.first[c]; e < l.first[c+1]; e++ {
				p := &l.edges[e]
				q := g.cost(p, onlyDeadEnds)
				if !math.IsInf(q, 1) {
					q += ahead.over(p.low, p.high)
				}
				switch isFirst := e == l.first[c]; {
				case depth == 0:
					values[c] = min(values[c], q)
				case l.exact[c] && isFirst:
					values[c] = p.prob * q
				case l.exact[c]:
					values[c] += p.prob * q
				case isFirst:
					values[c] = q
				default:
					values[c] = g.worse(values[c], q)
				}
			}
		}
		ahead.levels = [][]float64{values}
	}
	return ahead.levels[0]
}

// values bounds the first phase's values, or is nil if there is no bound. It starts from the cost of
// the most extreme period, paid forever. A backup from true bounds gives true bounds.
func (g *game) values() []float64 {
	if g.unbounded {
		return nil
	}
	extreme, size := -float64(g.attitude)*math.MaxFloat64, 0
	for k, s := range g.periods {
		for _, cost := range g.backup(k, g.deadEnds[(k+1)%len(g.deadEnds)], false) {
			if !math.IsInf(cost, 1) {
				extreme = g.worse(extreme, cost)
			}
		}
		size += s.size
	}
	values, share := slices.Clone(g.deadEnds[0]), 1-g.discount*g.growth
	if math.Abs(extreme) == math.MaxFloat64 {
		return values // every state is a dead end
	}
	for s := range values {
		values[s] += extreme / share
	}
	for range min(worthRefining/size, int(30/share)/len(g.periods)) {
		for k := len(g.periods) - 1; k >= 0; k-- {
			values = g.backup(k, values, false)
		}
	}
	const rounding = 1e-14 // of the enclosures, and of one backup
	for s, value := range values {
		values[s] = value*(1+math.Copysign(rounding/share, value)*float64(g.attitude)) + float64(g.attitude)*rounding*math.Abs(extreme)/share
	}
	return values
}

// A sparseTable finds the future's choice among any range of values. Level k holds it for ranges of 2^k.
type sparseTable struct {
	attitude
	levels [][]float64
}

func (t *sparseTable) over(low, high int32) float64 {
	level := bits.Len32(uint32(high-low+1)) - 1
	for k := len(t.levels); k <= level; k++ {
		shorter, half := t.levels[k-1], 1<<(k-1)
		t.levels = append(t.levels, lo.Times(len(shorter)-half, func(s int) float64 { return t.worse(shorter[s], shorter[s+half]) }))
	}
	return t.worse(t.levels[level][low], t.levels[level][high+1-1<<level])
}
