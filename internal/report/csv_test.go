package report

import (
	"math"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

func TestWriteCSV(t *testing.T) {
	for name, c := range map[string]struct {
		found result.Result
		want  string
	}{
		"by period": {
			result.Result{Kind: "lp", Periods: []string{"2027", "=Feb"}, Plan: Lines{
				{Member: problem.Single(`x[a b,"c"]`), Values: []float64{1.0 / 3, math.NaN()}},
				{Member: problem.Single("size"), Once: true, Values: []float64{-2.5e-9}},
				{Member: problem.Single("mode"), Values: []float64{0, 4}, Texts: []string{"=1+1", ""}},
			}},
			`t,period,"x[a b,""c""]",size,mode` + "\n1,2027,0.3333333333333333,-2.5e-09,'=1+1\n2,'=Feb,,-2.5e-09,4\n",
		},
		"finite": {
			result.Result{Kind: problem.KindFinite, Plan: Lines{{Member: problem.Single("@x"), Once: true, Values: []float64{7}}}},
			"name,value\n'@x,7\n",
		},
		"no plan": {result.Result{Kind: "lp"}, "t,period\n"},
	} {
		var got strings.Builder
		if err := (Result{&c.found}).WriteCSV(&got); err != nil || got.String() != "\xef\xbb\xbf"+c.want {
			t.Errorf("%s: got %q, %v; want a byte order mark and %q", name, got.String(), err, c.want)
		}
	}
}
