// Package presolve rewrites the one period of a program, so that its closures are quicker to solve.
//
// It only appends variables and constraints. So a plan or prices for the result, without those, are ones
// for the program, and the checker never sees the rewriting.
package presolve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A window is the terms of a row that read one variable in the present and the past, such as all the
// plants that still stand.
type window []problem.Term

// A reading is a row that has some multiple of a window.
type reading struct {
	row    int
	factor float64
}

type shared struct {
	window
	readings []reading
}

// ShareWindows gives a variable of its own to each long window that many rows read. If there is none, it
// returns the program itself.
func ShareWindows(lp *problem.LP) *problem.LP {
	short := *lp
	short.Variables, short.Constraints = slices.Clip(lp.Variables), slices.Clone(lp.Constraints)
	for _, s := range sharedWindows(lp) {
		if entries := len(s.window) * len(s.readings); entries > 2*(len(s.window)+len(s.readings)+1) {
			s.addTo(&short)
		}
	}
	if len(short.Variables) == len(lp.Variables) {
		return lp
	}
	return &short
}

func sharedWindows(lp *problem.LP) (all []*shared) {
	type outline struct{ variable, first, terms int }
	alike := map[outline][]*shared{}
	for c, row := range lp.Constraints {
	windows:
		for _, w := range windowsOf(row) {
			key := outline{w[0].Variable, w[0].Offset, len(w)}
			for _, s := range alike[key] {
				if factor, ok := w.over(s.window); ok {
					s.readings = append(s.readings, reading{c, factor})
					continue windows
				}
			}
			s := &shared{w, []reading{{c, 1}}}
			all, alike[key] = append(all, s), append(alike[key][max(0, len(alike[key])-mostRivals):], s)
		}
	}
	return all
}

// mostRivals is how many unlike windows of one outline a new one is compared with.
const mostRivals = 8

// shortest is the fewest terms that are worth sharing.
const shortest = 3

func isPast(term problem.Term) bool { return !term.Fixed && term.Offset <= 0 }

func windowsOf(row problem.Constraint) (windows []window) {
	if row.Once || !slices.ContainsFunc(row.Terms, func(term problem.Term) bool { return isPast(term) && term.Offset <= 1-shortest }) {
		return nil
	}
	terms := slices.DeleteFunc(slices.Clone(row.Terms), func(term problem.Term) bool { return !isPast(term) })
	slices.SortFunc(terms, func(a, b problem.Term) int { return cmp.Or(a.Variable-b.Variable, a.Offset-b.Offset) })
	for len(terms) > 0 {
		n := 1
		for n < len(terms) && terms[n].Variable == terms[0].Variable {
			n++
		}
		if n >= shortest {
			windows = append(windows, terms[:n:n])
		}
		terms = terms[n:]
	}
	return windows
}

// over finds the factor by which a window is a multiple of another, in every period.
func (w window) over(other window) (factor float64, ok bool) {
	for k, term := range w {
		from, length, repeats := term.Coef.Repeat()
		otherFrom, otherLength, otherRepeats := other[k].Coef.Repeat()
		if !repeats || !otherRepeats || term.Offset != other[k].Offset || from != otherFrom || length != otherLength {
			return 0, false
		}
		for t := from + length - 1; t >= 1; t-- {
			a, b := term.Coef.At(t), other[k].Coef.At(t)
			if factor == 0 && b != 0 {
				factor = a / b
			}
			if !(math.Abs(a-factor*b) <= 0x1p-51*math.Abs(a)) {
				return 0, false
			}
		}
	}
	return factor, factor != 0
}

// addTo adds the window's variable and its equation, and has the rows read that.
func (s *shared) addTo(lp *problem.LP) {
	read := lp.Variables[s.window[0].Variable]
	name := problem.Single(fmt.Sprintf("%s (window %d)", read.Name, len(lp.Variables)))
	sum := series.Exactly(0)
	for _, term := range s.window {
		sum = series.Add.Enclose(sum, series.Mul.Enclose(term.Coef.Enclose(1, 1), read.Lower.Enclose(1, 1).Hull(read.Upper.Enclose(1, 1))))
	}
	// It is told only its sign, which spares the solvers a free variable.
	own := problem.Variable{Member: name, Lower: series.Const(math.Inf(-1)), Upper: series.Const(math.Inf(1))}
	if sum.Low >= 0 {
		own.Lower = series.Const(0)
	} else if sum.High <= 0 {
		own.Upper = series.Const(0)
	}
	times := func(factor float64) problem.Term {
		return problem.Term{Variable: len(lp.Variables), Coef: series.Const(factor)}
	}
	for _, r := range s.readings {
		row := &lp.Constraints[r.row]
		row.Terms = append(slices.DeleteFunc(slices.Clone(row.Terms), func(term problem.Term) bool {
			return isPast(term) && term.Variable == s.window[0].Variable
		}), times(r.factor))
	}
	lp.Constraints = append(lp.Constraints, problem.Constraint{Member: name, Terms: append(s.window, times(-1)), IsEquation: true})
	lp.Variables = append(lp.Variables, own)
}
