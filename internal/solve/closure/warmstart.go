package closure

import "github.com/shadowlp/shadowlp/internal/finite/simplex"

// A WarmStart is one program's basis, kept by period so that it can start any other of the same model.
type WarmStart struct {
	program *Program // only its layout
	cols    []simplex.Place
	rows    []simplex.Place // by t, then by constraint
	longRun []simplex.Place // the rows of that block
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
			s.rows[s.row(int(from.constraint), int(from.t))] = basis.Rows[i]
		case seam, higher:
		}
	}
	return s
}

// row is where the place of constraint c at t is kept.
func (s *WarmStart) row(c, t int) int {
	m := s.program.model
	return (s.alike(t+m.lead[c])-m.lead[c]-1)*len(m.Constraints) + c
}

// alike is the period of the kept program that is most like period t: itself, or the one of the
// same phase in the last cycle.
func (s *WarmStart) alike(t int) int {
	p := s.program
	if t <= p.Head || p.Cycle == 0 {
		return t
	}
	return p.Head + 1 + (t-p.Head-1)%p.Cycle
}

// StartingBasis guesses a basis for the program from another's. Periods that a closure did not have take
// after its cycle; those that a truncation did not have start with their rows basic.
func (p *Program) StartingBasis(from *WarmStart) *simplex.Basis {
	if from == nil {
		return nil
	}
	hint := &simplex.Basis{Cols: make([]simplex.Place, p.Cols.Len()), Rows: make([]simplex.Place, len(p.rows))}
	old, width := from.program, len(p.model.timed)
	copy(hint.Cols, from.cols[:len(p.model.once)])
	for t := 1; t <= p.Head+p.Cycle; t++ {
		if like := from.alike(t); like <= old.Head+old.Cycle {
			copy(hint.Cols[p.PlanColumns(t)-width:], from.cols[old.PlanColumns(like)-width:][:width])
		}
	}
	for j := p.PlanColumns(p.Head + p.Cycle); j < len(hint.Cols); j++ {
		if like := p.firstRung(j); like >= 0 {
			hint.Cols[j] = hint.Cols[like]
		}
	}
	longRows := from.longRun
	// The long-run block carries over only if its phases line up.
	if len(longRows) > 0 && p.longRunAt > 0 && (p.Head-old.Head)%p.model.Cycle == 0 {
		copy(hint.Cols[p.longRunAt:], from.cols[old.longRunAt:])
	} else {
		longRows = nil
	}
	for i, row := range p.rows {
		place := simplex.Unknown
		switch at := from.row(int(row.constraint), int(row.t)); {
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
	return hint
}
