package closure

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
)

// A WarmStart is one program's basis, kept by period so that it can start any other of the same model.
type WarmStart struct {
	program *Program // only its layout
	cols    []simplex.Place
	rows    []simplex.Place // by t, then by constraint
	longRun []simplex.Place // the rows of that block

	// A cycle with modes is like no single period. A longer head then repeats the tile that ends at the
	// seam, in the middle, and keeps its ending.
	seam, tile int
	ending     *Ending
}

// WarmStart keeps a basis of the program.
func (p *Program) WarmStart(basis simplex.Basis) *WarmStart {
	m := p.model
	s := &WarmStart{
		program: &Program{Head: p.Head, Cycle: p.Cycle, model: m, longRunAt: p.longRunAt},
		cols:    basis.Cols,
		rows:    make([]simplex.Place, (p.Head+p.Cycle)*len(m.Constraints)),
	}
	for i, from := range p.rows {
		switch from.role {
		case longRun:
			s.longRun = append(s.longRun, basis.Rows[i])
		case single, repeating:
			s.rows[s.row(int(from.constraint), int(from.t)+m.lead[from.constraint])] = basis.Rows[i]
		case seam, higher:
		}
	}
	if p.modal != nil {
		s.ending = p.Ending(basis)
		s.findTile()
	}
	return s
}

// headRows is the number of rows that belong to the head, which come first.
func (p *Program) headRows() int {
	if k := slices.IndexFunc(p.rows, func(from origin) bool { return from.role != single }); k >= 0 {
		return k
	}
	return len(p.rows)
}

// row is where the place of constraint c is kept, in the row that belongs to a period.
func (s *WarmStart) row(c, period int) int {
	m := s.program.model
	return (period-m.lead[c]-1)*len(m.Constraints) + c
}

// mostTiles is how many lengths of tile are tried.
const mostTiles = 64

// findTile looks for the length with which the basis comes closest to repeating, before the end of the head disturbs it.
func (s *WarmStart) findTile() {
	p := s.program
	cycle, reach := p.model.Cycle, slices.Max(append(slices.Clip(p.model.lead), 0))
	s.seam = p.Head - p.Head/4
	window, least := s.seam/3, -1
	for tile := cycle; tile <= mostTiles*cycle && (tile <= window || tile == cycle) && tile+window+reach <= s.seam; tile += cycle {
		differences := 0
		for t := s.seam - window + 1; t <= s.seam; t++ {
			differences += s.differences(t, t-tile)
		}
		if least < 0 || 5*differences < 4*least {
			s.tile, least = tile, differences
		}
	}
}

// differences counts the columns and rows whose places in two periods differ.
func (s *WarmStart) differences(a, b int) (count int) {
	p := s.program
	for k := range p.model.timed {
		if s.cols[p.PlanColumns(a)-1-k] != s.cols[p.PlanColumns(b)-1-k] {
			count++
		}
	}
	for c := range p.model.Constraints {
		if s.rows[s.row(c, a)] != s.rows[s.row(c, b)] {
			count++
		}
	}
	return count
}

// Stride is a number of periods by whose multiples a head can be lengthened, and stay in step with this basis.
func (s *WarmStart) Stride() int {
	if s == nil {
		return 1
	}
	return max(s.program.model.Cycle, s.tile)
}

// alike is the period of the kept program that is most like period t of one with another head.
func (s *WarmStart) alike(t, head int) int {
	p := s.program
	if added := head - p.Head; s.tile > 0 && added > 0 && added%p.model.Cycle == 0 && t > s.seam {
		if t <= s.seam+added {
			return s.seam - s.tile + 1 + (t-s.seam-1)%s.tile
		}
		t -= added
	}
	if t <= p.Head || p.Cycle == 0 {
		return t
	}
	return p.Head + 1 + (t-p.Head-1)%p.Cycle
}

// StartingBasis guesses a basis for the program from another's. Periods that a closure did not have take
// after its cycle or its tile; those that a truncation did not have start with their rows basic.
func (p *Program) StartingBasis(from *WarmStart) *simplex.Basis {
	if from == nil {
		return nil
	}
	hint := &simplex.Basis{Cols: make([]simplex.Place, p.Cols.Len()), Rows: make([]simplex.Place, len(p.rows))}
	old, width := from.program, len(p.model.timed)
	copy(hint.Cols, from.cols[:len(p.model.once)])
	for t := 1; t <= p.Head+p.Cycle; t++ {
		if like := from.alike(t, p.Head); like <= old.Head+old.Cycle {
			copy(hint.Cols[p.PlanColumns(t)-width:], from.cols[old.PlanColumns(like)-width:][:width])
		}
	}
	for j := p.PlanColumns(p.Head + p.Cycle); j < len(hint.Cols); j++ {
		if like := p.firstRung(j); like >= 0 {
			hint.Cols[j] = hint.Cols[like]
		}
	}
	longRows, isInStep := from.longRun, (p.Head-old.Head)%p.model.Cycle == 0
	if len(longRows) > 0 && p.longRunAt > 0 && isInStep {
		copy(hint.Cols[p.longRunAt:], from.cols[old.longRunAt:])
	} else {
		longRows = nil
	}
	for i, row := range p.rows {
		place, c := simplex.Unknown, int(row.constraint)
		switch at := from.row(c, from.alike(int(row.t)+p.model.lead[c], p.Head)); {
		case row.role == longRun && len(longRows) > 0:
			place, longRows = longRows[0], longRows[1:]
		case row.role != longRun && row.role != seam && at < len(from.rows):
			place = from.rows[at]
		}
		hint.Rows[i] = place
		if place == simplex.Unknown {
			hint.Rows[i] = simplex.Basic
		}
	}
	p.End(hint, from.ending)
	return hint
}

// An Ending is the basis of a closure's cycle.
type Ending struct {
	simplex.Basis
	head  int
	shape shape
}

// A shape tells whether two closures have like cycles.
type shape struct {
	cols, rows int
	isUpper    bool
}

func (p *Program) shape() shape {
	return shape{p.Cols.Len() - p.PlanColumns(p.Head), len(p.rows) - p.headRows(), p.modal != nil && p.modal.isUpper}
}

// Ending keeps the cycle's part of a basis.
func (p *Program) Ending(basis simplex.Basis) *Ending {
	return &Ending{simplex.Basis{Cols: basis.Cols[p.PlanColumns(p.Head):], Rows: basis.Rows[p.headRows():]}, p.Head, p.shape()}
}

// End gives a basis the ending of a like closure. Any other, or nil, changes nothing.
func (p *Program) End(basis *simplex.Basis, e *Ending) {
	if e != nil && e.shape == p.shape() && (p.Head-e.head)%p.model.Cycle == 0 {
		copy(basis.Cols[len(basis.Cols)-len(e.Cols):], e.Cols)
		copy(basis.Rows[len(basis.Rows)-len(e.Rows):], e.Rows)
	}
}
