package check

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Cell is a variable in a period. What is decided once is in period 1.
type Cell struct{ Variable, Period int32 }

// A Premise is a constraint's row at t or, if there is a lemma, that one moved on to end in period T.
type Premise struct {
	Constraint, T int32
	Lemma         *Lemma
}

// A Window is some of an LP's columns and rows, as a finite program.
type Window struct {
	Mixed
	Cells    []Cell
	Premises []Premise

	lp       *LP
	columnOf map[Cell]int32
	sorter   sparse.Sorter
}

// NewWindow has no rows yet.
func (c *LP) NewWindow() *Window { return &Window{lp: c, columnOf: map[Cell]int32{}} }

// Find is the column of a cell, if it has one.
func (w *Window) Find(cell Cell) (column int32, exists bool) {
	column, exists = w.columnOf[cell]
	return column, exists
}

// Column is that of a cell, which is added if need be. The cell must exist.
func (w *Window) Column(cell Cell) int32 {
	column, exists := w.columnOf[cell]
	if !exists {
		v, t := &w.lp.Variables[cell.Variable], int(cell.Period)
		column = int32(len(w.Cells))
		w.columnOf[cell], w.Cells = column, append(w.Cells, cell)
		w.AddColumn(v.Lower.At(t), v.Upper.At(t), v.IsWhole)
	}
	return column
}

// Add appends a row, and any columns that it lacks.
func (w *Window) Add(p Premise) error {
	if !w.lp.hasPremise(p) {
		return errors.New("a derivation rests on a row that does not hold")
	}
	var row Row
	if l := p.Lemma; l != nil {
		row = Row{Terms: w.moved(l, &l.row.Terms, p.T), Lower: l.row.Lower, Upper: inf, misses: w.moved(l, &l.row.misses, p.T)}
	} else {
		c, t := &w.lp.Constraints[p.Constraint], int(p.T)
		row = Row{Lower: c.Lower.At(t), Upper: c.Upper.At(t), Addends: c.Addends.At(t)}
		for k := range c.Terms {
			if term, coef := &c.Terms[k], c.Terms[k].Coef.At(t); coef != 0 {
				row.Terms.Add(w.Column(Cell{int32(term.Variable), int32(term.Period(t))}), coef)
			}
		}
		count := w.sorter.Sort(row.Terms.Index, row.Terms.Value) // a fixed period may also be the row's own
		row.Terms.Index, row.Terms.Value = row.Terms.Index[:count], row.Terms.Value[:count]
	}
	w.Rows, w.Premises = append(w.Rows, row), append(w.Premises, p)
	return nil
}

func (w *Window) moved(l *Lemma, terms *problem.Vector, t int32) problem.Vector {
	to := problem.Vector{Index: make([]int32, len(terms.Index)), Value: terms.Value}
	for e, k := range terms.Index {
		to.Index[e] = w.Column(l.cellAt(k, int(t)))
	}
	return to
}

func (c *LP) hasCell(cell Cell) bool {
	v, t := int(cell.Variable), int(cell.Period)
	return v >= 0 && v < len(c.Variables) && t >= 1 && t <= cmp.Or(c.Truncation, longest) && (t == 1 || !c.Variables[v].Once)
}

func (c *LP) hasPremise(p Premise) bool {
	switch t := int(p.T); {
	case t < 1 || t > longest:
		return false
	case p.Lemma != nil:
		return p.Lemma.lp == c && p.Lemma.HoldsAt(t)
	case p.Constraint < 0 || int(p.Constraint) >= len(c.Constraints):
		return false
	default:
		row := &c.Constraints[p.Constraint]
		return (t == 1 || !row.Once) && (c.Truncation == 0 || problem.Reach(row.Terms, t) <= c.Truncation)
	}
}

// A Claim derives cuts on a window, each from its rows and the cuts before it. The last is the one that is claimed.
type Claim struct {
	Cells    []Cell
	Premises []Premise
	Cuts     []problem.Cut
	// Every, if above 0, asks that it also hold at every shift by so many periods, as far back and ahead as all that it rests on repeats.
	Every int
}

// A Lemma is a claim that has been checked: an inequality that every plan in whole numbers keeps.
type Lemma struct {
	claim Claim
	lp    *LP
	cells []Cell
	row   Row

	last  int // the period in which its terms end
	first int // the earliest in which they may end, if it repeats
	every int // 0 if it does not
}

