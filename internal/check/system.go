package check

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/recursion"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A System is the equations v = c + Wv of some elements of one side, and of all that they use.
type System struct {
	graph       *problem.Stochastic
	derivations []*Derivation // the latest nodes first, which suits Gauss-Seidel
	place       map[*Element]int32
	equations   *recursion.System
}

// NewSystem takes the derivations that the elements have now. Every element that they reach must have one.
func NewSystem(graph *problem.Stochastic, elements []*Element) *System {
	s := &System{graph: graph, place: make(map[*Element]int32, len(elements))}
	entries := 0
	var visit func(e *Element)
	visit = func(e *Element) {
		if _, isKnown := s.place[e]; isKnown {
			return
		}
		s.place[e] = 0
		for _, ref := range e.derivation.refs {
			visit(ref)
		}
		s.derivations, entries = append(s.derivations, e.derivation), entries+len(e.derivation.refs)
	}
	for _, e := range elements {
		visit(e)
	}
	rank := func(d *Derivation) int {
		switch {
		case d.of.isFeasibilityCut():
			return math.MinInt // they stay in the order in which they use each other
		case d.isLift:
			return 1 - 2*d.of.Node
		}
		return -2 * d.of.Node
	}
	slices.SortStableFunc(s.derivations, func(a, b *Derivation) int { return cmp.Compare(rank(a), rank(b)) })
	for k, d := range s.derivations {
		s.place[d.of] = int32(k)
	}
	var w sparse.Matrix
	w.Reset(len(s.derivations), entries)
	for _, d := range s.derivations {
		for k, ref := range d.refs {
			if d.weights[k] > 0 {
				w.Add(s.place[ref], d.weights[k])
			}
		}
		w.End()
	}
	s.equations = recursion.New(w)
	return s
}

// Derivations lists them all. The caller must not change the list.
func (s *System) Derivations() []*Derivation { return s.derivations }

// Diverging lists each set of elements that use each other with weights that do not fade.
func (s *System) Diverging() (sets [][]*Derivation) {
	for _, members := range s.equations.Components {
		if !s.equations.Converges(members) {
			var set []*Derivation
			for _, k := range members {
				set = append(set, s.derivations[k])
			}
			sets = append(sets, set)
		}
	}
	return sets
}

func (s *System) values() []float64 {
	values := make([]float64, len(s.derivations))
	for k, d := range s.derivations {
		values[k] = d.of.Value
	}
	return values
}

// Settle gives the elements the values that solve the equations.
func (s *System) Settle() {
	values, constants := s.values(), make([]float64, len(s.derivations))
	for k, d := range s.derivations {
		constants[k] = d.constant
	}
	s.equations.Solve(values, constants, 1, Rounding/4)
	for k, d := range s.derivations {
		d.of.Value = values[k]
	}
}

// SettleAmong is like Settle, but takes the values of all other elements as they stand.
func SettleAmong(elements []*Element) {
	place := make(map[*Element]int32, len(elements))
	for k, e := range elements {
		place[e] = int32(k)
	}
	var w sparse.Matrix
	values, constants := make([]float64, len(elements)), make([]float64, len(elements))
	for k, e := range elements {
		d := e.derivation
		values[k], constants[k] = e.Value, d.constant
		for at, ref := range d.refs {
			if other, isAmong := place[ref]; isAmong {
				w.Add(other, d.weights[at])
			} else {
				constants[k] += d.weights[at] * ref.Value
			}
		}
		w.End()
	}
	recursion.New(w).Solve(values, constants, 1, Rounding)
	for k, e := range elements {
		e.Value = values[k]
	}
}

// Occupancy is how much each element's constant adds to the value of one of them, to within a few percent.
func (s *System) Occupancy(start *Element) []float64 {
	flow, source := make([]float64, len(s.derivations)), make([]float64, len(s.derivations))
	source[s.place[start]] = 1
	recursion.New(s.equations.Transpose(len(flow))).Solve(flow, source, 1, 1e-3*(1-s.graph.Discount)+1e-9)
	return flow
}

// shortfall is how far an element's value may be from what a derivation gives it, on the side that the claim favours.
func (s *System) shortfall(d *Derivation, value float64, values []float64, index []int32, weights []float64) float64 {
	total, size := twofold.Of(d.constant).Add(-value), d.size
	for e, k := range index {
		total, size = total.AddProduct(weights[e], values[k]), size+weights[e]*math.Abs(values[k])
	}
	return d.of.Side.sign()*total.Float() + Rounding*size + d.charge
}

// sign is 1 for the side of upper bounds.
func (side Side) sign() float64 { return 2*float64(side) - 1 }

// safeValues bounds the solution from the elements' values. If their shortfalls are at most e > 0, then any w ≥ e + Ww
// shows both that the powers of W fade and that the values are short by at most w.
func (s *System) safeValues() ([]float64, error) {
	const least, room = 1e-100, 1e-9
	values, short, w := s.values(), make([]float64, len(s.derivations)), make([]float64, len(s.derivations))
	for k, d := range s.derivations {
		index, weights := s.equations.Vector(k)
		short[k] = 1.25 * max(s.shortfall(d, values[k], values, index, weights), Rounding*math.Abs(values[k])/8, least)
	}
	s.equations.Solve(w, short, 1+room, room/8)
	for k, d := range s.derivations {
		if !(w[k] > 0 && w[k] < inf && w[k] >= short[k]/1.25+(1+room/1000)*s.equations.Dot(k, w)) {
			return nil, errors.New("its weights do not fade, at " + s.graph.Nodes[d.of.Node].Name)
		}
		values[k] += d.of.Side.sign() * w[k]
	}
	return values, nil
}

func (s *System) proof(start *Element) (*Proof, error) {
	if _, isKnown := s.place[start]; !isKnown || start.Node != 0 {
		return nil, errors.New("nothing is derived for the start")
	}
	return &Proof{Evidence: Evidence{Policy: &Policy{Derivations: s.derivations, Values: s.values(), Start: start}, graph: s.graph}, value: math.NaN()}, nil
}

// Bound proves the bound of an element at the first node.
func (s *System) Bound(start *Element) (*Proof, error) {
	proof, err := s.proof(start)
	if err != nil || start.IsCone {
		return nil, cmp.Or(err, errMisfit)
	}
	safe, err := s.safeValues()
	if err != nil {
		return nil, err
	}
	if proof.bound, proof.size = safe[s.place[start]], start.derivation.size; start.Side == Points {
		proof.value = start.Value
	}
	return proof, nil
}
