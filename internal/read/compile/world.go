package compile

import (
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/staging"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// pass lists the branches and compiles the worlds, unless it finds on the way that it is stale.
func (k *chanceCompiler) pass() staging.Spec {
	ways := k.listBranches()
	spec := staging.Spec{Calendar: k.calendar, Skipped: k.skipped}
	k.certain, k.rows, k.rowAt = map[*syntax.Statement]*part{}, nil, map[rowKey]int{}
	worlds := 0
	for _, list := range ways {
		spec.Branches, worlds = append(spec.Branches, lo.Map(list, func(b branch, _ int) staging.Branch { return b.Branch })), max(worlds, len(list))
	}
	for w := 0; w < worlds && !k.isStale; w++ {
		k.bindPath(lo.Map(ways, func(list []branch, _ int) branch { return list[min(w, len(list)-1)] }), k.calendar.Head)
		spec.Worlds = append(spec.Worlds, k.world())
	}
	for _, world := range spec.Worlds {
		k.pad(world)
	}
	return spec
}

// world compiles the model with the draws as they are bound.
func (k *chanceCompiler) world() *problem.LP {
	defer func() { k.lp = k.declared }()
	world := &problem.LP{Variables: k.declared.Variables}
	k.budget.spent.Store(0)
	for _, s := range k.file.Statements {
		part := k.certain[s]
		if part == nil {
			part = k.partOf(s, world.Variables)
		}
		if k.drawIn[s] == nil {
			k.certain[s] = part
		} else {
			world.Variables = part.Variables
		}
		k.pad(world)
		for at, row := range part.Constraints {
			world.Constraints[part.places[at]] = row
		}
		world.Outputs = append(world.Outputs, part.Outputs...)
		if s == k.symbols.objective {
			world.Sense, world.Objective = part.Sense, part.Objective
		}
	}
	return world
}

// pad gives a world the rows that only others have, without bounds.
func (k *chanceCompiler) pad(world *problem.LP) {
	for len(world.Constraints) < len(k.rows) {
		world.Constraints = append(world.Constraints, problem.Constraint{Lower: series.Const(math.Inf(-1)), Upper: series.Const(math.Inf(1))})
	}
}

// A part is what a statement adds to a world, with the place of each of its rows there.
type part struct {
	*problem.LP
	places []int
}

func (k *chanceCompiler) partOf(s *syntax.Statement, variables []problem.Variable) *part {
	k.lp, k.places = &problem.LP{Variables: variables}, nil
	if k.budget.current != nil {
		k.begin(s)
	}
	switch s.Kind {
	case syntax.Var:
		k.boundAnew(s)
	case syntax.Let:
		k.addOutputs(k.families[s.Name])
	case syntax.Constraint:
		k.declareConstraint(s)
	case syntax.Minimize, syntax.Maximize:
		k.delay = 0
		k.declareObjective(s)
		k.place(0, false)
		k.checkRepeats(s.Value, k.lp.Objective.Terms, k.lp.Objective.Constant)
	default:
	}
	for _, row := range k.lp.Constraints {
		k.checkRepeats(s.Value, row.Terms, row.Lower, row.Upper)
	}
	return &part{k.lp, k.places}
}

// boundAnew gives a variable's entries the bounds that the draws make.
func (k *chanceCompiler) boundAnew(s *syntax.Statement) {
	f := k.families[s.Name]
	if k.drawIn[s] != nil {
		k.lp.Variables = slices.Clone(k.lp.Variables)
	}
	k.top().each(s.Over, func(inner scope, member []float64) {
		index := f.entries[f.domain.find(member...)].(*variable).index
		if index < 0 {
			return
		}
		v, now := &k.lp.Variables[index], inner.now(s)
		if cond := now.condition(s.Over); k.drawIn[s] != nil && (s.Timed() || k.saved == nil) {
			if !s.Timed() {
				cond = series.Repeating([]float64{1}, nil)
			}
			v.Lower, v.Upper = now.bound(s.Lower, cond, -1), now.bound(s.Upper, cond, 1)
		}
		k.checkRepeats(s, nil, v.Lower, v.Upper)
	})
}

// checkRepeats refuses data that do not repeat in the end, unless the horizon is finite.
func (k *chanceCompiler) checkRepeats(at place, terms []problem.Term, data ...series.Series) {
	if k.Horizon == 0 && (!lo.EveryBy(data, repeats) || !lo.EveryBy(terms, func(term problem.Term) bool { return repeats(term.Coef) })) {
		k.fail(at, "hold them with --hold-after PERIOD, or solve a truncation with --horizon", "with chance the data must repeat in the end, and these do not")
	}
}
