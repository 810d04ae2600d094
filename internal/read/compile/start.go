package compile

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
	"github.com/shadowlp/shadowlp/internal/read/table"
)

// readStarts reads a declaration's start from its file, as a value for each member or as a series that ends in period 0.
func (c *compiler) readStarts(s *syntax.Statement) func(member []float64) syntax.Expr {
	over := *s.Over
	over.Time = false
	flat := &syntax.Statement{Pos: s.Pos, Kind: syntax.Param, Name: s.Name, Over: &over, From: s.StartFrom}
	if s.Kind == syntax.Var || s.Kind == syntax.State {
		c.overrides[flat] = c.overrides[s]
	}
	request, sets := c.requestOf(flat)
	read, err := c.files.ReadParameter(c.locate(flat), request)
	if err != nil {
		request.Timed = true
		series, seriesErr := c.files.ReadParameter(c.locate(flat), request)
		// Without labels, a member that is given twice by mistake would pass for two periods.
		if seriesErr == nil && (series.Calendar != nil || len(sets) == 0) || isFurther(seriesErr, err) {
			read, err = series, seriesErr
		}
	}
	c.checkRead(flat, err)
	c.warnOfFile(read.Warnings)
	c.checkEndOfPast(flat, read)
	values := c.readingOf(read, sets)
	return func(member []float64) syntax.Expr {
		atoms := values.given(c.top(), member)
		for slices.ContainsFunc(atoms, math.IsNaN) {
			atoms = atoms[slices.IndexFunc(atoms, math.IsNaN)+1:] // what lies before a gap is not given
		}
		if len(atoms) == 0 {
			c.fail(s.StartFrom, "add it, under a label that is spelt as in the set", "%s gives no start for %s", s.StartFrom.Path, c.texts.subscripted(s.Name, member))
		}
		list := &syntax.List{Pos: s.StartFrom.Pos, Values: lo.Map(atoms, func(atom float64, _ int) syntax.Expr {
			if isCode(atom) {
				return &syntax.String{Pos: s.StartFrom.Pos, Value: c.texts.spell(atom)}
			}
			return &syntax.Number{Pos: s.StartFrom.Pos, Value: atom}
		})}
		if !request.Timed || read.Periods == 0 {
			return list.Values[0]
		}
		return list
	}
}

// isFurther reports whether one reading of a file came further than another before its mistake.
func isFurther(err, other error) bool {
	a, isPlaced := errors.AsType[*diag.Error](err)
	b, isOtherPlaced := errors.AsType[*diag.Error](other)
	return isPlaced && isOtherPlaced && a.Pos.Line > b.Pos.Line
}

// checkEndOfPast fails if dated starts do not end just before the plan begins.
func (c *compiler) checkEndOfPast(s *syntax.Statement, read *table.Parameter) {
	if labels := read.Calendar; labels != nil && c.calendar != nil && labels.Dated() && c.calendar.Dated() {
		if next, first := labels.Label(read.Periods+1), c.calendar.Label(c.skipped+1); next != first && c.saved == nil {
			c.fail(s.From, "end the file with the period before that, or keep a stretch of it with rows",
				"%s ends in %s, but the plan begins in %s", s.From.Path, labels.Label(read.Periods), first)
		}
	}
}

// carried lists what a plan that begins later than this one could need of the periods before this one, and
// could not take from the model's own start.
func (c *compiler) carried() (list []problem.PastValue) {
	looksAhead := c.lp != nil && slices.ContainsFunc(c.lp.Constraints, func(row problem.Constraint) bool { return row.Lead() > 0 }) ||
		c.chance != nil && slices.ContainsFunc(c.chance.rows, func(row problem.DelayedRow) bool { return row.Delay > 0 })
	for _, p := range c.pasts {
		periods := slices.Clone(p.fixed)
		for back := range p.reach - lo.Ternary(looksAhead, 0, 1) {
			periods = append(periods, p.last-back)
		}
		slices.Sort(periods)
		for _, period := range slices.Compact(periods) {
			_, wasCarried := p.carriedAt(period)
			if atom := p.at(float64(period)).data.At(1); (period >= 1 || p.isSet || wasCarried) && !math.IsNaN(atom) {
				list = append(list, problem.PastValue{Header: pastHeader(p.name, period), Value: c.texts.label(atom)})
			}
		}
	}
	return list
}

func pastHeader(name string, period int) string { return fmt.Sprintf("%s at t=%d", name, period) }

// carriedAt is a value that a saved plan carries from before its own periods, unless a later plan has that period.
func (p *past) carriedAt(period int) (atom float64, isCarried bool) {
	for _, plan := range p.scope.saved {
		if plan.Has(period) {
			break
		}
		if plan.Last() == 0 {
			continue
		}
		if cell, hasColumn := plan.Value(pastHeader(p.name, period), plan.Last(), p.mayBeText); hasColumn {
			return p.scope.texts.atom(cell), true
		}
	}
	return 0, false
}
