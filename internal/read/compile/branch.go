package compile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/staging"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A memory holds, by draw, its values in the last few periods, the latest first. One before the plan begins is 0.
type memory [][]float64

// A branch is a way in which a period can go.
type branch struct {
	staging.Branch
	remembered, next memory
	atoms            []float64
}

func (b *branch) at(d *draw, lag int) float64 {
	switch {
	case lag > len(b.remembered[d.order]), lag == 0 && d.order >= len(b.atoms):
		return 0
	case lag == 0:
		return b.atoms[d.order]
	}
	return b.remembered[d.order][lag-1]
}

func (k *chanceCompiler) firstMemory() memory {
	return lo.Map(k.draws, func(d *draw, _ int) []float64 { return make([]float64, d.memory) })
}

func (k *chanceCompiler) spell(m memory) string {
	var parts []string
	for order, atoms := range m {
		if len(atoms) > 0 {
			parts = append(parts, k.draws[order].Name+" "+k.texts.quote(atoms...))
		}
	}
	return strings.Join(parts, ", ")
}

func (k *chanceCompiler) branchOf(remembered memory, atoms, chances []float64) branch {
	b := branch{remembered: remembered, atoms: slices.Clone(atoms)}
	for order, past := range remembered {
		b.next = append(b.next, slices.Concat(atoms[order:order+1], past)[:len(past)])
		b.Draws = append(b.Draws, k.texts.label(atoms[order]))
	}
	b.From, b.To, b.Chances = k.spell(remembered), k.spell(b.next), slices.Clone(chances)
	return b
}

// mostBranches bounds the joint outcomes of a period, over all that may be remembered.
const mostBranches = 50_000

// listBranches finds those that the start can reach, by period of the calendar.
func (k *chanceCompiler) listBranches() [][]branch {
	for _, d := range k.draws {
		if d.independent = nil; k.calendar.Cycle > 0 {
			k.calendar.Head = max(k.calendar.Head, d.memory)
		}
	}
	if k.calendar.Periods() > staging.MostPeriods {
		k.fail(k.symbols.firstDraw, "use a shorter horizon, or shorter cycles", "with chance, at most %d periods can differ", staging.MostPeriods)
	}
	type opening struct {
		t int
		memory
	}
	ways, isSeen := make([][]branch, k.calendar.Periods()), map[string]bool{}
	for due := []opening{{1, k.firstMemory()}}; len(due) > 0 && !k.isStale; due = due[1:] {
		t, first := due[0].t, len(ways[due[0].t-1])
		key := fmt.Sprint(t, " ", k.spell(due[0].memory))
		if isSeen[key] {
			continue
		}
		isSeen[key] = true
		k.extend(&ways[t-1], t, branch{remembered: due[0].memory})
		if t == 1 {
			k.condition(ways[0][first:])
			ways[0] = slices.DeleteFunc(ways[0], func(b branch) bool { return slices.Contains(b.Chances, 0) })
		}
		for _, b := range ways[t-1][first:] {
			if next := k.calendar.Phase(t + 1); next <= len(ways) {
				due = append(due, opening{next, b.next})
			}
		}
	}
	return ways
}

// extend adds to a list each way in which a period can go on from some of its draws.
func (k *chanceCompiler) extend(list *[]branch, t int, b branch) {
	if len(b.atoms) == len(k.draws) {
		if *list = append(*list, k.branchOf(b.remembered, b.atoms, b.Chances)); len(*list) > mostBranches {
			k.refuseBranches(t, b.remembered, (*list)[0].remembered)
		}
		return
	}
	d := k.draws[len(b.atoms)]
	atoms, chances := k.outcomesOf(d, t, &b)
	if t == 1 && d.given != nil && !k.isStale {
		atoms, chances = k.asGiven(d, atoms, chances)
	}
	for at := 0; at < len(atoms) && !k.isStale; at++ {
		longer := b
		longer.atoms, longer.Chances = append(longer.atoms, atoms[at]), append(longer.Chances, chances[at])
		k.extend(list, t, longer)
	}
}

// refuseBranches blames the draws of one period, if all the branches so far have the same memory, and else the longest memory.
func (k *chanceCompiler) refuseBranches(t int, last, first memory) {
	if k.spell(last) == k.spell(first) {
		k.fail(k.draws[len(k.draws)-1].declaration, "use fewer values, or draw one scenario for all, as in record[r, year[t]]",
			"period %d has too many joint outcomes: over %d", k.skipped+t, mostBranches)
	}
	d := lo.MaxBy(k.draws, func(a, b *draw) bool { return a.memory > b.memory })
	k.fail(d.furthestRead, "keep it in a variable instead, as in: level[t] = 0.5 * level[t-1] + shock[t]",
		"reading %s here means remembering each value that it can have had, which makes too many joint outcomes: over %d", d.Family, mostBranches)
}

