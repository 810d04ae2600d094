package staging

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// units spreads the right sides, the bounds and the costs through the rows, to whatever has none of its own.
func (g *Graph) units() problem.Units {
	lp := g.sketch()
	byRow, byColumn := &lp.Matrix, new(lp.Matrix.Transpose(len(g.Variables)))
	times, over := func(x, a float64) float64 { return x * a }, func(x, a float64) float64 { return x / a }
	u := problem.Units{Quantity: make([]float64, len(g.Variables)), Worth: lp.Cols.Cost, Size: lp.Rows.Upper, Price: make([]float64, len(g.Constraints))}
	fill(u.Quantity, byColumn, u.Size, over, median)
	for v, bound := range lp.Cols.Upper {
		u.Quantity[v] = min(cmp.Or(u.Quantity[v], bound), cmp.Or(bound, u.Quantity[v]))
	}
	for fill(u.Size, byRow, u.Quantity, times, median) && fill(u.Quantity, byColumn, u.Size, over, median) {
		continue
	}
	for fill(u.Price, byRow, u.Worth, over, slices.Max) && fill(u.Worth, byColumn, u.Price, times, slices.Max) {
		continue
	}
	var terms []float64
	for v := range u.Quantity {
		if u.Quantity[v] = cmp.Or(u.Quantity[v], 1); u.Worth[v] > 0 {
			terms = append(terms, u.Quantity[v]*u.Worth[v])
		}
	}
	u.Money = cmp.Or(median(terms), 1)
	for v := range u.Worth {
		u.Worth[v] = cmp.Or(u.Worth[v], u.Money/u.Quantity[v])
	}
	for c := range u.Size {
		index, entries := byRow.Vector(c)
		for e, v := range index {
			u.Size[c] = max(u.Size[c], entries[e]*u.Quantity[v])
		}
		u.Size[c] = cmp.Or(u.Size[c], 1)
		u.Price[c] = cmp.Or(u.Price[c], u.Money/u.Size[c])
	}
	return u
}

// fill gives each 0 of a list what the others of its vector suggest, and reports whether it has given any.
func fill(list []float64, m *sparse.Matrix, others []float64, convert func(x, entry float64) float64, choose func([]float64) float64) (hasGiven bool) {
	for k := range list {
		var suggested []float64
		index, entries := m.Vector(k)
		for e := 0; e < len(index) && list[k] == 0; e++ {
			if x := convert(others[index[e]], entries[e]); x > 0 && x < math.Inf(1) {
				suggested = append(suggested, x)
			}
		}
		if len(suggested) > 0 {
			list[k], hasGiven = choose(suggested), true
		}
	}
	return hasGiven
}

// median is the lower one, or 0 of nothing.
func median(list []float64) float64 {
	if slices.Sort(list); len(list) == 0 {
		return 0
	}
	return list[(len(list)-1)/2]
}

// sketch has a column for each variable and a row for each constraint, with the largest magnitude that each datum takes.
func (g *Graph) sketch() (lp problem.Finite) {
	cols, rows := len(g.Variables), len(g.Constraints)
	lp.Cols = problem.Axis{Upper: make([]float64, cols), Cost: make([]float64, cols)}
	lp.Rows = problem.Axis{Upper: make([]float64, rows)}
	widen := func(largest []float64, index []int32, below float64, lists ...[]float64) {
		for _, list := range lists {
			for k, x := range list {
				if x = math.Abs(x); x > largest[index[k]] && x < below {
					largest[index[k]] = x
				}
			}
		}
	}
	entries := make([]map[int32]float64, rows)
	for c := range entries {
		entries[c] = map[int32]float64{}
	}
	for _, node := range g.Nodes {
		for k, o := range node.Outcomes {
			widen(lp.Cols.Upper, node.Columns, problem.HugeBound, o.Lower, o.Upper)
			widen(lp.Rows.Upper, node.Rows, problem.HugeBound, o.RowLower, o.RowUpper)
			widen(lp.Cols.Cost, node.Columns, math.Inf(1), o.Cost)
			for i := 0; i < len(node.Rows) && (k == 0 || !problem.IsShared(o.Values, node.Outcomes[k-1].Values)); i++ {
				for e, row := node.Pattern.Start[i], entries[node.Rows[i]]; e < node.Pattern.Start[i+1]; e++ {
					v := node.Columns[node.Pattern.Index[e]]
					row[v] = max(row[v], math.Abs(o.Values[e]))
				}
			}
		}
	}
	for _, row := range entries {
		for _, v := range slices.Sorted(maps.Keys(row)) {
			if row[v] > 0 {
				lp.Matrix.Add(v, row[v])
			}
		}
		lp.Matrix.End()
	}
	return lp
}
