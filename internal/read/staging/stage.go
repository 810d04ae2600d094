package staging

import (
	"fmt"
	"hash/maphash"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// stages holds each form once, by its spelling.
type stages map[string]*problem.Stage

// shape gives a part of period t its stage.
func (g *Graph) shape(t int, part *part, in, out []value, known stages) {
	part.columns = slices.Clone(in)
	for _, v := range in {
		origin := g.periods[v.period-1]
		part.lower, part.upper = append(part.lower, origin.lower[v.variable]), append(part.upper, origin.upper[v.variable])
	}
	for _, v := range part.variables {
		part.columns = append(part.columns, value{t, v})
	}
	stage, column := &problem.Stage{States: len(in), EndsPeriod: part.knows == len(g.Draws)}, map[value]int32{}
	for j, v := range part.columns {
		stage.Columns, column[v] = append(stage.Columns, int32(v.variable)), int32(j)
	}
	for _, v := range out {
		stage.Out = append(stage.Out, column[v])
	}
	part.entries = nil
	for _, row := range part.rows {
		stage.Rows = append(stage.Rows, int32(row.constraint))
		first := len(stage.Pattern.Index)
		for _, r := range row.reads { // two of them meet where a lag reaches a fixed period
			at := slices.Index(stage.Pattern.Index[first:], column[r.at(t)])
			if at < 0 {
				at, stage.Pattern.Index = len(stage.Pattern.Index)-first, append(stage.Pattern.Index, column[r.at(t)])
			}
			part.entries = append(part.entries, int32(first+at))
		}
		stage.Pattern.End()
	}
	for _, r := range part.costs {
		part.entries = append(part.entries, column[r.at(t)])
	}
	spelling := fmt.Sprint(*stage)
	if known[spelling] == nil {
		known[spelling] = stage
	}
	part.stage = known[spelling]
}

// outcome writes the data of a part of period t. The worlds are those that agree with a branch as far as the part knows.
func (g *Graph) outcome(t, k int, b *Branch, worlds []*problem.LP) problem.Outcome {
	part, world, sign := g.periods[g.calendar.Phase(t)-1].parts[k], worlds[0], g.Sense.Sign()
	o := problem.Outcome{Probability: 1, Draws: b.Draws[:part.knows]}
	for _, chance := range b.Chances[part.after:part.knows] {
		o.Probability = max(o.Probability*chance, faintest)
	}
	if part.stage.EndsPeriod {
		o.Constant, o.Outputs = sign*world.Objective.Constant.At(t), world.Outputs
	}
	lower, upper := slices.Repeat([]float64{math.Inf(-1)}, len(part.columns)), slices.Repeat([]float64{math.Inf(1)}, len(part.columns))
	for own, v := range part.variables {
		j := part.stage.States + own
		for _, w := range worlds { // it must keep to whichever bounds are drawn
			lower[j], upper[j] = max(lower[j], w.Variables[v].Lower.At(t)), min(upper[j], w.Variables[v].Upper.At(t))
		}
	}
	values, cost, entries := make([]float64, len(part.stage.Pattern.Index)), make([]float64, len(part.columns)), part.entries
	var rowLower, rowUpper, addends []float64
	for _, row := range part.rows {
		written := &world.Constraints[row.constraint]
		rowLower, rowUpper, addends = append(rowLower, written.Lower.At(t)), append(rowUpper, written.Upper.At(t)), append(addends, written.Addends.At(t))
		for _, r := range row.reads {
			values[entries[0]] += coefficient(written.Terms, r).At(t)
			entries = entries[1:]
		}
	}
	for e, r := range part.costs {
		cost[entries[e]] += sign * coefficient(world.Objective.Terms, r).At(t)
	}
	uncross(lower, upper)
	uncross(rowLower, rowUpper)
	share := g.lists.share
	o.Lower, o.Upper, o.RowLower, o.RowUpper = share(lower), share(upper), share(rowLower), share(rowUpper)
	o.Cost, o.Values, o.Addends = share(cost), share(values), share(addends)
	return o
}

// faintest keeps a possible outcome from underflowing to an impossible one.
const faintest = 1e-290

// uncross joins bounds that cross only by rounding.
func uncross(lower, upper []float64) {
	for k := range lower {
		if lower[k] > upper[k] && series.Near(lower[k], upper[k]) {
			upper[k] = lower[k]
		}
	}
}

// lists holds each list of numbers once, by its hash.
type lists map[uint64][]float64

var seed = maphash.MakeSeed()

func (known lists) share(list []float64) []float64 {
	var hash uint64
	for _, x := range list {
		hash = maphash.Comparable(seed, hash^math.Float64bits(x))
	}
	if !slices.Equal(known[hash], list) {
		known[hash] = list
	}
	return known[hash]
}
