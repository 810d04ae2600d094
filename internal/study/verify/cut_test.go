package verify_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"testing"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/study/verify"
)

// storedWithDraw solves a process, and returns its stored result and a way to check that against a fresh model.
func storedWithDraw(t *testing.T, rest string) (*saved.Result, func() (*result.Verdict, error)) {
	t.Helper()
	const head = "discount 0.5; state s in 0..1, start 0; action a in 0..1; random k ~ geometric(0.5); minimize c{t}: 1 + a; "
	fresh := func() *problem.Model {
		return lo.Must(compile.Source("test.shadow", []byte(head+rest), compile.Options{}))
	}
	solved := lo.Must(solve.Model(t.Context(), fresh(), stages.Options{Tolerance: 1e-9, Periods: 2, MaxHorizon: 400}))
	var text bytes.Buffer
	var stored saved.Result
	if err := errors.Join(report.Result{Result: solved}.WriteCertified(&text), json.Unmarshal(text.Bytes(), &stored)); err != nil {
		t.Fatal(err)
	}
	return &stored, func() (*result.Verdict, error) { return verify.Result(t.Context(), fresh(), &stored) }
}

func TestAFirstReleasesMeansMayEndAtItsCut(t *testing.T) {
	stored, check := storedWithDraw(t, "next s := k > 51;")
	stored.Plan["s"][1].Number = 0 // for 2^-52
	if _, err := check(); err == nil {
		t.Error("a new result passes without its rarest outcomes")
	}
	stored.Certificate.Tolerance = 0
	if _, err := check(); err != nil {
		t.Error(err)
	}
}

func TestTheAssumptionCutCannotBeDropped(t *testing.T) {
	for _, rest := range []string{
		"next s := s; subject to r: a or k <= 200;",
		"next s := k > 200; subject to r: s = 0;",
		"next s := k > 200; subject to r: s * log(t) < 9;",
	} {
		stored, check := storedWithDraw(t, rest)
		if verdict, err := check(); err != nil || !verdict.Cut {
			t.Errorf("%s: the honest result gives %+v, %v", rest, verdict, err)
		}
		stored.Assumptions = nil
		if _, err := check(); !errors.As(err, new(verify.Wrong)) {
			t.Errorf("%s: without the assumption it gives %v", rest, err)
		}
		stored.Certificate.Tolerance = 0
		if verdict, err := check(); err != nil || !verdict.Cut {
			t.Errorf("%s: as the first release stored it, it gives %+v, %v", rest, verdict, err)
		}
	}
}