// Prove checks a claim. The lemma holds just once if what it rests on does not repeat.
func (c *LP) Prove(claim Claim) (*Lemma, error) {
	w := c.NewWindow()
	for k, cell := range claim.Cells {
		if !c.hasCell(cell) || int(w.Column(cell)) != k {
			return nil, errUnsound
		}
	}
	for _, p := range claim.Premises {
		if err := w.Add(p); err != nil {
			return nil, err
		}
	}
	l, judge := &Lemma{claim: claim, lp: c, cells: w.Cells, row: Row{Lower: -inf}, last: 1}, NewJudge(&w.Mixed)
	for k := range claim.Cuts {
		var err error
		if l.row, err = judge.Prove(&claim.Cuts[k]); err != nil {
			return nil, err
		}
		w.Rows = append(w.Rows, l.row)
		w.Rows[len(w.Rows)-1].Lower = min(l.row.Lower, largestWhole) // so that it can be priced
	}
	if !(l.row.Lower > -inf) {
		return nil, errors.New("a derivation shows no bound")
	}
	for _, k := range l.row.Terms.Index {
		l.last = max(l.last, int(l.cells[k].Period))
	}
	if l.first = l.last; claim.Every > 0 && claim.Every <= longest && c.Truncation == 0 && !l.IsRefutation() {
		if back, repeats := w.steadiness(claim.Every); repeats {
			l.every, l.first = claim.Every, l.last-min(back, l.last-1)/claim.Every*claim.Every
		}
	}
	return l, nil
}

// steadiness reports whether a window is the same at each later shift by a cycle, and by how many periods it can be moved back.
func (w *Window) steadiness(cycle int) (back int, repeats bool) {
	back = longest
	admit := func(t int32, data ...series.Series) {
		for _, datum := range data {
			if from, length, ok := datum.Repeat(); ok && cycle%length == 0 {
				back = min(back, int(t)-from)
			} else {
				back = -1
			}
		}
	}
	for _, cell := range w.Cells {
		if v := &w.lp.Variables[cell.Variable]; !v.Once {
			admit(cell.Period, v.Lower, v.Upper)
		}
	}
	for _, p := range w.Premises {
		if l := p.Lemma; l != nil {
			if back = min(back, int(p.T)-l.first); l.every == 0 || cycle%l.every != 0 {
				return 0, false
			}
			continue
		}
		row := &w.lp.Constraints[p.Constraint]
		for _, term := range row.Terms {
			if (term.Fixed || row.Once) && !w.lp.Variables[term.Variable].Once && term.Coef.At(int(p.T)) != 0 {
				return 0, false // the period that it reads would not move with the others
			}
			if !row.Once {
				admit(p.T, term.Coef)
			}
		}
		if !row.Once {
			admit(p.T, row.Lower, row.Upper)
		}
	}
	return back, back >= 0
}

// cellAt is one of the lemma's cells, when it is moved on to end in period t.
func (l *Lemma) cellAt(k int32, t int) Cell {
	cell := l.cells[k]
	if !l.lp.Variables[cell.Variable].Once {
		cell.Period += int32(t - l.last)
	}
	return cell
}

// HoldsAt reports whether the lemma holds when moved to end in period t.
func (l *Lemma) HoldsAt(t int) bool {
	return t == l.first || l.every > 0 && t > l.first && (t-l.first)%l.every == 0
}

// Periods gives the earliest period in which the lemma may end, and the step to the next, which is 0 if there is none.
func (l *Lemma) Periods() (first, every int) { return l.first, l.every }

// Last is the period in which its terms end as it was claimed.
func (l *Lemma) Last() int { return l.last }

// Least is what the lemma's terms add up to at least.
func (l *Lemma) Least() float64 { return l.row.Lower }

// IsRefutation reports whether it shows that there is no plan.
func (l *Lemma) IsRefutation() bool { return l.row.Lower == inf }

// Terms yields the lemma's cells and coefficients, when it ends in period t.
func (l *Lemma) Terms(t int) iter.Seq2[Cell, float64] {
	return func(yield func(Cell, float64) bool) {
		for e, k := range l.row.Terms.Index {
			if !yield(l.cellAt(k, t), l.row.Terms.Value[e]) {
				return
			}
		}
	}
}

