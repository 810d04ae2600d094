package sddp

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// A shelf holds elements of one kind for a quick search.
type shelf struct {
	elements []*check.Element
	table    kernel.Table // each one's value less the base, its vector, and 1
	base     float64      // keeps the numbers of a stage program small when the discount is near 1
}

func (s *shelf) add(e *check.Element) {
	if len(s.elements) == 0 && !e.IsCone {
		s.base = e.Value
	}
	s.elements = append(s.elements, e)
	var room [16]float64
	s.table.Append(append(append(append(room[:0], e.Value-s.base), e.Vector...), 1))
}

// A pool is the live elements of one side at a node.
type pool struct {
	wholes, cones shelf
	version       int // changes whenever an element goes or changes its value
}

func (p *pool) add(e *check.Element) {
	if e.IsCone {
		p.cones.add(e)
	} else {
		p.wholes.add(e)
	}
}

func (p *pool) all() []*check.Element { return slices.Concat(p.cones.elements, p.wholes.elements) }

// keep removes the other elements, and takes note of the values as they now are.
func (p *pool) keep(isKept func(*check.Element) bool) {
	elements := p.all()
	for _, s := range []*shelf{&p.wholes, &p.cones} {
		s.elements, s.base = s.elements[:0], 0
		s.table.Reset()
	}
	for _, e := range elements {
		if isKept(e) {
			p.add(e)
		}
	}
	p.version++
}

func everything(*check.Element) bool { return true }

// heightAt is that of a cut above a state.
func heightAt(cut *check.Element, state []float64) float64 {
	return cut.Value + kernel.Dot(cut.Vector, state)
}

// highest is the greatest height of a shelf's cuts above a state, if that is above a floor.
func (s *shelf) highest(state []float64, floor float64) float64 {
	weights := slices.Concat([]float64{1}, state, []float64{s.base - floor})
	for k := range weights {
		weights[k] = -weights[k]
	}
	_, least := s.table.Least(weights, 0)
	return floor - slices.Min(least[:])
}

// best is the highest cut, or the lowest point, of a node without a state. It may be nil.
func (p *pool) best() (best *check.Element) {
	for _, e := range p.wholes.elements {
		if best == nil || improves(e.Side, e.Value, best.Value, 0) {
			best = e
		}
	}
	return best
}

// improves reports whether a bound of a side is tighter than another, by more than a margin and than rounding.
func improves(side check.Side, value, than, margin float64) bool {
	gain := value - than
	if side == check.Points {
		gain = -gain
	}
	return gain > margin+check.Rounding*math.Abs(value)
}
