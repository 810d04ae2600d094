package dynamics

import (
	"encoding/binary"
	"math"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// An intervalPeriod stands for many periods at once: it is a period built from enclosures of their data.
// It has the pairs of each state and then, for each draw, the outcomes of each case.
type intervalPeriod struct {
	layers []intervalLayer
	size   int
}

type intervalLayer struct {
	first []int32
	edges []possibility
	exact []bool // by case of a draw: its outcomes and their probabilities are the same in all the periods
}

// A possibility is an option or an outcome that some of the periods may have.
type possibility struct {
	cost      series.Enclosure // empty where it is never allowed
	prob      float64
	low, high int32 // it leads to one of these cases, or next states
	safe      bool  // it is allowed in all the periods and, if it is an action, they all have it
}

// An encloser evaluates the substages one case at a time, over enclosures.
type encloser struct {
	*Model
	*intervalPeriod
	data   func(series.Series) series.Enclosure
	values []series.Enclosure // by node
	cases  []map[string]int32 // by draw
	key    []byte
}

func (m *Model) enclosePeriod(data func(series.Series) series.Enclosure) *intervalPeriod {
	k := &encloser{
		Model: m, intervalPeriod: &intervalPeriod{layers: make([]intervalLayer, 1+len(m.substages)-m.lastAction)},
		data: data, values: make([]series.Enclosure, len(m.nodes)),
	}
	for l := range k.layers {
		k.layers[l].first, k.cases = []int32{0}, append(k.cases, map[string]int32{})
	}
	for _, s := range m.substages {
		for _, n := range s.inputs {
			k.values[n.id] = data(n.data)
		}
	}
	k.choose(0, true)
	k.size = lo.SumBy(k.layers, func(l intervalLayer) int { return len(l.first) + len(l.edges) })
	return k.intervalPeriod
}

func (k *encloser) of(n *Node) series.Enclosure { return k.values[n.id] }

// or is a node's enclosure, or exactly otherwise for no node.
func (k *encloser) or(n *Node, otherwise float64) series.Enclosure {
	if n == nil {
		return series.Exactly(otherwise)
	}
	return k.values[n.id]
}

// take evaluates a substage for one option.
func (k *encloser) take(s *substage, option series.Enclosure, segment int) {
	k.values[s.Value.id], k.values[s.Segment.id] = option, series.Exactly(float64(segment))
	for _, n := range s.code {
		k.values[n.id] = n.enclose(k.of, k.data)
	}
}

// mostApart is the most options, beyond those that are sure to exist, that are taken one by one.
const mostApart = 1000

// options takes each option that a substage may have. The k-th of a range is the k-th in every period,
// even where the range moves.
func (k *encloser) options(s *substage, visit func(exists bool)) {
	for place, segment := range s.Segments {
		count := k.of(segment.Count)
		for n := 0.0; n < count.High; n++ {
			which := series.Exactly(n)
			if n >= min(count.Low+mostApart, mostOptions) {
				which, n = series.Enclosure{Low: n, High: count.High, Size: count.Size, Rate: count.Rate}, math.Inf(1)
			}
			switch {
			case segment.List == nil:
				k.take(s, series.Add.Enclose(k.of(segment.First), series.Mul.Enclose(which, k.of(segment.Step))), place)
			case which.IsPoint():
				k.take(s, series.Exactly(segment.List.At(int(n))), place)
			default:
				k.take(s, s.Value.bounds, place)
			}
			visit(n < count.Low)
		}
	}
}

// choose goes through the states and the actions from a substage on.
func (k *encloser) choose(index int, exists bool) {
	s, pairs := k.substages[index], &k.layers[0]
	k.options(s, func(sure bool) {
		counts := k.or(s.Weight, 1)
		sure = sure && exists && mustHold(counts)
		switch {
		case !mayHold(counts):
		case s.level < k.lastAction:
			k.choose(index+1, sure)
		default:
			p := k.possibility(index)
			if !p.cost.IsEmpty() {
				p.safe = p.safe && sure
				pairs.edges = append(pairs.edges, p)
			}
		}
		if s.level == k.lastState {
			pairs.first = append(pairs.first, int32(len(pairs.edges)))
		}
	})
}

// possibility describes the option just taken at a substage.
func (k *encloser) possibility(index int) possibility {
	s := k.substages[index]
	allowed, next := k.or(s.allowed, 1), k.or(s.next, 0)
	p := possibility{cost: k.or(s.cost, 0), safe: mustHold(allowed)}
	switch {
	case !mayHold(allowed) || next.IsEmpty() || p.cost.IsEmpty():
		return possibility{cost: series.Nothing()}
	case s.next != nil:
		p.low, p.high = int32(max(next.Low, 0)), int32(min(next.High, float64(k.states-1)))
	default:
		p.low = k.draw(index + 1)
		p.high = p.low
	}
	return p
}

// draw returns the case of a draw for the values so far, which it works out if it is new.
func (k *encloser) draw(index int) int32 {
	s, depth := k.substages[index], index+1-k.lastAction
	k.key = k.key[:0]
	for _, n := range s.carried {
		k.key = appendEnclosure(k.key, k.of(n))
	}
	if c, seen := k.cases[depth][string(k.key)]; seen {
		return c
	}
	l := &k.layers[depth]
	c := int32(len(l.exact))
	k.cases[depth][string(k.key)] = c
	exact := k.outcomes(s, func(prob float64) {
		p := k.possibility(index)
		p.prob = prob
		l.edges = append(l.edges, p)
	})
	edges := l.edges[l.first[c]:]
	sum := lo.SumBy(edges, func(p possibility) float64 { return p.prob })
	for e := range edges {
		edges[e].prob /= sum
	}
	l.first, l.exact = append(l.first, int32(len(l.edges))), append(l.exact, exact && sum > 0)
	return c
}

// outcomes takes each outcome that a draw may have, and reports whether their weights are exact.
func (k *encloser) outcomes(s *substage, visit func(weight float64)) (exact bool) {
	exact = true
	if s.Distribution == nil {
		k.options(s, func(exists bool) {
			if weight := k.or(s.Weight, 1); weight.High > 0 {
				exact = exact && exists && weight.IsPoint()
				visit(weight.High)
			}
		})
		return exact
	}
	params, points := make([]series.Enclosure, len(s.Params)), make([]float64, len(s.Params))
	for p, n := range s.Params {
		params[p], points[p] = k.of(n), k.of(n).Low
		exact = exact && params[p].IsPoint()
	}
	if exact {
		probs, _ := s.Distribution.probs(points, k.cut.depth) // without any, the case is not allowed
		for outcome, prob := range probs {
			if prob > 0 {
				k.take(s, series.Exactly(float64(outcome)), 0)
				visit(prob)
			}
		}
		return true
	}
	most := s.Distribution.most(params, k.cut.depth)
	for outcome := 0.0; outcome <= min(most, mostApart); outcome++ {
		if outcome < mostApart {
			k.take(s, series.Exactly(outcome), 0)
		} else {
			k.take(s, series.Between(outcome, most), 0)
		}
		visit(1)
	}
	return false
}

func appendEnclosure(key []byte, e series.Enclosure) []byte {
	for _, x := range [...]float64{e.Low, e.High, e.Size, e.Rate} {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x))
	}
	return key
}
