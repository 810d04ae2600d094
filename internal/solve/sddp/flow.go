package sddp

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// The first cuts must already be closed: each is derived from the others. That takes prices for all outcomes, and slopes, under
// which every reduced cost has a sign that its variable's bounds allow. One LP finds them. It is the dual of the flow LP, in which
// all histories that reach a cell share their mean state. A cell is a node or, if that is too coarse, a node with the last outcome.

// A kind is the outcomes of a node that need the same prices: they differ only in finite bounds.
type kind struct {
	outcomes    []int
	probability float64
}

func kindsOf(node *problem.Node) (kinds []kind) {
	at := map[string]int{}
	for k, o := range node.Outcomes {
		key := fmt.Appendf(nil, "%d %p %p ", o.Next, o.Values, o.Cost)
		for _, bounds := range [][]float64{o.Lower, o.Upper, o.RowLower, o.RowUpper} {
			for _, bound := range bounds {
				key = append(key, byte(math.Float64bits(problem.Recession(bound))>>56))
			}
		}
		if _, isKnown := at[string(key)]; !isKnown {
			at[string(key)], kinds = len(kinds), append(kinds, kind{})
		}
		same := &kinds[at[string(key)]]
		same.outcomes, same.probability = append(same.outcomes, k), same.probability+o.Probability
	}
	return kinds
}

// A cell is a node, and perhaps the node and the kind of outcome that led to it.
type cell struct{ node, from, kind int }

// A flow is that LP. Its columns are, for each cell, the slopes and then the prices of each kind.
type flow struct {
	problem.Finite
	graph   *problem.Stochastic
	kinds   [][]kind
	isFine  bool
	cells   []cell
	columns map[cell]int // the first of each
	rows    map[cell]int // the first of each, which are for its states
}

// mostFine bounds the columns of a flow whose cells know the last outcome.
const mostFine = 200_000

func (f *flow) after(c cell, k int) cell {
	next := f.graph.Nodes[c.node].Outcomes[f.kinds[c.node][k].outcomes[0]].Next
	if f.isFine {
		return cell{next, c.node, k}
	}
	return cell{node: next}
}

// build reports whether the LP is small enough.
func (f *flow) build() bool {
	f.Finite, f.cells, f.columns, f.rows = problem.Finite{}, nil, map[cell]int{}, map[cell]int{}
	f.addColumns(cell{from: -1})
	for node := 1; node < len(f.graph.Nodes) && !f.isFine; node++ { // the mean data have some that only chance leads to
		f.addColumns(cell{node: node})
	}
	for at := 0; at < len(f.cells); at++ {
		for k := range f.kinds[f.cells[at].node] {
			f.addColumns(f.after(f.cells[at], k))
		}
		if f.isFine && f.Cols.Len() > mostFine {
			return false
		}
	}
	for _, c := range f.cells {
		f.addRows(c)
	}
	return true
}

// signs is the range of a multiplier, or of a reduced cost, for some bounds: it can be above 0 only if there is a lower one.
func signs(lower, upper float64) (least, most float64) {
	if !math.IsInf(upper, 0) {
		least = math.Inf(-1)
	}
	if !math.IsInf(lower, 0) {
		most = math.Inf(1)
	}
	return least, most
}

func (f *flow) addColumns(c cell) {
	if _, isKnown := f.columns[c]; isKnown || c.node == problem.End {
		return
	}
	f.columns[c], f.cells = f.Cols.Len(), append(f.cells, c)
	node := &f.graph.Nodes[c.node]
	for k := range node.States {
		reach := problem.Recession(node.Upper[k] - node.Lower[k]) // a bounded state needs no slope
		f.Cols.Add(problem.Entry{Lower: -math.Abs(reach), Upper: math.Abs(reach)})
	}
	for _, same := range f.kinds[c.node] {
		for i, o := 0, &node.Outcomes[same.outcomes[0]]; i < len(node.Rows); i++ {
			least, most := signs(o.RowLower[i], o.RowUpper[i])
			f.Cols.Add(problem.Entry{Lower: least, Upper: most})
		}
	}
}

// A reducedCost is a constant plus multiples of the flow's columns.
type reducedCost struct {
	constant float64
	terms    map[int]float64
}

func (r *reducedCost) add(column int, factor float64) {
	if r.terms == nil {
		r.terms = map[int]float64{}
	}
	r.terms[column] += factor
}

