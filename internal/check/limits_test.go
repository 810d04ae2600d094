package check_test

import (
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

func TestHugeCountsAreRefused(t *testing.T) {
	lp := compiled(t, "discount 0.9; var x{1..50, t} >= 1; minimize total{t}: sum{i in 1..50} x[i, t];").Problem.(*problem.LP)
	for _, implied := range [][2]int{{3_900_000, 1}, {1, 3_900_000}} {
		c, outcome := solved(t, lp, options)
		c.Prices.ImpliedFrom, c.Prices.ImpliedCycle = implied[0], implied[1]
		wantRejected(t, check.LP(c, lp, outcome), "ranges far out", "too far beyond")
	}
}
