package check

import (
	"cmp"
	"errors"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A Policy is the evidence of one side about a stochastic program, as it stood when it was checked.
type Policy struct {
	Derivations []*Derivation // each of another element, with all that they use
	Values      []float64
	Start       *Element // at the first node

	// Of an unbounded program: a ray from no state at all, or nil, and other derivations under which some rays grow.
	Spur    *Element
	Growing []*Derivation
}

func (p *Policy) stored(graph *problem.Stochastic) *result.StoredPolicy {
	s, place, nodes := &result.StoredPolicy{}, make(map[*Element]int, len(p.Derivations)), map[int]int{}
	for k, d := range p.Derivations {
		place[d.of] = k
	}
	steps := func(d *Derivation) result.StoredSteps {
		kept := result.StoredSteps{Lift: d.isLift, Steps: d.steps, Refs: make([]int32, len(d.refs))}
		for k, ref := range d.refs {
			kept.Refs[k] = int32(place[ref])
		}
		return kept
	}
	for k, d := range p.Derivations {
		e := d.of
		if _, isKnown := nodes[e.Node]; !isKnown {
			nodes[e.Node], s.Nodes = len(s.Nodes), append(s.Nodes, graph.Nodes[e.Node].Name)
		}
		s.Elements = append(s.Elements, result.StoredElement{Node: nodes[e.Node], Cone: e.IsCone, Vector: e.Vector, Value: p.Values[k], StoredSteps: steps(d)})
	}
	if s.Start = place[p.Start]; p.Spur != nil {
		s.Spur = new(place[p.Spur])
	}
	for _, d := range p.Growing {
		s.Growing = append(s.Growing, result.StoredGrowing{Of: place[d.of], StoredSteps: steps(d)})
	}
	return s
}

// OpenPolicy checks each derivation of a stored side, which may be nil. It returns the elements that hold with all that they
// use, and the first fault that it has met. A node is known by its name, so some may hold for a model that has changed.
func OpenPolicy(graph *problem.Stochastic, side Side, s *result.StoredPolicy, threads int) (*Policy, error) {
	if s == nil {
		return &Policy{}, errors.New("the certificate has no evidence for it")
	}
	o := opener{stored: s, elements: make([]*Element, len(s.Elements)), faults: make([]error, len(s.Elements))}
	o.place(graph, side)
	derivers := make([]*Deriver, max(threads, 1))
	for k := range derivers {
		derivers[k] = NewDeriver(graph)
	}
	for k, e := range o.elements { // a feasibility cut comes after those that it uses
		if e != nil && e.isFeasibilityCut() {
			o.derive(derivers[0], k)
		}
	}
	parallel.For(threads, len(o.elements), 16, func(thread, from, to int) {
		for k := from; k < to; k++ {
			if e := o.elements[k]; e != nil && !e.isFeasibilityCut() {
				o.derive(derivers[thread], k)
			}
		}
	})
	p := o.policy()
	for _, growing := range s.Growing {
		d, err := (*Derivation)(nil), errMisfit
		if e := o.at(growing.Of); e != nil && e.IsCone && side == Points {
			d, err = derivers[0].replay(e, growing.Lift, growing.Steps, o.refs(growing.Refs))
		}
		p.Growing, o.faults = append(p.Growing, d), append(o.faults, err)
	}
	return p, cmp.Or(o.faults...)
}

type opener struct {
	stored   *result.StoredPolicy
	elements []*Element // nil where one has no place in the model
	faults   []error
}

func (o *opener) place(graph *problem.Stochastic, side Side) {
	nodes := map[string]int{}
	for k, node := range graph.Nodes {
		nodes[node.Name] = k
	}
	for k, e := range o.stored.Elements {
		if o.faults[k] = errors.New("it is for other periods or states than the model has"); e.Node < 0 || e.Node >= len(o.stored.Nodes) {
			continue
		}
		if node, exists := nodes[o.stored.Nodes[e.Node]]; exists && len(e.Vector) == graph.Nodes[node].States {
			o.elements[k] = &Element{Side: side, IsCone: e.Cone, Node: node, Vector: append([]float64{}, e.Vector...), Value: e.Value}
		}
	}
}

func (o *opener) at(k int) *Element {
	if k < 0 || k >= len(o.elements) {
		return nil
	}
	return o.elements[k]
}

func (o *opener) refs(places []int32) []*Element {
	refs := make([]*Element, len(places))
	for k, place := range places {
		refs[k] = o.at(int(place))
	}
	return refs
}

func (o *opener) derive(d *Deriver, k int) {
	e, stored := o.elements[k], &o.stored.Elements[k]
	if e.derivation, o.faults[k] = d.replay(e, stored.Lift, stored.Steps, o.refs(stored.Refs)); e.derivation != nil && e.isFeasibilityCut() {
		e.Value = e.derivation.constant
	}
}

func (o *opener) policy() *Policy {
	isLost := func(e *Element) bool { return e == nil || e.derivation == nil }
	for hasLost := true; hasLost; {
		hasLost = false
		for _, e := range o.elements {
			if !isLost(e) && slices.ContainsFunc(e.derivation.refs, isLost) {
				e.derivation, hasLost = nil, true
			}
		}
	}
	p := &Policy{}
	for k, e := range o.elements {
		if isLost(e) {
			o.elements[k] = nil
		} else {
			p.Derivations, p.Values = append(p.Derivations, e.derivation), append(p.Values, e.Value)
		}
	}
	if p.Start = o.at(o.stored.Start); o.stored.Spur != nil {
		p.Spur = o.at(*o.stored.Spur)
	}
	return p
}
