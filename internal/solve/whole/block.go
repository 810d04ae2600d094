package whole

import (
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/branch"
)

// A block is L periods after the shortest head, from any state s: the earlier variables that they read. With prices λ on that,
//
//	B = min (cost - λ·s_in + α^L·λ·s_out)
//
// bounds each later block too, and the sum telescopes. So the tail costs at least λ·s + B/(1-α^L), in the money of its first period.
type block struct {
	*frame
	prices []float64 // λ
	least  float64   // B, with the constants
	lemma  *check.Lemma
}

// A frame is what the blocks of one length share.
type frame struct {
	window  *window
	length  int
	in, out []int32 // the columns of the state
}

func (e *endless) newFrame(length int) *frame {
	repeating := lo.Filter(e.cuts, func(l *check.Lemma, _ int) bool {
		_, every := l.Periods()
		return every > 0
	})
	w := e.newWindow(e.base+1, e.base+length, repeating)
	f := &frame{window: w, length: length}
	for j, at := range slices.Clone(w.Cells) {
		if int(at.Period) <= e.base && w.Lower[j] != w.Upper[j] {
			f.in, f.out = append(f.in, int32(j)), append(f.out, w.column(f.moved(at, length)))
		}
	}
	return f
}

// moved is a cell some periods later.
func (f *frame) moved(at check.Cell, periods int) check.Cell {
	if !f.window.checker.Variables[at.Variable].Once {
		at.Period += int32(periods)
	}
	return at
}

// stateIn lists the columns of the state at the end of a head.
func (f *frame) stateIn(head *window) []int32 {
	return lo.Map(f.in, func(j int32, _ int) int32 { return head.Column(f.moved(f.window.Cells[j], head.last+1-f.window.first)) })
}

func (f *frame) weight(periods int) twofold.Number {
	return twofold.Power(f.window.checker.Discount, periods)
}

// repeats is the weight of all blocks after a head.
func (f *frame) repeats(head int) float64 {
	return f.weight(head).Over(f.weight(f.length).Scaled(-1).Add(1)).Float()
}

// program is the one whose optimum is B.
func (b *block) program() *branch.Program {
	cost, later := slices.Clone(b.window.cost), b.weight(b.length)
	for k, price := range b.prices {
		cost[b.in[k]] = cost[b.in[k]].Add(-price)
		cost[b.out[k]] = cost[b.out[k]].Plus(later.Scaled(price))
	}
	return b.window.program(cost, b.window.constant)
}

// head is the program of a head that whole blocks follow, with the tail's bound.
func (b *block) head(w *window) *branch.Program {
	cost, later := slices.Clone(w.cost), b.weight(w.last)
	for k, j := range b.stateIn(w) {
		cost[j] = cost[j].Plus(later.Scaled(b.prices[k]))
	}
	return w.program(cost, w.constant+b.repeats(w.last)*b.least)
}

// prove adds up the lemma of such a head, and that of the block in each of its places. It returns nil if they do not make up the objective.
func (b *block) prove(head *check.Lemma, periods int) *check.Proof {
	w, ending := b.window, b.lemma.Last()
	if ending < w.first {
		return nil
	}
	prices := problem.NewSchedule(len(w.checker.Constraints)+2, periods+b.length, b.length)
	prices.Period(1)[prices.Width-2] = 1
	for t := periods + 1 + ending - w.first; t <= prices.Head+prices.Cycle; t += b.length {
		prices.Period(t)[prices.Width-1] = b.weight(w.first - ending).Float()
	}
	proof, _ := w.checker.With([]*check.Lemma{head, b.lemma}).Prices(&problem.Prices{Rows: prices})
	return proof
}
