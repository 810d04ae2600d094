package compile

import (
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// Under chance a row belongs to the last period that it reads, where all its terms are known. So a row
// with a lead is compiled again that many periods later, with lags alone.

// addRow adds a constraint's rows to the world, once for each lead that they have.
func (k *chanceCompiler) addRow(s *syntax.Statement, now scope, name problem.Member, once bool) {
	lead := k.leads[name.Name]
	delays, _ := lead.Values()
	for _, delay := range delays {
		later, mask := now, series.Equal.Of(series.Time(0), series.Const(1+delay))
		if !once {
			own := series.Time(-int(delay))
			later = now.at(series.Time(k.skipped - int(delay)))
			mask = series.If(series.Greater.Of(own, series.Series{}), series.Equal.Of(lead.In(own), series.Const(delay)), series.Series{})
		}
		before := len(k.lp.Constraints)
		k.delay = int(delay)
		k.addRowWhere(mask, s, later, name, once)
		k.place(int(delay), once)
		var terms []problem.Term
		for _, row := range k.lp.Constraints[before:] {
			terms = append(terms, row.Terms...)
		}
		k.noteLead(s, name.Name, terms, int(delay), once)
	}
}

// place finds the latest rows their places in every world.
func (k *chanceCompiler) place(delay int, once bool) {
	for at := len(k.places); at < len(k.lp.Constraints); at++ {
		row := &k.lp.Constraints[at]
		key := rowKey{row.Name, delay}
		if _, isKnown := k.rowAt[key]; !isKnown {
			k.rowAt[key], k.rows = len(k.rows), append(k.rows, problem.DelayedRow{Member: row.Member, Once: once, Delay: delay})
		}
		row.Once, k.places = false, append(k.places, k.rowAt[key])
	}
}

// noteLead makes the pass stale if a row still looks ahead after its delay.
func (k *chanceCompiler) noteLead(s *syntax.Statement, name string, terms []problem.Term, delay int, once bool) {
	var ahead series.Series
	for _, term := range terms {
		reach := series.Const(float64(term.Offset))
		if term.Fixed {
			reach = series.Max.Of(series.Sub.Of(reach, series.Time(0)), series.Series{})
		}
		if repeats(term.Coef) {
			reach = series.If(term.Coef, reach, series.Series{})
		}
		if term.Offset > 0 {
			ahead = series.Max.Of(ahead, reach)
		}
	}
	if ahead = ahead.In(series.Time(delay)); once {
		ahead = series.Const(ahead.At(1))
	}
	if ahead.Is(0) {
		return
	}
	if !repeats(ahead) {
		k.fail(s.Value, "read the variable in a fixed period, or so many periods after t", "with chance, a row must in the end look ahead by leads that repeat")
	}
	if ref := syntax.FindRef(k.hasRandomPeriod, s.Value); ref != nil {
		k.fail(ref, "write the row in the later period, with a lag", "a lead cannot depend on a draw")
	}
	k.leads[name], k.isStale = series.Add.Of(k.leads[name], ahead), true
}

func (k *chanceCompiler) hasRandomPeriod(ref *syntax.Ref) bool {
	return k.isVariable(ref) && k.families[ref.Name].Timed() && syntax.FindRef(k.isRandom, ref.Subscripts[len(ref.Subscripts)-1]) != nil
}
