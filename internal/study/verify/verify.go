// Package verify confirms all that a stored result claims, or names what it has not checked. The checker
// judges the certificate, and the result is then made again from it, without solving.
package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A Wrong is a claim that does not follow. Any other error is the model's own.
type Wrong struct{ error }

func wrong(format string, args ...any) error { return Wrong{fmt.Errorf(format, args...)} }

// Result checks a stored result against the model that its flags give.
func Result(ctx context.Context, m *problem.Model, stored *saved.Result) (*result.Verdict, error) {
	if m.Kind() == problem.KindStochastic {
		verdict, _, err := Policy(m, stored)
		return verdict, err
	}
	v := &verifier{model: m, stored: stored}
	err := v.run(ctx)
	if _, isWrong := errors.AsType[Wrong](err); isWrong && stored.IsOfFirstRelease() && !m.HasWhole() {
		v = &verifier{model: m, stored: stored, verdict: result.Verdict{Loose: true}}
		err = v.run(ctx)
	}
	return &v.verdict, err
}

type verifier struct {
	model   *problem.Model
	stored  *saved.Result
	verdict result.Verdict
}

func (v *verifier) run(ctx context.Context) error {
	stored, verdict := v.stored, &v.verdict
	verdict.Outcome, verdict.Truncation = stored.Bounds(), stored.Certificate.Truncation
	if err := v.checkHeading(); err != nil {
		return err
	}
	if p, isProcess := v.model.Problem.(*problem.Process); isProcess {
		return cmp.Or(v.process(ctx, p), v.checkCut())
	}
	return v.program(ctx, solve.ProgramOf(v.model))
}

// checkCut checks that a result lists the assumption that its periods, once built, turn out to need.
// The first release had no word for it, so of its results the verdict alone says so.
func (v *verifier) checkCut() error {
	doubt := v.model.CutDoubt()
	if doubt == "" || v.verdict.Cut || v.verdict.Status == result.Infeasible {
		return nil
	}
	v.verdict.Cut = true
	if v.stored.IsOfFirstRelease() {
		return nil
	}
	return wrong("the bounds rest on the assumption cut, which is not listed: %s", doubt)
}

// checkHeading checks that the status, the sense, the bounds and the gap agree with each other.
func (v *verifier) checkHeading() error {
	stored, stated := v.stored, &v.verdict.Outcome
	for stated.Status = result.Unbounded; stated.Status.String() != stored.Status; stated.Status-- {
		if stated.Status == 0 {
			return wrong("there is no status %q", stored.Status)
		}
	}
	hasOptimum := stated.Status == result.Optimal || stated.Status == result.Stopped
	switch gap := stated.Gap(); {
	case stored.Sense != v.model.Goal().String():
		return wrong("the model is to %s, and not to %s", v.model.Goal(), stored.Sense)
	case !hasOptimum && cmp.Or(stored.Lower, stored.Upper, stored.Value) != nil:
		return wrong("a model that is %s has no bounds", stored.Status)
	case (stored.Infeasible != nil) != (stated.Status == result.Infeasible), (stored.Unbounded != nil) != (stated.Status == result.Unbounded),
		stored.Reason != "" && stated.Status != result.Stopped:
		return wrong("the rest of the result is not that of one that is %s", stored.Status)
	case stated.Lower > stated.Upper:
		return wrong("the lower bound is above the upper")
	case stated.Value < stated.Lower || stated.Value > stated.Upper:
		return wrong("the value %.12g is not between the bounds", stated.Value)
	case stored.Gap != nil && !agree(*stored.Gap, gap, 0):
		return wrong("the bounds have a gap of %.3g, not %.3g", gap, *stored.Gap)
	}
	return nil
}

// checkOptimal checks the gap of a result that claims to have met its tolerance.
func (v *verifier) checkOptimal() error {
	tolerance, gap := v.stored.Certificate.Tolerance, v.verdict.Gap()
	switch {
	case v.verdict.Status != result.Optimal:
		return nil
	case v.stored.IsOfFirstRelease():
		tolerance = 1
		if gap > stages.DefaultTolerance {
			v.skip(fmt.Sprintf("that a gap of %.2g was asked for", gap))
		}
	case v.model.HasWhole():
	case v.verdict.Truncation > 0 && v.model.Kind() != problem.KindStochastic || v.model.Kind() == problem.KindFinite:
		tolerance = max(tolerance, stages.FiniteAccuracy)
	}
	if !(gap <= tolerance) {
		return wrong("a gap of %.3g is not optimal to the tolerance of %.3g", gap, tolerance)
	}
	v.verdict.Tolerance = v.stored.Certificate.Tolerance
	return nil
}

func (v *verifier) skip(claims ...string) {
	v.verdict.Unchecked = append(v.verdict.Unchecked, claims...)
}

// A side is the checker's answer on the evidence for one bound.
type side struct {
	proof *check.Proof
	err   error
}

// checkBounds holds the stated bounds against those that two proofs show. For the first release, each may
// miss by a further share of itself.
func (v *verifier) checkBounds(lower, upper side, share float64) error {
	sense := v.model.Goal()
	stated := v.verdict.In(sense)
	least, most := check.Bounds(lower.proof, upper.proof)
	slack := func(bound float64) float64 {
		if !v.verdict.Loose {
			return 4 * check.Rounding * math.Abs(bound) // another processor may round otherwise
		}
		return check.Format1*min(max(1, math.Abs(bound)), math.Abs(bound)+lower.proof.Size()+upper.proof.Size()) + share*math.Abs(bound)
	}
	for _, s := range []struct {
		side
		sign, stated, proved float64
	}{{upper, 1, stated.Upper, most}, {lower, -1, stated.Lower, least}} {
		if math.IsInf(s.stated, 0) {
			continue
		}
		if s.err == nil && !(s.sign*(s.proved-s.stated) <= slack(s.stated)) {
			s.err = fmt.Errorf("the certificate proves only %.12g", sense.Sign()*s.proved)
		}
		if name := map[bool]string{true: "upper", false: "lower"}[s.sign == sense.Sign()]; s.err != nil {
			return wrong("the %s bound %.12g does not follow: %w", name, sense.Sign()*s.stated, s.err)
		}
	}
	if least > stated.Upper+slack(stated.Upper) || most < stated.Lower-slack(stated.Lower) {
		return wrong("the certificate contradicts itself")
	}
	if upper.proof != nil && !math.IsInf(stated.Upper, 0) {
		// The first release overstated the cost of a plan whose data it had enclosed.
		worth := min(max(upper.proof.Value(), stated.Lower), stated.Upper)
		if worth-stated.Value > slack(worth) || stated.Value-worth > slack(worth) && !v.verdict.Loose {
			return wrong("the plan is worth %.12g, not %.12g", sense.Sign()*worth, v.verdict.Value)
		}
	}
	return nil
}
