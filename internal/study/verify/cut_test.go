package verify_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"testing"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/study/verify"
)

func TestTheAssumptionCutCannotBeDropped(t *testing.T) {
	const head = "discount 0.5; state s in 0..1, start 0; action a in 0..1; random k ~ geometric(0.5); minimize c{t}: 1 + a; "
	for _, rest := range []string{
		"next s := s; subject to r: a or k <= 200;",
		"next s := k > 200; subject to r: s = 0;",
		"next s := k > 200; subject to r: s * log(t) < 9;",
	} {
		fresh := func() *problem.Model {
			return lo.Must(compile.Source("test.shadow", []byte(head+rest), compile.Options{}))
		}
		solved := lo.Must(solve.Model(t.Context(), fresh(), stages.Options{Tolerance: 1e-9, Periods: 2, MaxHorizon: 400}))
		var text bytes.Buffer
		var stored saved.Result
		if err := errors.Join(report.Result{Result: solved}.WriteCertified(&text), json.Unmarshal(text.Bytes(), &stored)); err != nil {
			t.Fatal(err)
		}
		if verdict, err := verify.Result(t.Context(), fresh(), &stored); err != nil || !verdict.Cut {
			t.Errorf("%s: the honest result gives %+v, %v", rest, verdict, err)
		}
		stored.Assumptions = nil
		if _, err := verify.Result(t.Context(), fresh(), &stored); !errors.As(err, new(verify.Wrong)) {
			t.Errorf("%s: without the assumption it gives %v", rest, err)
		}
		stored.Certificate.Tolerance = 0
		if verdict, err := verify.Result(t.Context(), fresh(), &stored); err != nil || !verdict.Cut {
			t.Errorf("%s: as the first release stored it, it gives %+v, %v", rest, verdict, err)
		}
	}
}
