package check_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

func processOf(t *testing.T, discount float64, rest string) check.Process {
	t.Helper()
	text := fmt.Sprintf("discount %v; state s in 0..1, start 0; action a in 0..1; %s", discount, rest)
	return check.Process{Process: compiled(t, text).Problem.(*problem.Process), Threads: 1}
}

const flipping = "next s := 1 - s; minimize total{t}: 1/3 + a;"

func TestAnyValuesGiveTrueBounds(t *testing.T) {
	for _, discount := range []float64{0.1, 0.7, 0.9, 0.999} {
		c, value := processOf(t, discount, flipping), 1/(3*(1-discount))
		for _, guess := range [][]float64{{value, value}, {0, 0}, {1e3, -1e3}, {1e18, 1e18}, {-1e18, -1e18}} {
			for _, horizon := range []int{c.Head, c.Head + 1000*c.Cycle} {
				swept, err := c.Sweep(t.Context(), horizon, problem.Box{Lower: guess, Upper: guess}, 0)
				if err != nil {
					t.Fatal(err)
				}
				least, most := check.Bounds(swept.Lower, swept.Upper)
				wantWithin(t, least, most, forever(1.0/3, discount))
			}
		}
	}
}

func TestValuesThatDoNotFitAreRejected(t *testing.T) {
	c := processOf(t, 0.9, flipping)
	for want, guess := range map[string][]float64{"other states": {0, 0, 0}, "no dead end": {math.Inf(1), math.Inf(1)}} {
		_, err := c.Sweep(t.Context(), c.Head+2, problem.Box{Lower: guess, Upper: guess}, 0)
		judged(t, "the values", err, want)
	}
	c.Truncation = 3
	_, err := c.Sweep(t.Context(), 2, problem.Box{}, 0)
	judged(t, "another horizon", err, "out of range")
}
