package continuation

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/read/lpfile"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/testing/randomlp"
)

// A disguise takes from a truncation what some tool would not have written.
type disguise func(*closure.Program, *problem.Finite, *Options, *rand.Rand)

var disguises = map[string]disguise{
	"named": func(*closure.Program, *problem.Finite, *Options, *rand.Rand) {},
	"numbered rows": func(_ *closure.Program, lp *problem.Finite, _ *Options, rng *rand.Rand) {
		for i, k := range rng.Perm(lp.Rows.Len()) {
			lp.Rows.Names[i] = fmt.Sprint("_C", k+1)
		}
	},
	"time file": func(program *closure.Program, lp *problem.Finite, opts *Options, _ *rand.Rand) {
		p := &lpfile.Periods{Names: slices.Repeat([]string{"stage"}, program.Head)}
		for j := range lp.Cols.Len() {
			lp.Cols.Names[j], p.Column = fmt.Sprint("x", j), append(p.Column, int(program.ColTiming.Period[j]))
		}
		for i := range lp.Rows.Len() {
			lp.Rows.Names[i], p.Row = fmt.Sprint("r", i), append(p.Row, int(program.RowTiming.Period[i]))
		}
		opts.Periods = p
	},
}

// dropUpkeep leaves to the first period the costs that a file would sum over all of its own.
func dropUpkeep(objective *problem.Linear) {
	objective.Constant = inFirstPeriod(objective.Constant.At(1))
	for k := range objective.Terms {
		if term := &objective.Terms[k]; term.Fixed {
			term.Coef = inFirstPeriod(term.Coef.At(1))
		}
	}
}

// A truncation that is continued is the model again. Some must be refused: a cost that is paid a
// period late is missing from the last.
func TestRandomTruncationsAreContinuedRightlyOrRefused(t *testing.T) {
	const models = 150
	continued := map[string]int{}
	for seed := range uint64(models) {
		model, err := compile.Source("random.shadow", []byte(randomlp.Draw(seed).Text()), compile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		dropUpkeep(&model.Problem.(*problem.LP).Objective)
		m, want := closure.Analyze(model.Problem.(*problem.LP)), solved(t, model.Problem.(*problem.LP))
		program, err := m.Truncation(2*(m.MinHead+m.Cycle+m.MaxLag) + int(seed%5))
		if err != nil {
			t.Fatal(err)
		}
		for name, disguise := range disguises {
			lp, opts := program.Finite(), Options{Discount: m.Discount, Cycle: m.Cycle}
			disguise(program, lp, &opts, rand.New(rand.NewPCG(seed, 0)))
			found, err := Continue(lp, opts)
			if err != nil {
				continue
			}
			continued[name]++
			got, tolerance := solved(t, found.LP), 1e-8*max(1, math.Abs(want.Value))
			if (got.Status == result.Infeasible) != (want.Status == result.Infeasible) || got.Lower > want.Upper+tolerance || got.Upper < want.Lower-tolerance {
				t.Errorf("seed %d, %s: got %v, want %v, after %q", seed, name, got.Value, want.Value, found.Findings)
			}
		}
	}
	for name := range disguises {
		if continued[name] < models/3 {
			t.Errorf("%s: only %d of %d were continued", name, continued[name], models)
		}
	}
}
