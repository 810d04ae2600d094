package report

import (
	"math"
	"strings"
	"testing"
)

func TestWriteCSV(t *testing.T) {
	for name, c := range map[string]struct {
		result Result
		want   string
	}{
		"by period": {
			Result{Kind: "lp", Periods: []string{"2027", "=Feb"}, Plan: Lines{
				{Name: `x[a b,"c"]`, Values: []Number{1.0 / 3, Number(math.NaN())}},
				{Name: "size", Once: true, Values: []Number{-2.5e-9}},
				{Name: "mode", Values: []Number{0, 4}, Texts: []string{"=1+1", ""}},
			}},
			`t,period,"x[a b,""c""]",size,mode` + "\n1,2027,0.3333333333333333,-2.5e-09,'=1+1\n2,'=Feb,,-2.5e-09,4\n",
		},
		"finite": {
			Result{Kind: "finite", Plan: Lines{{Name: "@x", Once: true, Values: []Number{7}}}},
			"name,value\n'@x,7\n",
		},
		"no plan": {Result{Kind: "lp"}, "t,period\n"},
	} {
		var got strings.Builder
		if err := c.result.WriteCSV(&got); err != nil || got.String() != "\xef\xbb\xbf"+c.want {
			t.Errorf("%s: got %q, %v; want a byte order mark and %q", name, got.String(), err, c.want)
		}
	}
}
