package check

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// Infeasible proves a stochastic program so, by a feasibility cut at the first node that leaves nothing.
func (s *System) Infeasible(start *Element) (*Proof, error) {
	proof, err := s.proof(start)
	if err != nil || !start.isFeasibilityCut() || !(start.derivation.constant > start.derivation.Margin()) {
		return nil, cmp.Or(err, errors.New("its feasibility cuts leave a way"))
	}
	d, periods := NewDeriver(s.graph), map[*Element]int{}
	d.witness = &witness{rows: map[int32]bool{}, bounds: map[int32]bool{}}
	for _, cut := range NewSystem(s.graph, []*Element{start}).derivations {
		if _, err := d.replay(cut.of, cut.isLift, cut.steps, cut.refs); err != nil {
			return nil, err
		}
		for _, ref := range cut.refs {
			later := periods[ref]
			if s.graph.Nodes[cut.of.Node].EndsPeriod && !cut.isLift {
				later++
			}
			periods[cut.of] = max(periods[cut.of], later)
		}
	}
	conflict := &proof.Conflict
	conflict.Period.Number = 1 + periods[start]
	for _, c := range slices.Sorted(maps.Keys(d.witness.rows)) {
		conflict.Rows = append(conflict.Rows, s.graph.Constraints[c].Name)
	}
	for _, v := range slices.Sorted(maps.Keys(d.witness.bounds)) {
		conflict.Bounds = append(conflict.Bounds, s.graph.Variables[v].Name)
	}
	conflict.Rows = slices.Compact(conflict.Rows)
	return proof, nil
}

// A witness notes the constraints, and the variables' bounds, that steps rest on. It may be nil.
type witness struct{ rows, bounds map[int32]bool }

func (w *witness) row(c int32) {
	if w != nil {
		w.rows[c] = true
	}
}

func (w *witness) bound(v int32) {
	if w != nil {
		w.bounds[v] = true
	}
}

func (w *witness) crossing(n *problem.Node, o *problem.Outcome) {
	for j, v := range n.Columns {
		if o.Lower[j] > o.Upper[j] {
			w.bound(v)
		}
	}
	for i, c := range n.Rows {
		if o.RowLower[i] > o.RowUpper[i] {
			w.row(c)
		}
	}
}

// Unbounded proves a stochastic program so. A point at the first node is a feasible policy. To it can be added any multiple
// of a spur, a ray from no state at all, which may be nil. Either the spur gains, or one of the two reaches rays that gain without
// limit by growing for long enough before they end as the system has them.
func (s *System) Unbounded(start, spur *Element, growing []*Derivation) (*Proof, error) {
	proof, err := s.proof(start)
	if err != nil || start.Side != Points || start.IsCone {
		return nil, cmp.Or(err, errMisfit)
	}
	safe, err := s.safeValues()
	if err != nil {
		return nil, err
	}
	proof.Policy.Spur, proof.Policy.Growing = spur, growing
	sources := []*Element{start}
	if at, isKnown := s.place[spur]; isKnown && spur.IsCone && s.length(spur) == 0 {
		if sources = append(sources, spur); safe[at] < 0 {
			proof.Moving = s.moving(NewSystem(s.graph, []*Element{spur}).derivations)
			return proof, nil
		}
	}
	if !s.reaches(sources, growing) || !s.outgrows(growing, safe) {
		return nil, errors.New("no ray that the policy can follow gains without limit")
	}
	proof.Moving = s.moving(growing)
	return proof, nil
}

// length is that of an element's vector, in the data's units.
func (s *System) length(e *Element) (length float64) {
	for k, x := range e.Vector {
		length = max(length, math.Abs(x)/s.graph.Units.Quantity[s.graph.Nodes[e.Node].Columns[k]])
	}
	return length
}

// reaches reports whether some elements lead to one of the growing rays, by weights that are more than rounding.
func (s *System) reaches(due []*Element, growing []*Derivation) bool {
	const faint = 1e-9
	scale := func(e *Element) float64 {
		if !e.IsCone {
			return 1
		}
		return cmp.Or(s.length(e), 1)
	}
	isReached := map[*Element]bool{}
	for ; len(due) > 0; due = due[1:] {
		d := s.derivations[s.place[due[0]]]
		for k, ref := range d.refs {
			if !isReached[ref] && d.weights[k]*scale(ref) > faint*scale(d.of) {
				isReached[ref], due = true, append(due, ref)
			}
		}
	}
	return slices.ContainsFunc(growing, func(d *Derivation) bool { return isReached[d.of] && s.length(d.of) > 0 })
}

// outgrows reports whether following the growing derivations for ever longer takes their rays' values, which it changes,
// to -Inf. It does if a period more gains for each, and if some h > 0 has Wh ≥ h among them. Half steps damp any cycle.
func (s *System) outgrows(growing []*Derivation, values []float64) bool {
	const mostPeriods = 20_000
	h, index := make([]float64, len(values)), make([][]int32, len(growing))
	for g, d := range growing {
		for _, ref := range append(slices.Clip(d.refs), d.of) {
			at, isKnown := s.place[ref]
			if !isKnown || !ref.IsCone || ref.Side != Points {
				return false
			}
			index[g] = append(index[g], at)
		}
		if index[g] = index[g][:len(d.refs)]; h[s.place[d.of]] > 0 {
			return false
		}
		h[s.place[d.of]] = 1
	}
	for range mostPeriods {
		nextValues, nextH, holds := slices.Clone(values), slices.Clone(h), true
		for g, d := range growing {
			at, grown := s.place[d.of], 0.0
			for e, k := range index[g] {
				grown += d.weights[e] * h[k]
			}
			loss := s.shortfall(d, values[at], values, index[g], d.weights)
			holds = holds && loss < 0 && h[at] > 0 && grown >= (1-Rounding)*h[at] && grown < inf
			nextValues[at], nextH[at] = values[at]+loss/2, (h[at]+grown)/2
		}
		if values, h = nextValues, nextH; holds {
			return true
		}
	}
	return false
}

// moving names the variables that some rays' plans change.
func (s *System) moving(rays []*Derivation) (names []string) {
	moves := map[int32]bool{}
	for _, d := range rays {
		columns := s.graph.Nodes[d.of.Node].Columns
		_ = eachStep(d.steps, len(columns), d.refs, func(_ int, plan []float64, _ []Use) error { // they have been checked
			for j, x := range plan {
				if x != 0 && !s.graph.Variables[columns[j]].IsHidden {
					moves[columns[j]] = true
				}
			}
			return nil
		})
	}
	for _, v := range slices.Sorted(maps.Keys(moves)) {
		names = append(names, s.graph.Variables[v].Name)
	}
	return names
}
