package sddp_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A datum is base + a·first[t-lag] + b·second[t], and perhaps something more in even periods. Both draws are 0 or 1.
type datum struct {
	base, first, second, even float64
	lag                       int
}

func (d datum) String() string {
	if d.first == 0 && d.second == 0 && d.even == 0 {
		return fmt.Sprintf("(%v)", d.base)
	}
	return fmt.Sprintf("(%v + %v * first[t-%d] + %v * second[t] + %v * (t mod 2 = 0))", d.base, d.first, d.lag, d.second, d.even)
}

// A history has two bits for each period, of which the first draw is the lower.
type history int

func (h history) draw(t, which int) float64 {
	if t < 1 {
		return 0
	}
	return float64(h >> (2*(t-1) + which) & 1)
}

func (d datum) at(h history, t int) float64 {
	return d.base + d.first*h.draw(t-d.lag, 0) + d.second*h.draw(t, 1) + d.even*float64(1-t%2)
}

type variable struct {
	knows        int // draws of its own period, or -1 if it is decided once
	lower, upper datum
	start        float64
}

type term struct {
	variable, offset int
	isFixed          bool // the offset is a period
	coef             datum
}

type row struct {
	terms    []term
	relation string
	side     datum
}

// A mixture is a small model with a little of everything.
type mixture struct {
	discount  float64
	variables []variable
	rows      []row
	costs     []term
	chances   [2][2]float64 // that each draw is 1: the first by its own last, and the second by the first
}

func drawMixture(r *rand.Rand, isEndless bool) mixture {
	number := func(from, to int) float64 { return float64(from*10+r.IntN(10*(to-from)+1)) / 10 }
	data := func(from, to int) datum {
		d := datum{base: number(from, to), lag: r.IntN(4) / 3}
		for _, part := range []*float64{&d.first, &d.second, &d.even} {
			if r.IntN(5) == 0 {
				*part = number(-1, 1)
			}
		}
		return d
	}
	m := mixture{discount: []float64{0.6, 0.9, 0.99}[r.IntN(3)], chances: [2][2]float64{{0.5, 0.2}, {0.3, 0.7}}}
	for v := range 2 + r.IntN(2) {
		x := variable{knows: []int{2, 2, 2, 1, 0, -1}[r.IntN(6)], upper: data(3, 9), start: number(0, 3)}
		if r.IntN(4) == 0 {
			x.upper = datum{base: math.Inf(1)}
		}
		if r.IntN(8) == 0 {
			x.lower = datum{base: math.Inf(-1)}
		}
		if x.knows < 0 {
			x.upper = datum{base: x.upper.base}
		}
		m.variables, m.costs = append(m.variables, x), append(m.costs, term{variable: v, offset: -r.IntN(5) / 4, coef: data(-1, 3)})
	}
	for range 1 + r.IntN(2) {
		c := row{relation: []string{"=", "<=", ">="}[r.IntN(3)], side: data(-1, 4)}
		for range 2 + r.IntN(2) {
			part := term{variable: r.IntN(len(m.variables)), offset: []int{0, 0, 0, -1, -1, -1, -2, 1}[r.IntN(8)], coef: datum{base: float64(1 - 2*r.IntN(2))}}
			if r.IntN(3) == 0 {
				part.coef = data(-1, 1)
			}
			if r.IntN(20) == 0 {
				part.offset, part.isFixed = 1+r.IntN(2), true
			}
			c.terms = append(c.terms, part)
		}
		for _, sign := range []float64{1, -1} { // penalties, without which few would be feasible
			if r.IntN(4) > 0 || isEndless && r.IntN(2) == 0 {
				last := len(m.variables)
				m.variables, m.costs = append(m.variables, variable{knows: 2, upper: datum{base: math.Inf(1)}}), append(m.costs, term{variable: last, coef: datum{base: number(2, 20)}})
				c.terms = append(c.terms, term{variable: last, coef: datum{base: sign}})
			}
		}
		m.rows = append(m.rows, c)
	}
	return m
}

// text is the model, with the given declarations of its draws.
func (m mixture) text(draws string) string {
	sum := func(terms []term) string {
		var parts []string
		for _, part := range terms {
			period := fmt.Sprintf("[t%+d]", part.offset)
			if m.variables[part.variable].knows < 0 {
				period = ""
			} else if part.isFixed {
				period = fmt.Sprintf("[%d]", part.offset)
			}
			parts = append(parts, fmt.Sprintf("%v * x%d%s", part.coef, part.variable, period))
		}
		return strings.Join(parts, " + ")
	}
	text := fmt.Sprintf("discount %v;\n%s\n", m.discount, draws)
	for v, x := range m.variables {
		if x.knows < 0 {
			text += fmt.Sprintf("var x%d >= %v, <= %v;\n", v, x.lower, x.upper)
			continue
		}
		before := []string{", before first", ", before second", ""}[x.knows]
		if !strings.Contains(draws, "random") {
			before = ""
		}
		text += fmt.Sprintf("var x%d{t} >= %v, <= %v, start %v%s;\n", v, x.lower, x.upper, x.start, before)
	}
	text += "minimize total{t}: " + sum(m.costs) + ";\n"
	for k, c := range m.rows {
		text += fmt.Sprintf("subject to row%d{t}: %s %s %v;\n", k, sum(c.terms), c.relation, c.side)
	}
	return strings.NewReplacer("+Inf", "inf", "-Inf", "-inf").Replace(text)
}

const twoDraws = "random first{t} ~ bernoulli(0.5 - 0.3 * first[t-1]), start 0;\nrandom second{t} ~ bernoulli(0.3 + 0.4 * first[t]);"

// A tree is the scenario tree of a mixture, with a row for each whole history.
type tree struct {
	mixture
	problem.Finite
	columns map[[3]int]int // by variable, period, and what it knows
}

