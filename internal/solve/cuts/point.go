package cuts

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A point is the one to cut off, with what every worker needs to know of it.
type point struct {
	Request
	rows     []rowState
	columns  []columnState
	byColumn []problem.Vector // the own rows of each continuous column, other than its links
	entries  int              // of the own rows
}

// A shift measures a row or a column from one of its bounds: the distance is side·(value - bound).
type shift struct {
	side, bound, distance float64
}

// nearer is the shift from the nearer bound. Its distance is infinite if there is none.
func nearer(lower, x, upper float64) shift {
	if x-lower <= upper-x {
		return shift{1, lower, x - lower}
	}
	return shift{-1, upper, upper - x}
}

type rowState struct {
	shift
	length             float64
	isEquation, isLink bool
}

type columnState struct {
	shift
	isFixed      bool
	below, above link // its nearest variable bounds
}

// A link is a row that bounds a continuous column by a multiple of a whole one, and a constant.
type link struct {
	row, whole      int32
	coef            float64 // of the continuous column, or 0 if there is no link
	slope, constant float64
	distance        float64
}

// slight is the distance that counts as none.
const slight = 1e-7

func newPoint(r Request) *point {
	m := r.Program
	p := &point{Request: r, rows: make([]rowState, len(m.Rows)), columns: make([]columnState, len(r.X)), byColumn: make([]problem.Vector, len(r.X))}
	none := link{distance: math.Inf(1)}
	for j, x := range r.X {
		p.columns[j] = columnState{shift: nearer(m.Lower[j], x, m.Upper[j]), isFixed: m.Lower[j] == m.Upper[j], below: none, above: none}
	}
	for i := range m.Rows {
		row := &m.Rows[i]
		p.rows[i] = rowState{shift: nearer(row.Lower, row.Terms.Dot(r.X), row.Upper), length: norm(&row.Terms), isEquation: row.Lower == row.Upper}
		if i >= r.Own {
			continue
		}
		p.entries += len(row.Terms.Index)
		if index := row.Terms.Index; len(index) == 2 && m.Whole[index[0]] != m.Whole[index[1]] && !p.rows[i].isEquation {
			p.addLink(int32(i))
			continue
		}
		for e, j := range row.Terms.Index {
			if !m.Whole[j] {
				p.byColumn[j].Add(int32(i), row.Terms.Value[e])
			}
		}
	}
	return p
}

func (p *point) addLink(i int32) {
	terms, state, e := &p.Program.Rows[i].Terms, &p.rows[i], 0
	if state.isLink = true; p.Program.Whole[terms.Index[0]] {
		e = 1
	}
	column, coef := &p.columns[terms.Index[e]], terms.Value[e]
	l := link{row: i, whole: terms.Index[1-e], coef: coef, slope: -terms.Value[1-e] / coef, constant: state.bound / coef, distance: state.distance / math.Abs(coef)}
	kept := &column.above
	if state.side*coef > 0 {
		kept = &column.below
	}
	if l.distance < kept.distance {
		*kept = l
	}
}

// nearestLink may be none.
func (c *columnState) nearestLink() *link {
	if c.below.distance < c.above.distance {
		return &c.below
	}
	return &c.above
}
