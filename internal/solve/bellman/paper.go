package bellman

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A vertex is a policy for the first few periods, and so an extreme point of their linear program
// (see Program). The paper's simplex method moves it by one action at a time.
type vertex struct {
	*run
	periods []*qTable
	choices [][]int32
	values  [][]float64
}

// advance is one of the paper's stages.
func (v *vertex) advance() (result.Stage, error) {
	stage := result.Stage{Horizon: len(v.periods) + 1}
	if repaired, err := v.extend(); err != nil {
		return stage, err
	} else if repaired {
		stage.Note = "the earlier policy led to a dead end, and was repaired"
	}
	stage.Pivots = v.optimize()
	stage.Truncation = v.values[0][v.process.Start]
	if isDead(stage.Truncation) {
		stage.Truncation, stage.Note = math.NaN(), "the truncation is infeasible"
	}
	return stage, nil
}

// price loads a period's qTable with the values of the next.
func (v *vertex) price(t int) *qTable {
	if t+1 < len(v.periods) {
		v.periods[t].load(v.values[t+1])
	} else {
		v.periods[t].load(nil)
	}
	return v.periods[t]
}

// extend is Phase I. A new period takes its first allowed actions, and the earlier ones keep theirs
// unless they now lead to a dead end, which it reports. It leaves the values of that policy.
func (v *vertex) extend() (repaired bool, err error) {
	n := len(v.periods)
	added, err := v.process.Period(n + 1)
	if err == nil && n > 0 {
		err = v.periods[n-1].LeadsWithin(n, added.States())
	}
	if err != nil {
		return false, err
	}
	v.periods, v.values = append(v.periods, v.qTable(added)), append(v.values, make([]float64, added.States()))
	v.choices = append(v.choices, slices.Repeat([]int32{result.DeadEnd}, added.States()))
	for t := len(v.periods) - 1; t >= 0; t-- {
		p := v.price(t)
		for s, pair := range v.choices[t] {
			if pair == result.DeadEnd || isDead(p.q(pair)) {
				repaired = repaired || pair != result.DeadEnd
				pair = p.first(s, math.Inf(1))
			}
			v.choices[t][s], v.values[t][s] = pair, math.Inf(1)
			if pair != result.DeadEnd {
				v.values[t][s] = p.q(pair)
			}
		}
	}
	return repaired, nil
}

// optimize is Phase II, and returns the number of pivots. It goes from the last period to the first,
// so that no pivot changes a reduced cost that has been seen to, nor the flow into a state still to come.
func (v *vertex) optimize() (pivots int) {
	var flows [][]float64
	var objective float64
	if v.OnPivot != nil {
		flows, objective = v.flows()
	}
	for t := len(v.periods) - 1; t >= 0; t-- {
		p := v.price(t)
		for s, leaving := range v.choices[t] {
			if leaving == result.DeadEnd {
				continue
			}
			incumbent, best := p.q(leaving), p.least(s, math.Inf(1))
			v.values[t][s] = incumbent
			if incumbent-best <= 4*roundoff*math.Abs(best) {
				continue
			}
			entering := p.first(s, best)
			v.choices[t][s], v.values[t][s] = entering, best
			pivots++
			if v.OnPivot != nil {
				objective += flows[t][s] * (best - incumbent)
				v.OnPivot(result.Pivot{
					Stage: len(v.periods), Phase: 2, Objective: v.process.Sense.Sign() * objective,
					Entering: columnName(p.Period, t+1, s, entering), Leaving: columnName(p.Period, t+1, s, leaving),
				})
			}
		}
	}
	return pivots
}

// flows returns the vertex itself, as the flow through each state, and its objective Σ β·V.
func (v *vertex) flows() (flows [][]float64, objective float64) {
	var arriving []float64
	for t, p := range v.periods {
		flow, own := make([]float64, p.States()), weight(v.discount, t+1, p.Period)
		for s, value := range v.values[t] {
			if !isDead(value) {
				flow[s] = own
				objective += own * value
			}
		}
		for s, mass := range arriving {
			flow[s] += v.discount * mass
		}
		flows, arriving = append(flows, flow), carry(p.Period, v.choices[t], flow)
	}
	return flows, objective
}
