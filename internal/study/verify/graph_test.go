package verify_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/study/verify"
)

// randomWalk has two ends that cost nothing for a total, and something for an average.
func randomWalk(t *testing.T, rng *rand.Rand, average bool) *problem.Model {
	fees := rng.Perm(7)
	if !average {
		fees[0], fees[6] = 0, 0
	}
	m := compiled(t, fmt.Sprintf(`discount 1; param fee{0..6} := %s;
		state s in 0..6, start 3; action stride in 0..min(2, s, 6 - s); random up ~ bernoulli(%g);
		let moved := if up then s + stride else s - stride;
		next s := moved; minimize total{t}: fee[s] * (stride > 0 or %d) + %d * (moved^2 - s^2);`,
		strings.ReplaceAll(fmt.Sprint(fees), " ", ","), rng.Float64(), rng.IntN(2), rng.IntN(3)-1))
	m.Problem.(*problem.Process).Average = average
	return m
}

func editCourse(rng *rand.Rand, c result.StoredCourse, states int) *result.StoredCourse {
	part := []*[]byte{&c.Relative, &c.Resting, &c.Value}[rng.IntN(3)]
	numbers := make([]float64, 2*states)
	_, _ = binary.Decode(*part, binary.LittleEndian, numbers) // none are all 0
	editNumbers(rng, numbers, 2)
	*part, _ = binary.Append(nil, binary.LittleEndian, numbers)
	if c.Choice = slices.Clone(c.Choice); c.Choice != nil && rng.IntN(4) == 0 {
		c.Choice[rng.IntN(states)] += int32(rng.IntN(3) - 1)
	}
	return &c
}

func TestNoEditOfACourseProvesAFalseBound(t *testing.T) {
	t.Parallel()
	tried, accepted := uint64(0), uint64(0)
	for seed := *firstSeed; tried < 4**edits; seed++ {
		rng, average := rand.New(rand.NewPCG(seed, 0)), seed%2 == 0
		m := randomWalk(t, rng, average)
		want := solved(t, m, options)
		g, err := check.NewGraph(t.Context(), m.Problem.(*problem.Process), limit.DefaultMemory())
		if err != nil || want.Status != result.Optimal {
			t.Fatalf("seed %d: %v, %+v", seed, err, want.Outcome)
		}
		for range 50 {
			lower, _ := g.OpenCourse(t.Context(), editCourse(rng, *want.Certificate.AnyPlan, int(g.States)), false, average)
			upper, _ := g.OpenCourse(t.Context(), editCourse(rng, *want.Certificate.Following, int(g.States)), true, average)
			least, most := check.Bounds(lower, upper)
			if least > want.Upper || most < want.Lower {
				t.Errorf("seed %d: it proves [%v, %v], and the optimum is in [%v, %v]", seed, least, most, want.Lower, want.Upper)
			}
			if tried++; most-least < 1e-6*max(1, math.Abs(most)) {
				accepted++
			}
		}
	}
	t.Logf("%d edits, of which %d still prove the optimum", tried, accepted)
	if accepted == 0 || accepted == tried {
		t.Error("the edits tell nothing")
	}
}

func TestEachClaimWithNoDiscountIsChecked(t *testing.T) {
	t.Parallel()
	move := func(r *saved.Result, by float64) {
		*r.Value, *r.Lower, *r.Upper, r.Gap = *r.Value+by, *r.Lower+by, *r.Upper+by, nil
	}
	for want, edit := range map[string]func(r *saved.Result){
		"the lower bound": func(r *saved.Result) { move(r, 1e-7) },
		"the upper bound": func(r *saved.Result) { move(r, -1e-7) },
		"no evidence":     func(r *saved.Result) { r.Certificate.AnyPlan = nil },
		"other states":    func(r *saved.Result) { r.Certificate.Following.Choice = []int32{0} },
		"not allowed":     func(r *saved.Result) { r.Certificate.Following.Choice[0] = 1000 },
		"not borne out":   func(r *saved.Result) { r.Policy.Rows[3][2].Number++ },
		"first decision": func(r *saved.Result) {
			r.Decision.Action["stride"][0].Number = math.Mod(r.Decision.Action["stride"][0].Number+1, 3)
		},
		"moved": func(r *saved.Result) { r.Plan["moved"][1].Number++ },
	} {
		for _, average := range []bool{true, false} {
			m := randomWalk(t, rand.New(rand.NewPCG(1, 0)), average)
			r := stored(t, solved(t, m, options))
			if _, err := verify.Result(t.Context(), m, r); err != nil {
				t.Fatal(err)
			}
			edit(r)
			_, err := verify.Result(t.Context(), m, r)
			if _, isWrong := errors.AsType[verify.Wrong](err); !isWrong || !strings.Contains(err.Error(), want) {
				t.Errorf("want a rejection with %q, got %v", want, err)
			}
		}
	}
}
