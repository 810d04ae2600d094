package lp_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/lp"
)

// treeCost is what the first depths of the tree cost if each node sends all its flow one way.
func treeCost(depths int, sendsDown func(depth, node int) bool) float64 {
	cost, arriving := 0.0, []float64{0}
	for depth := range depths {
		size, next := math.Pow(4, float64(-depth)), make([]float64, 2*len(arriving))
		for k, flow := range arriving {
			if sendsDown(depth, k) {
				next[2*k+1] = flow + size
			} else {
				next[2*k] = flow + size
				cost += size * next[2*k]
			}
		}
		arriving = next
	}
	return cost
}

// Pivots that each lower the cost need not lead to the optimum of an infinite LP.
func TestNaivePivotsStayAboveOneAndOursDoNot(t *testing.T) {
	const depths = 16
	previous := treeCost(depths, func(_, _ int) bool { return false })
	if math.Abs(previous-32.0/21) > 1e-8 {
		t.Errorf("sending everything up costs %v, not 32/21", previous)
	}
	for pivots := 1; pivots < depths; pivots++ { // one more arc at each depth, and never the root's
		cost := treeCost(depths, func(depth, node int) bool { return depth >= 1 && depth <= pivots && node == 1<<(depth-1)-1 })
		if !(cost < previous && cost > 1) {
			t.Errorf("pivot %d takes the cost from %v to %v", pivots, previous, cost)
		}
		previous = cost
	}
	result, err := lp.Solve(t.Context(), tree(), lp.Options{Tolerance: 1e-7, OnStage: func(s lp.Stage) {
		if !(s.Lower <= 0 && s.Upper >= 0 && s.Upper < 1) {
			t.Errorf("stage %+v does not enclose 0, or is not below 1", s)
		}
	}})
	if err != nil || result.Status != lp.Optimal || result.Upper > 1e-7 {
		t.Errorf("got %v and %v", result, err)
	}
}

func TestHonestEnds(t *testing.T) {
	unvouched, blocked := tree(), tree()
	unvouched.Extendable = false
	blocked.Block = func(n int) (lp.Block, error) {
		return lp.Block{Columns: []lp.Column{{Upper: 1}}, Rows: []lp.Row{lp.AtLeast(float64(n)/5, lp.Term{Coef: 1, Block: 1})}}, nil
	}
	ended, cancel := context.WithCancelCause(t.Context())
	cancel(errors.New("no more time"))
	for _, c := range []struct {
		problem lp.Problem
		opts    lp.Options
		status  lp.Status
		reason  string
	}{
		{unvouched, lp.Options{Tolerance: 1e-3}, lp.Stopped, "Extendable"},
		{tree(), lp.Options{MaxBlocks: 4}, lp.Stopped, "block 4"},
		{tree(), lp.Options{MaxSize: 100}, lp.Stopped, "MaxSize"},
		{blocked, lp.Options{}, lp.Infeasible, ""},
	} {
		result, err := lp.Solve(t.Context(), c.problem, c.opts)
		if err != nil || result.Status != c.status || !strings.Contains(result.Reason, c.reason) || result.Lower > 0 || !c.problem.Extendable && !math.IsInf(result.Upper, 1) {
			t.Errorf("want %s for %q, got %+v and %v", c.status, c.reason, result, err)
		}
	}
	if result, err := lp.Solve(ended, tree(), lp.Options{}); err != nil || result.Reason != "no more time" {
		t.Errorf("an ended context gives %+v and %v", result, err)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	one := []lp.Column{{Cost: 1, Lower: 1, Upper: 1}}
	for want, block := range map[string]lp.Block{
		"block 1: row 0 reads block 2":           {Columns: one, Rows: []lp.Row{lp.AtMost(1, lp.Term{Coef: 1, Block: 2})}},
		"reads column 1 of block 1, which has 1": {Columns: one, Rows: []lp.Row{lp.AtMost(1, lp.Term{Coef: 1, Block: 1, Column: 1})}},
		"row 0 has the bounds NaN":               {Columns: one, Rows: []lp.Row{lp.Equal(math.NaN())}},
		"column 0 has the cost +Inf":             {Columns: []lp.Column{lp.NonNegative(math.Inf(1))}},
		"so Tail or Extendable is wrong":         {Columns: one},
	} {
		p := tree()
		p.Block = func(int) (lp.Block, error) { return block, nil }
		if _, err := lp.Solve(t.Context(), p, lp.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
