package shadow

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// Ties are directions in which an optimal plan and its prices may be able to change at no cost. What is
// 0 in them is the same in every optimum of the last finite program. They cover only its periods.
type Ties struct {
	Plan   *problem.Schedule
	Prices *problem.Prices
}

// Ties takes about as long as a stage that needs no pivots. It returns nil if nothing is known.
func (r *Result) Ties(ctx context.Context) *Ties {
	if r.ties == nil || r.Status != result.Optimal {
		return nil
	}
	return r.ties(ctx)
}

func (r *run) tiesOf(s solved) func(context.Context) *Ties {
	return func(ctx context.Context) *Ties {
		moves, err := s.program.AlternativeOptima(ctx, s.Solution)
		if err != nil {
			return nil
		}
		return &Ties{r.prover.OwnPlan(s.program.Plan(moves.X)), r.prover.OwnPrices(s.program.Prices(moves))}
	}
}
