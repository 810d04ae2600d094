package lp

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/refine"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A truncation is the blocks so far. Each has a discount weight, the size of its costs beside the
// first block's, so that late blocks are solved as well as early ones.
type truncation struct {
	refine.Program
	firstColumn, firstRow []int     // by block, and then the totals
	costs                 []float64 // as they were given
	firstCost, level      float64   // the size of the first costs; ln of the last block's weight
}

func newTruncation() *truncation { return &truncation{firstColumn: []int{0}, firstRow: []int{0}} }

func (t *truncation) blocks() int { return len(t.firstColumn) - 1 }

// size counts an empty block too, so that it always grows.
func (t *truncation) size() int {
	return t.blocks() + t.Cols.Len() + t.Rows.Len() + len(t.Matrix.Index)
}

func (t *truncation) add(block Block) error {
	n, largest := t.blocks()+1, 0.0
	for j, column := range block.Columns {
		if !isFinite(column.Cost) || !areBounds(column.Lower, column.Upper) {
			return fmt.Errorf("column %d has the cost %v and the bounds %v and %v", j, column.Cost, column.Lower, column.Upper)
		}
		largest = max(largest, math.Abs(column.Cost))
	}
	if t.firstCost == 0 {
		t.firstCost = largest
	} else if largest > 0 {
		const faintest = -600 // so that a cost in current value cannot overflow
		t.level = max(faintest, min(t.level, math.Log(largest/t.firstCost)))
	}
	for _, column := range block.Columns {
		t.AddCol(column.Lower, column.Upper, column.Cost*math.Exp(-t.level), n, t.level)
		t.costs = append(t.costs, column.Cost)
	}
	t.firstColumn = append(t.firstColumn, t.Cols.Len())
	for i, row := range block.Rows {
		if err := t.addRow(row); err != nil {
			return fmt.Errorf("row %d %w", i, err)
		}
	}
	t.firstRow = append(t.firstRow, t.Rows.Len())
	return nil
}

func (t *truncation) addRow(row Row) error {
	if !areBounds(row.Lower, row.Upper) {
		return fmt.Errorf("has the bounds %v and %v", row.Lower, row.Upper)
	}
	coefs := map[int]float64{}
	for _, term := range row.Terms {
		switch n := term.Block; {
		case n < 1 || n > t.blocks():
			return fmt.Errorf("reads block %d, but may read only the blocks from 1 to its own", n)
		case term.Column < 0 || term.Column >= t.firstColumn[n]-t.firstColumn[n-1]:
			return fmt.Errorf("reads column %d of block %d, which has %d", term.Column, n, t.firstColumn[n]-t.firstColumn[n-1])
		case !isFinite(term.Coef):
			return fmt.Errorf("has the coefficient %v", term.Coef)
		}
		coefs[t.firstColumn[term.Block-1]+term.Column] += term.Coef
	}
	for _, j := range slices.Sorted(maps.Keys(coefs)) {
		if coefs[j] != 0 {
			t.Matrix.Add(int32(j), coefs[j])
			t.Priced.Add(int32(j), coefs[j]*math.Exp(t.level-t.ColTiming.Level[j]))
		}
	}
	t.EndRow(row.Lower, row.Upper, t.blocks(), t.level)
	return nil
}

// inPresentValue is the truncation as the checker takes it.
func (t *truncation) inPresentValue() *problem.LP {
	given := t.Finite
	given.Cols.Cost = t.costs
	return check.Finite(&given)
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// areBounds allows bounds that cross, which only make a problem infeasible.
func areBounds(lower, upper float64) bool { return lower < math.Inf(1) && upper > math.Inf(-1) }

// byBlock cuts a list at the first index of each block.
func byBlock(values []float64, first []int) [][]float64 {
	blocks := make([][]float64, len(first)-1)
	for n := range blocks {
		blocks[n] = slices.Clone(values[first[n]:first[n+1]])
	}
	return blocks
}
