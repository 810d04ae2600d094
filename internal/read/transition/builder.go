// Package transition builds a period of a decision process from listed actions and outcomes.
package transition

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/hugepage"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Builder takes the state-action pairs of each state in turn. It stores each distinct row of probabilities once.
type Builder struct {
	Normalize bool    // rescale probabilities however far from 1 they sum
	Rounded   float64 // the first sum that was far enough from 1 to deserve a warning, or 0

	period  problem.Period
	rows    sparse.Matrix
	byHash  map[uint64]int32
	certain []int32 // by next state, as far as Grow has made room: 1 more than the row that leads only there, or 0
	sorter  sparse.Sorter

	index []int32
	prob  []float64
}

// Grow makes room for more pairs and outcomes.
func (b *Builder) Grow(pairs, outcomes int) {
	b.period.Cost, b.period.Target = hugepage.Grow(b.period.Cost, pairs), hugepage.Grow(b.period.Target, pairs)
	b.rows.Grow(pairs, outcomes)
}

// Outcome gives the pair that the next EndPair completes a probability of a next state.
func (b *Builder) Outcome(next int32, prob float64) {
	if prob != 0 {
		b.index, b.prob = append(b.index, next), append(b.prob, prob)
	}
}

// EndPair completes a pair of the current state, with its cost as minimized, or says what is wrong with it.
func (b *Builder) EndPair(cost float64) error {
	index, prob := b.index, b.prob
	b.index, b.prob = index[:0], prob[:0]
	sum := 0.0
	for _, p := range prob {
		sum += p
		if !(p > 0) {
			return fmt.Errorf("has the probability %.12g", p)
		}
	}
	switch rounding := problem.RoundingOf(sum); {
	case sum == 0 || math.IsInf(sum, 0) || rounding == problem.Unacceptable && !b.Normalize:
		return fmt.Errorf("has probabilities that sum to %.12g, not 1", sum)
	case !(math.Abs(cost) <= math.MaxFloat64):
		return fmt.Errorf("has the amount %v, which is not a finite number", cost)
	case rounding == problem.Remarkable && !b.Normalize && b.Rounded == 0:
		b.Rounded = sum
	}
	n := b.sorter.Sort(index, prob)
	for k := range prob[:n] {
		prob[k] /= sum
	}
	b.period.Cost, b.period.Target = append(b.period.Cost, cost), append(b.period.Target, b.row(index[:n], prob[:n]))
	b.period.Next = max(b.period.Next, int(index[n-1])+1)
	return nil
}

func (b *Builder) row(index []int32, prob []float64) int32 {
	if b.certain == nil {
		b.certain = make([]int32, cap(b.period.Cost))
	}
	if next := int(index[0]); len(index) == 1 && next < len(b.certain) {
		if b.certain[next] == 0 {
			b.certain[next] = 1 + b.addRow(index, prob)
		}
		return b.certain[next] - 1
	}
	var hash uint64
	for k, i := range index {
		high, low := bits.Mul64(hash+uint64(i)+1, math.Float64bits(prob[k])^0x9e3779b97f4a7c15)
		hash = high ^ low
	}
	if row, ok := b.byHash[hash]; ok {
		if i, p := b.rows.Vector(int(row)); slices.Equal(i, index) && slices.Equal(p, prob) {
			return row
		}
	}
	if b.byHash == nil {
		b.byHash = make(map[uint64]int32, cap(b.period.Cost))
	}
	b.byHash[hash] = int32(b.rows.Len())
	return b.addRow(index, prob)
}

func (b *Builder) addRow(index []int32, prob []float64) int32 {
	b.rows.Index, b.rows.Value = append(b.rows.Index, index...), append(b.rows.Value, prob...)
	b.rows.End()
	return int32(b.rows.Len() - 1)
}

// EndState completes a state from the pairs since the last. One with none is a dead end.
func (b *Builder) EndState() {
	b.period.First = append(b.period.First, int32(len(b.period.Cost)))
}

// Period returns the states so far. The builder must not be used again.
func (b *Builder) Period(labels problem.Labels) *problem.Period {
	p := b.period
	p.First, p.Labels = slices.Insert(p.First, 0, 0), labels
	if len(b.rows.Index) > b.rows.Len() {
		p.Draws = []problem.Draw{{Matrix: b.rows}}
		return &p
	}
	for pair, row := range p.Target { // nothing is random
		p.Target[pair] = b.rows.Index[row]
	}
	return &p
}

// Numbered labels states by their places, and pairs by the numbers of their actions.
type Numbered []int32

// State implements problem.Labels.
func (Numbered) State(s int) []problem.Atom { return []problem.Atom{{Number: float64(s)}} }

// Action implements problem.Labels.
func (actions Numbered) Action(pair int) []problem.Atom {
	return []problem.Atom{{Number: float64(actions[pair])}}
}