// constraint writes the lemma as one of an LP's. If it repeats, its t is the period in which it ends.
func (l *Lemma) constraint(name string) problem.Constraint {
	where := func(holding, other float64) series.Series {
		if l.every == 0 {
			return series.Const(holding)
		}
		values := slices.Repeat([]float64{other}, l.first-1+l.every)
		values[l.first-1] = holding
		return series.Repeating(values[:l.first-1], values[l.first-1:])
	}
	row := problem.Constraint{
		Member: problem.Member{Name: name, Family: name, IsHidden: true}, Once: l.every == 0, Lower: where(min(l.row.Lower, largestWhole), -inf), Upper: series.Const(inf),
	}
	for cell, coef := range l.Terms(l.first) {
		term := problem.Term{Variable: int(cell.Variable), Fixed: true, Offset: int(cell.Period), Coef: where(coef, 0)}
		if l.every > 0 && !l.lp.Variables[cell.Variable].Once {
			term.Fixed, term.Offset = false, int(cell.Period)-l.first
		}
		row.Terms = append(row.Terms, term)
	}
	return row
}

// With is the checker of the program that has some lemmas as its last constraints. What its prices prove holds for the plans in whole numbers.
func (c *LP) With(lemmas []*Lemma) *LP {
	lp := *c.LP
	lp.Constraints = slices.Clip(lp.Constraints)
	for k, l := range lemmas {
		if l.lp != c {
			panic("check: the lemma is about another program")
		}
		lp.Constraints = append(lp.Constraints, l.constraint(fmt.Sprint("cut ", k+1)))
	}
	with := NewLP(&lp, c.Truncation).judgingAs(c)
	with.lemmas = lemmas
	return with
}

// Refute is the proof that there is no plan in whole numbers, by a lemma that shows it. If that rests
// on the program's own rows alone, its conflict ends with the last of those.
func (c *LP) Refute(l *Lemma) (*Proof, error) {
	if l.lp != c || !l.IsRefutation() {
		return nil, errors.New("the derivation leaves room for a plan")
	}
	var conflict result.Conflict
	for _, cell := range l.cells {
		conflict.Period.Number = max(conflict.Period.Number, int(cell.Period))
		if v := &c.Variables[cell.Variable]; v.IsWhole {
			conflict.Bounds = append(conflict.Bounds, v.Name)
		}
	}
	for _, p := range l.claim.Premises {
		conflict.Period.Number = max(conflict.Period.Number, int(p.T))
		if p.Lemma == nil && !c.Constraints[p.Constraint].IsHidden {
			conflict.Rows = append(conflict.Rows, c.Constraints[p.Constraint].Name)
		}
	}
	if slices.ContainsFunc(l.claim.Premises, func(p Premise) bool { return p.Lemma != nil }) {
		conflict.Period.Number = 0
	}
	conflict.Rows, conflict.Bounds = lo.Uniq(conflict.Rows), lo.Uniq(conflict.Bounds)
	return &Proof{Evidence: Evidence{Lemmas: []*Lemma{l}}, Conflict: conflict}, nil
}

// Reduced lists the reduced costs of the periods up to last under some prices, in present value and by period. It judges nothing.
func (c *LP) Reduced(prices *problem.Prices, last int) (*problem.Schedule, error) {
	extended, err := c.Extend(prices)
	if err != nil {
		return nil, err
	}
	reduced := problem.NewSchedule(len(c.Variables), last, 0)
	_, err = extended.scan(extended.Rows, func(w *scan) error {
		d := &dual{scan: w, sign: c.Sense.Sign(), shared: map[column]band{}}
		if err := w.each(d.countRows, d.countRowPhases); err != nil {
			return err
		}
		for s := 1; s <= min(last, w.end); s++ {
			for v, variable := range c.Variables {
				if s > 1 && variable.Once {
					continue
				}
				cost, shared := d.reducedAt(v, s), d.shared[column{v, s}]
				if math.Abs(cost.total.Float()) > Rounding/2*cost.size {
					reduced.Period(s)[v] = cost.total.Times(w.weights[s-1]).Float()
				}
				reduced.Period(s)[v] += lo.Ternary(variable.Lower.At(s) > -inf, shared.low, shared.high).At(0)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return reduced, nil
}
