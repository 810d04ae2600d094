package solve

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/sddp"
)

// lookahead is how many periods past a row's own, or an expression's, it can read.
func lookahead(graph *problem.Stochastic) (periods int) {
	for _, row := range graph.Constraints {
		periods = max(periods, row.Delay)
	}
	for _, output := range graph.Nodes[len(graph.Nodes)-1].Outcomes[0].Outputs {
		periods = max(periods, output.Reach(1)-1)
	}
	return periods
}

func addPaths(r *result.Result, m *problem.Model, paths []*sddp.Path, shown int, side check.Side) {
	graph := m.Problem.(*problem.Stochastic)
	for t := 1; t <= shown; t++ {
		r.Periods = append(r.Periods, m.Label(t))
	}
	r.Chance.Paths, r.Chance.Policy = len(paths), lo.Ternary(side == check.Points, result.ByPoints, result.ByCuts)
	if stuck := lo.Filter(paths, func(p *sddp.Path, _ int) bool { return p.IsStuck }); len(stuck) > 0 {
		r.Chance.GetsStuck = true
		first := lo.Min(lo.Map(stuck, func(p *sddp.Path, _ int) int { return len(p.Ends) + 1 }))
		r.Warnings = append(r.Warnings, fmt.Sprintf("on %d of %d paths the policy finds no decision that meets the rows, first in %s; they count only until then",
			len(stuck), len(paths), periodOf(m, first)))
	}
	s := summary{r, paths}
	for k, draw := range graph.Draws {
		r.Plan = append(r.Plan, s.line(draw, false, func(p *sddp.Path, t int) problem.Atom { return p.Ends[t-1].Draws[k] }))
	}
	sign := graph.Sense.Sign()
	for v, variable := range graph.Variables {
		r.Plan = append(r.Plan, s.numbers(variable.Member, variable.Once, func(p *sddp.Path, t int) float64 { return p.Plan.Period(t)[v] }))
		r.BoundPrices = append(r.BoundPrices, s.numbers(variable.Member, variable.Once, func(p *sddp.Path, t int) float64 { return sign * p.Reduced.Period(t)[v] }))
	}
	for k, output := range graph.Nodes[len(graph.Nodes)-1].Outcomes[0].Outputs {
		r.Plan = append(r.Plan, s.numbers(output.Member, output.Once, func(p *sddp.Path, t int) float64 {
			if drawn := &p.Ends[t-1].Outputs[k]; drawn.Reach(t) <= len(p.Ends) {
				return drawn.At(t, p.Plan)
			}
			return math.NaN()
		}))
	}
	s.addPrices(graph)
	s.addLimits(graph)
	dropHidden(r)
	r.Chance.Spent = s.spent(graph)
}

// A summary makes lines of what happens on some paths.
type summary struct {
	*result.Result
	paths []*sddp.Path
}

// addPrices gives a constraint one line, in its own period's money, whichever periods its rows belong to.
func (s summary) addPrices(graph *problem.Stochastic) {
	for _, places := range lo.PartitionBy(lo.Range(len(graph.Constraints)), func(c int) string { return graph.Constraints[c].Name }) {
		row := graph.Constraints[places[0]]
		s.Prices = append(s.Prices, s.numbers(row.Member, row.Once, func(p *sddp.Path, t int) float64 {
			for _, c := range places {
				if delay := graph.Constraints[c].Delay; t+delay <= len(p.Ends) && !math.IsNaN(p.Prices.Period(t + delay)[c]) {
					return graph.Sense.Sign() * p.Prices.Period(t + delay)[c] * math.Pow(graph.Discount, float64(delay))
				}
			}
			return math.NaN()
		}))
	}
}

// spent is the mean discounted objective of the reported periods.
func (s summary) spent(graph *problem.Stochastic) (mean float64) {
	for _, p := range s.paths {
		for k, cost := range p.Costs[:min(len(p.Costs), len(s.Periods))] {
			mean += graph.Sense.Sign() * cost * math.Pow(graph.Discount, float64(k)) / float64(len(s.paths))
		}
	}
	return mean
}

func (s summary) numbers(member problem.Member, once bool, value func(p *sddp.Path, t int) float64) result.Line {
	return s.line(member, once, func(p *sddp.Path, t int) problem.Atom { return problem.Atom{Number: value(p, t)} })
}

// line has the mean and the quantiles of a value in each period. Of texts it has the likeliest.
func (s summary) line(member problem.Member, once bool, value func(p *sddp.Path, t int) problem.Atom) result.Line {
	line := lineOf(s.Result, member, once, func(int) float64 { return math.NaN() })
	spread, texts := make([]float64, len(line.Values)), make([]string, len(line.Values))
	for q := range line.Quantiles {
		line.Quantiles[q] = slices.Clone(line.Values)
	}
	var sample []float64
	for k := range line.Values {
		seen := map[string]int{}
		sample = sample[:0]
		for _, p := range s.paths {
			if k >= len(p.Ends) {
				continue
			}
			if atom := value(p, k+1); atom.IsText {
				if seen[atom.Text]++; seen[atom.Text] > seen[texts[k]] {
					texts[k] = atom.Text
				}
			} else if !math.IsNaN(atom.Number) {
				sample = append(sample, atom.Number)
			}
		}
		if len(sample) > seen[texts[k]] {
			texts[k] = ""
		}
		if slices.Sort(sample); len(sample) == 0 {
			continue
		}
		if line.Values[k] = sample[0]; sample[0] != sample[len(sample)-1] {
			line.Values[k], spread[k] = stat.PopMeanStdDev(sample, nil)
		}
		for q, percent := range result.Percents {
			line.Quantiles[q][k] = stat.Quantile(float64(percent)/100, stat.Empirical, sample, nil)
		}
	}
	if lo.Max(texts) != "" {
		line.Texts = texts
	}
	if lo.Max(spread) > 1e-9*math.Abs(lo.Max(line.Quantiles[1])) && !once {
		line.Spread = spread
	}
	return line
}
