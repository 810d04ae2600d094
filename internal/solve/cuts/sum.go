package cuts

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A base is a sum of rows.
type base struct{ weights, terms problem.Vector }

// A tally adds up sparse vectors.
type tally struct {
	value, size []float64
	listed      []int32
	visits      int
}

func newTally(n int) tally { return tally{value: make([]float64, n), size: make([]float64, n)} }

// cancelled is the share of its parts below which a sum is rounding.
const cancelled = 2e-14

func (t *tally) add(terms *problem.Vector, factor float64) {
	t.visits += len(terms.Index)
	for e, j := range terms.Index {
		if part := factor * terms.Value[e]; part != 0 {
			if t.size[j] == 0 {
				t.listed = append(t.listed, j)
			}
			t.value[j], t.size[j] = t.value[j]+part, t.size[j]+math.Abs(part)
		}
	}
}

func (t *tally) at(j int32) float64 {
	if math.Abs(t.value[j]) <= cancelled*t.size[j] {
		return 0
	}
	return t.value[j]
}

// vector is the sum so far.
func (t *tally) vector() problem.Vector {
	v := problem.Vector{Index: make([]int32, 0, len(t.listed)), Value: make([]float64, 0, len(t.listed))}
	t.visits += len(t.listed)
	for _, j := range t.listed {
		if x := t.at(j); x != 0 {
			v.Add(j, x)
		}
	}
	return v
}

func (t *tally) clear() {
	for _, j := range t.listed {
		t.value[j], t.size[j] = 0, 0
	}
	t.listed = t.listed[:0]
}

// substituted is a base in which the links that choose gives, and which may be nil, stand for their continuous columns.
func (w *worker) substituted(b base, choose func(j int32, coef float64) *link) base {
	weights := problem.Vector{Index: slices.Clip(b.weights.Index), Value: slices.Clip(b.weights.Value)}
	defer w.work.clear()
	for e, j := range b.terms.Index {
		if l := choose(j, b.terms.Value[e]); l != nil && l.coef != 0 {
			weights.Add(l.row, -b.terms.Value[e]/l.coef)
			w.work.add(&w.Program.Rows[l.row].Terms, -b.terms.Value[e]/l.coef)
		}
	}
	if len(weights.Index) == len(b.weights.Index) {
		return b
	}
	w.work.add(&b.terms, 1)
	return base{weights, w.work.vector()}
}

// widestRange is the most that a cut's largest coefficient may be beside its smallest.
const widestRange = 1e7

// offer completes a cut from its proof. In each case the prices add the rows up to some sum. Measured from the bound that
// sideOf gives a column, its largest coefficient in any of those holds in all.
func (w *worker) offer(proof *problem.Case, sideOf func(j int32) float64, efficacy float64) {
	var sums []problem.Vector
	var splits []*problem.Vector
	for c := proof; ; c = c.Above {
		leaf := c
		if c.IsSplit {
			leaf, splits = c.Below, append(splits, c.Sum)
		}
		for e, i := range leaf.Prices.Index {
			if i < 0 {
				w.work.add(splits[-1-i], leaf.Prices.Value[e])
			} else {
				w.work.add(&w.Program.Rows[i].Terms, leaf.Prices.Value[e])
			}
		}
		sums = append(sums, w.work.vector())
		if w.work.clear(); !c.IsSplit {
			break
		}
	}
	terms := w.envelope(sums, sideOf)
	if len(terms.Index) > 0 && (w.Wants == nil || w.Wants(&terms)) {
		w.found = append(w.found, Found{Cut: problem.Cut{Terms: terms, Proof: proof}, efficacy: efficacy})
	}
}

func (w *worker) envelope(sums []problem.Vector, sideOf func(j int32) float64) (terms problem.Vector) {
	t := &w.work // its sizes count the sums that have a column
	defer t.clear()
	for _, sum := range sums {
		for e, j := range sum.Index {
			if t.size[j] == 0 {
				t.listed, t.value[j] = append(t.listed, j), math.Inf(-1)
			}
			t.value[j], t.size[j] = max(t.value[j], sideOf(j)*sum.Value[e]), t.size[j]+1
		}
	}
	largest := 0.0
	for _, j := range t.listed {
		if int(t.size[j]) < len(sums) {
			t.value[j] = max(t.value[j], 0)
		}
		largest = max(largest, math.Abs(t.value[j]))
	}
	for _, j := range t.listed { // the checker charges what is left out at the column's other bound
		if math.Abs(t.value[j]) > largest/widestRange && !w.columns[j].isFixed {
			terms.Add(j, sideOf(j)*t.value[j])
		}
	}
	return terms
}