func (f *flow) addRows(c cell) {
	node := &f.graph.Nodes[c.node]
	states := make([]reducedCost, node.States)
	for k, same := range f.kinds[c.node] {
		o, own := &node.Outcomes[same.outcomes[0]], make([]reducedCost, len(node.Columns))
		add := func(j int32, column int, factor float64) {
			if int(j) < node.States {
				states[j].add(column, same.probability*factor)
			} else {
				own[j].add(column, factor)
			}
		}
		for i := range node.Rows {
			for e := node.Pattern.Start[i]; e < node.Pattern.Start[i+1]; e++ {
				add(node.Pattern.Index[e], f.columns[c]+node.States+k*len(node.Rows)+i, -o.Values[e])
			}
		}
		for s, j := range node.Out {
			add(j, f.columns[f.after(c, k)]+s, f.graph.DiscountAfter(node.Stage))
		}
		for j, cost := range o.Cost {
			if own[j].constant = cost; j < node.States {
				states[j].constant += same.probability * cost
			} else if math.IsInf(o.Upper[j]-o.Lower[j], 0) {
				f.addRow(&own[j], o.Lower[j], o.Upper[j])
			}
		}
	}
	f.rows[c] = f.Rows.Len()
	for s := range states {
		states[s].add(f.columns[c]+s, -1)
		f.addRow(&states[s], node.Lower[s], node.Upper[s])
	}
}

func (f *flow) addRow(r *reducedCost, lower, upper float64) {
	for _, column := range slices.Sorted(maps.Keys(r.terms)) {
		if r.terms[column] != 0 {
			f.Matrix.Add(int32(column), r.terms[column])
		}
	}
	f.Matrix.End()
	least, most := signs(lower, upper)
	f.Rows.Add(problem.Entry{Lower: least - r.constant, Upper: most - r.constant})
}

// findCuts gives every node a cut, if it can. If there are no such prices it returns the states in which the flow is unbounded.
func (m *method) findCuts(ctx context.Context) (directions []stop, err error) {
	f := &flow{graph: m.graph}
	for k := range m.graph.Nodes {
		f.kinds = append(f.kinds, kindsOf(&m.graph.Nodes[k]))
	}
	for _, f.isFine = range []bool{false, true} {
		if !f.build() {
			break
		}
		sol, err := refine.Undiscounted(&f.Finite).Solve(ctx, refine.Options{})
		switch {
		case err != nil:
			return nil, err
		case sol.Status == simplex.Optimal && m.addCuts(f, sol.X):
			return nil, nil
		case sol.Status == simplex.Infeasible:
			directions = append(directions, m.directionsOf(f, sol.Conflict)...)
		}
	}
	return directions, nil
}

func (m *method) addCuts(f *flow, x []float64) bool {
	cuts, deriver := map[cell]*check.Element{}, m.workers[0].deriver
	for _, c := range f.cells {
		cuts[c] = &check.Element{Side: check.Cuts, Node: c.node, Vector: append([]float64{}, x[f.columns[c]:][:m.graph.Nodes[c.node].States]...)}
	}
	var derivations []*check.Derivation
	for _, c := range f.cells {
		node := &m.graph.Nodes[c.node]
		deriver.Begin(cuts[c], false)
		for k, same := range f.kinds[c.node] {
			var uses []check.Use
			if next := cuts[f.after(c, k)]; next != nil {
				uses = []check.Use{{Element: next, Weight: m.graph.DiscountAfter(node.Stage)}}
			}
			for _, outcome := range same.outcomes {
				_ = deriver.Add(outcome, x[f.columns[c]+node.States+k*len(node.Rows):][:len(node.Rows)], uses) // End fails if this has
			}
		}
		d, err := deriver.End()
		if err != nil {
			return false
		}
		derivations = append(derivations, d)
	}
	for _, d := range derivations {
		m.add(d)
	}
	m.settle(check.Cuts)
	return true
}

func (m *method) directionsOf(f *flow, conflict []float64) (directions []stop) {
	for _, c := range f.cells {
		way, length := slices.Clone(conflict[f.rows[c]:][:m.graph.Nodes[c.node].States]), 0.0
		for k, x := range way {
			length = max(length, math.Abs(x)/m.quantity(c.node, k))
		}
		for k := range way {
			way[k] /= length
		}
		if length > 0 {
			directions = append(directions, stop{c.node, way})
		}
	}
	return directions
}