// column returns that of a variable in a period of a history, and holds it to the bounds there.
func (tr *tree) column(v, t int, h history) int {
	x := tr.variables[v]
	key := [3]int{v, 0, 0}
	if x.knows >= 0 {
		key = [3]int{v, t, int(h) & (1<<(2*(t-1)+x.knows) - 1)}
	}
	j, exists := tr.columns[key]
	if !exists {
		j, tr.columns[key] = tr.Cols.Len(), tr.Cols.Len()
		tr.Cols.Add(problem.Entry{Lower: math.Inf(-1), Upper: math.Inf(1)})
	}
	tr.Cols.Lower[j], tr.Cols.Upper[j] = max(tr.Cols.Lower[j], x.lower.at(h, t)), min(tr.Cols.Upper[j], x.upper.at(h, t))
	return j
}

// entries evaluates terms, and reports whether they lie within the horizon.
func (tr *tree) entries(terms []term, h history, t, horizon int) (entries map[int]float64, constant float64, isWithin bool) {
	entries = map[int]float64{}
	for _, part := range terms {
		period, coef := t+part.offset, part.coef.at(h, t)
		if tr.variables[part.variable].knows < 0 {
			period = 1
		} else if part.isFixed {
			period = part.offset
		}
		switch {
		case period < 1:
			constant += coef * tr.variables[part.variable].start
		case period <= horizon:
			entries[tr.column(part.variable, period, h)] += coef
		default:
			return nil, 0, false
		}
	}
	return entries, constant, true
}

func (m mixture) treeOptimum(t *testing.T, horizon int) float64 {
	tr := &tree{mixture: m, columns: map[[3]int]int{}}
	for h := range history(1 << (2 * horizon)) {
		chance := 1.0
		for t := 1; t <= horizon; t++ {
			chance *= math.Abs(1-h.draw(t, 0)-m.chances[0][int(h.draw(t-1, 0))]) * math.Abs(1-h.draw(t, 1)-m.chances[1][int(h.draw(t, 0))])
			for v := range m.variables {
				tr.column(v, t, h)
			}
		}
		for t := 1; t <= horizon; t++ {
			costs, constant, _ := tr.entries(m.costs, h, t, horizon)
			weight := chance * math.Pow(m.discount, float64(t-1))
			for j, cost := range costs {
				tr.Cols.Cost[j] += weight * cost
			}
			tr.Constant += weight * constant
			for _, c := range m.rows {
				tr.addRow(c, h, t, horizon)
			}
		}
	}
	sol, err := finite.Solve(t.Context(), &tr.Finite, finite.Options{})
	switch {
	case err != nil:
		t.Fatal(err)
	case sol.Status == simplex.Infeasible:
		return math.Inf(1)
	case sol.Status == simplex.Unbounded:
		return math.Inf(-1)
	}
	return sol.Objective
}

func (tr *tree) addRow(c row, h history, t, horizon int) {
	entries, constant, isWithin := tr.entries(c.terms, h, t, horizon)
	if !isWithin {
		return
	}
	for _, j := range slices.Sorted(maps.Keys(entries)) {
		if math.Abs(entries[j]) > 1e-12 {
			tr.Matrix.Add(int32(j), entries[j])
		}
	}
	tr.Matrix.End()
	side := c.side.at(h, t) - constant
	tr.Rows.Add(problem.Entry{Lower: map[bool]float64{true: math.Inf(-1), false: side}[c.relation == "<="], Upper: map[bool]float64{true: math.Inf(1), false: side}[c.relation == ">="]})
}

// mayVanish reports whether a term that looks ahead can be 0. Whether a truncation has its row would then depend on the draws.
func (m mixture) mayVanish() bool {
	return slices.ContainsFunc(m.rows, func(c row) bool {
		ahead := slices.DeleteFunc(slices.Clone(c.terms), func(part term) bool { return part.offset <= 0 })
		return len(ahead) > 1 || len(ahead) == 1 && (ahead[0].coef != datum{base: 1} && ahead[0].coef != datum{base: -1} || ahead[0].isFixed && len(c.terms) > 1 && slices.ContainsFunc(c.terms,
			func(part term) bool { return !part.isFixed && part.variable == ahead[0].variable }))
	})
}

func TestRandomTruncationsAgreeWithTheirScenarioTree(t *testing.T) {
	t.Parallel()
	holdAgainst(t, 0.95, func(r *rand.Rand) trial {
		m, horizon := drawMixture(r, false), 2+r.IntN(3)
		for m.mayVanish() {
			m = drawMixture(r, false)
		}
		return trial{m.text(twoDraws), horizon, m.treeOptimum(t, horizon)}
	})
}

// With draws that can take only one value, the closures solve the same endless model by quite another way.
func TestRandomModelsWithSureDrawsAgreeWithTheClosures(t *testing.T) {
	t.Parallel()
	holdAgainst(t, 0.8, func(r *rand.Rand) trial {
		m := drawMixture(r, true)
		certain := compiled(t, m.text("param first{t} := t mod 3 = 0, start 0;\nparam second{t} := 1 - first[t];"), compile.Options{})
		c := trial{text: m.text("random first{t} ~ bernoulli(t mod 3 = 0), start 0;\nrandom second{t} ~ bernoulli(1 - first[t]);"), optimum: math.NaN()}
		switch known := solved(t, certain, stages.Options{Tolerance: 1e-10, MaxHorizon: 3000, Threads: 1}); known.Status {
		case result.Optimal:
			c.optimum = known.Value
		case result.Infeasible:
			c.optimum = math.Inf(1)
		case result.Unbounded:
			c.optimum = math.Inf(-1)
		default:
		}
		return c
	})
}