// asGiven keeps only the given outcome, with its chance. That is 0 if it is none of them.
func (k *chanceCompiler) asGiven(d *draw, atoms, chances []float64) (atom, chance []float64) {
	if at := slices.IndexFunc(atoms, func(x float64) bool { return series.Near(x, *d.given) }); at >= 0 {
		return atoms[at : at+1], chances[at : at+1]
	}
	if isCode(*d.given) || isCode(atoms[0]) {
		hint := syntax.Suggest(k.texts.spell(*d.given), lo.Map(atoms, func(x float64, _ int) string { return k.texts.spell(x) }))
		failFlag("--given", Assignment{d.Name, k.texts.spell(*d.given)}, lo.CoalesceOrEmpty(hint, "give one of its values, such as "+k.texts.quote(atoms[0])), "%s cannot be that", d.Name)
	}
	return []float64{*d.given}, []float64{0}
}

// condition makes the chances of the first period those that hold once the given draws are known, by Bayes's rule.
// A value that the model rules out tells nothing of the other draws.
func (k *chanceCompiler) condition(list []branch) {
	if len(k.Given) == 0 {
		return
	}
	weights := slices.Repeat([]float64{1}, len(list))
	for order := range k.draws {
		if slices.ContainsFunc(list, func(b branch) bool { return b.Chances[order] > 0 }) {
			for at := range list {
				weights[at] *= list[at].Chances[order]
			}
		}
	}
	mass := map[string]float64{}
	for at, b := range list {
		for draws := range len(k.draws) + 1 {
			mass[fmt.Sprint(b.atoms[:draws])] += weights[at]
		}
	}
	for at, b := range list {
		for order := range b.Chances {
			if b.Chances[order] = 0; weights[at] > 0 {
				b.Chances[order] = mass[fmt.Sprint(b.atoms[:order+1])] / mass[fmt.Sprint(b.atoms[:order])]
			}
		}
	}
}

// outcomesOf lists the distinct values that a draw can take in period t after some others, with their chances.
func (k *chanceCompiler) outcomesOf(d *draw, t int, b *branch) (atoms, chances []float64) {
	law := d.independent
	if law == nil {
		k.begin(d.declaration)
		k.budget.spent.Store(0)
		k.bind(d.order, func(other *draw, lag int) series.Series { return series.Const(b.at(other, lag)) })
		if law = k.lawOf(d); syntax.FindRef(k.isRandom, d.declaration.Value) == nil {
			d.independent = law
		}
	}
	if k.isStale {
		return nil, nil
	}
	values, weights, isRelative := law(t)
	var total twofold.Number
	at := map[float64]int{}
	for place, weight := range weights {
		if weight < 0 && !series.Near(1+weight, 1) || math.IsInf(weight, 0) {
			k.fail(d.declaration, "give probabilities from 0 to 1", "%s has the probability %s in period %d", d.Name, numeral(weight), k.skipped+t)
		}
		if weight <= 0 {
			continue
		}
		if _, isKnown := at[values[place]]; !isKnown {
			at[values[place]], atoms, chances = len(atoms), append(atoms, values[place]), append(chances, 0)
		}
		chances[at[values[place]]] += weight
		total = total.Add(weight)
	}
	sum := total.Float()
	k.checkSum(d, t, sum, isRelative)
	return atoms, lo.Map(chances, func(weight float64, _ int) float64 { return weight / sum })
}

func (k *chanceCompiler) checkSum(d *draw, t int, sum float64, isRelative bool) {
	switch rounding := problem.RoundingOf(sum); {
	case sum == 0:
		k.fail(d.declaration, "give it an outcome with a probability above 0 in every case", "%s has no outcomes in period %d, or all have the probability 0", d.Name, k.skipped+t)
	case isRelative || k.Normalize:
	case rounding == problem.Unacceptable:
		k.fail(d.declaration, "correct them, or rescale them with --normalize", "the probabilities of %s sum to %s in period %d", d.Name, numeral(sum), k.skipped+t)
	case rounding == problem.Remarkable:
		k.warnOnce(d.declaration, "the probabilities of %s do not quite sum to 1, and are rescaled", d.Family)
	}
}

// reading evaluates data of a distribution in any period, and has the calendar allow for them.
func (k *chanceCompiler) reading(at place, data series.Series) func(t int) float64 {
	before := k.calendar
	k.checkHeld(at, data)
	k.checkRepeats(at, nil, data)
	k.calendar.Admit(data)
	k.isStale = k.isStale || k.calendar != before
	return func(t int) float64 {
		x := data.At(t)
		if math.IsNaN(x) {
			diag.Raise(data.Fault(t))
			k.fail(at, noNumberHint, "this is not a number in period %d", k.skipped+t)
		}
		return x
	}
}
