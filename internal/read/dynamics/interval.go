package dynamics

import (
	"encoding/binary"
	"math"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A sketch stands for many periods at once: it is a period built from enclosures of their data.
// It has the pairs of each state and then, for each draw, the outcomes of each case.
type sketch struct {
	layers []sketchLayer
	size   int
}

type sketchLayer struct {
	first []int32
	edges []possibility
	exact []bool // by case of a draw: its outcomes and their chances are the same in all the periods
}

// A possibility is an option or an outcome that some of the periods may have.
type possibility struct {
	cost      series.Enclosure // empty where it is never allowed
	chance    float64
	low, high int32 // it leads to one of these cases, or next states
	safe      bool  // it is allowed in all the periods and, if it is an action, they all have it
}

// A sketcher evaluates the stages one case at a time, over enclosures.
type sketcher struct {
	*Model
	*sketch
	data   func(series.Series) series.Enclosure
	values []series.Enclosure // by node
	cases  []map[string]int32 // by draw
	key    []byte
}

func (m *Model) newSketch(data func(series.Series) series.Enclosure) *sketch {
	k := &sketcher{
		Model: m, sketch: &sketch{layers: make([]sketchLayer, 1+len(m.stages)-m.lastAction)},
		data: data, values: make([]series.Enclosure, len(m.nodes)),
	}
	for l := range k.layers {
		k.layers[l].first, k.cases = []int32{0}, append(k.cases, map[string]int32{})
	}
	for _, s := range m.stages {
		for _, n := range s.inputs {
			k.values[n.id] = data(n.data)
		}
	}
	k.choose(0, true)
	for _, l := range k.layers {
		k.size += len(l.first) + len(l.edges)
	}
	return k.sketch
}

func (k *sketcher) of(n *Node) series.Enclosure { return k.values[n.id] }

// or is a node's enclosure, or exactly otherwise for no node.
func (k *sketcher) or(n *Node, otherwise float64) series.Enclosure {
	if n == nil {
		return series.Exactly(otherwise)
	}
	return k.values[n.id]
}

// take evaluates a stage for one option.
func (k *sketcher) take(s *stage, option series.Enclosure, segment int) {
	k.values[s.Value.id], k.values[s.Segment.id] = option, series.Exactly(float64(segment))
	for _, n := range s.code {
		k.values[n.id] = n.enclose(k.of, k.data)
	}
}

// mostApart is the most options, beyond those that are sure to exist, that are taken one by one.
const mostApart = 1000

// options takes each option that a stage may have. The k-th of a range is the k-th in every period,
// even where the range moves.
func (k *sketcher) options(s *stage, visit func(exists bool)) {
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

// choose goes through the states and the actions from a stage on.
func (k *sketcher) choose(index int, exists bool) {
	s, pairs := k.stages[index], &k.layers[0]
	k.options(s, func(sure bool) {
		counts := k.or(s.Weight, 1)
		switch sure = sure && exists && mustHold(counts); {
		case !mayHold(counts):
		case s.level < k.lastAction:
			k.choose(index+1, sure)
		default:
			if p := k.possibility(index); !p.cost.IsEmpty() {
				p.safe = p.safe && sure
				pairs.edges = append(pairs.edges, p)
			}
		}
		if s.level == k.lastState {
			pairs.first = append(pairs.first, int32(len(pairs.edges)))
		}
	})
}

// possibility describes the option just taken at a stage.
func (k *sketcher) possibility(index int) possibility {
	s := k.stages[index]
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
func (k *sketcher) draw(index int) int32 {
	s, depth := k.stages[index], index+1-k.lastAction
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
	exact := k.outcomes(s, func(chance float64) {
		p := k.possibility(index)
		p.chance = chance
		l.edges = append(l.edges, p)
	})
	edges, sum := l.edges[l.first[c]:], 0.0
	for _, p := range edges {
		sum += p.chance
	}
	for e := range edges {
		edges[e].chance /= sum
	}
	l.first, l.exact = append(l.first, int32(len(l.edges))), append(l.exact, exact && sum > 0)
	return c
}

// outcomes takes each outcome that a draw may have, and reports whether their weights are exact.
func (k *sketcher) outcomes(s *stage, visit func(weight float64)) (exact bool) {
	exact = true
	if s.Law == nil {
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
		chances, _ := s.Law.chances(points) // without any, the case is not allowed
		for outcome, chance := range chances {
			if chance > 0 {
				k.take(s, series.Exactly(float64(outcome)), 0)
				visit(chance)
			}
		}
		return true
	}
	most := s.Law.most(params)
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
