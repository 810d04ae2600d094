package whole

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/branch"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A truncation is searched in steps, each of which proves what it has.
type truncation struct {
	*run
	window *window
	tree   *branch.Search
}

// rootRounds is the most rounds of cuts before a search that is to prove a bound.
const rootRounds = 50

func (r *run) newTruncation() *truncation {
	w := r.newWindow(1, r.Horizon, nil)
	opts := branch.Options{RelativeGap: 0.9 * r.Tolerance, Proves: true, CutRounds: rootRounds, Improving: 0.25, Threads: r.Threads}
	return &truncation{r, w, branch.New(w.program(w.cost, w.constant), opts)}
}

func (m *truncation) step(ctx context.Context, best *stages.Best, effort float64, c *stages.Candidate) (result.Reason, error) {
	m.search(ctx, m.tree, effort)
	found := m.tree.Best
	if found.Value < best.Upper {
		c.Upper = m.realize(ctx, m.window.schedule(found.X), nil)
	}
	stop := m.endOf(m.tree, result.Unconfirmed)
	// Checking a tree takes a good share of the time that growing it did, so it waits until it gains.
	if gap := min(found.Value, best.Upper) - m.tree.Bound(); gap > 0.8*(min(found.Value, best.Upper)-best.Lower) && gap > m.allowance(best) && !stop.Exists() && !m.isEnding(ctx) {
		return stop, nil
	}
	switch lemma := m.window.prove(m.tree.Derivation(), 0); {
	case lemma == nil:
	case lemma.IsRefutation():
		c.Infeasible = m.refute(ctx, lemma, m.Horizon)
	default:
		prices := problem.NewSchedule(len(m.checker.Constraints)+1, m.Horizon, 0)
		prices.Period(1)[prices.Width-1] = 1
		c.Lower, _ = m.checker.With([]*check.Lemma{lemma}).Prices(&problem.Prices{Rows: prices})
	}
	return stop, nil
}

// endOf says why a search cannot go on, if it cannot.
func (r *run) endOf(s *branch.Search, done result.Cause) result.Reason {
	switch {
	case s.IsDone():
		return result.Reason{Cause: done}
	case s.Stored > r.Memory()/8: // its copy, its record and the garbage take the rest
		return result.Reason{Cause: result.TreeLimit, Memory: r.Memory()}
	}
	return result.Reason{}
}
