package examples_test

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/examples"
	"github.com/shadowlp/shadowlp/internal/cli"
)

// optima were worked out without shadowlp: by a closed form, or by HiGHS on matrices written out
// directly for so many periods that the rest is worth under 1e-12 of the whole.
var optima = map[string]float64{
	"production.shadow":           122985.362713, // 3,000 periods
	"sufficient-inventory.shadow": 122985.362713, // the added bounds are valid inequalities
	"resources.shadow":            15182.9707095, // 1,100 periods
	"reservoir.shadow":            1939.34496841, // 2,200 periods
	// By backward induction in NumPy, over as many periods.
	"lot-sizes.shadow":   1649.94034784,
	"replacement.shadow": 175.7334770192,
	"fishery.shadow":     159.5866827875,
	"inventory.shadow":   680.3577459855,
	"forecast.shadow":    5415.465520956, // for the middle of the unknown range
	"rain.shadow":        572.952939369,  // as a decision process on whole units of water
	"set-ups.shadow":     7214.94083586,  // as a decision process on whole stocks
	// Four fifths of each load take the cheaper of gas and a panel's rent, solar[t] - 0.94·0.96·solar[t+1].
	"growth.shadow": 6696.3484633,
	// Buying beats hiring, so 6, 8 and 6 buses are replaced in years 1, 3 and 5 of every five.
	"fleet.shadow": 300 * (6 + 8*0.92*0.92 + 6*math.Pow(0.92, 4)) / (1 - math.Pow(0.92, 5)),
}

func TestEachExampleReachesItsOptimum(t *testing.T) {
	models, err := fs.Glob(examples.Files(), "*.shadow")
	if err != nil || len(models) != len(optima) {
		t.Fatalf("%d examples for %d optima (%v)", len(models), len(optima), err)
	}
	for _, model := range models {
		t.Run(model, func(t *testing.T) {
			t.Chdir(t.TempDir())
			run(t, "example", model)
			var result struct {
				Value, Lower, Upper float64
				Warnings            []string
			}
			if err := json.Unmarshal(run(t, "solve", model, "--json", "--tol=1e-9"), &result); err != nil {
				t.Fatal(err)
			}
			want := optima[model]
			// That a decision comes after the periods shown is no fault of a model.
			result.Warnings = slices.DeleteFunc(result.Warnings, func(w string) bool { return strings.Contains(w, "is 0 in every period shown") })
			if math.Abs(result.Value-want) > 2e-9*want || result.Lower > want*(1+1e-11) || result.Upper < want*(1-1e-11) || len(result.Warnings) > 0 {
				t.Errorf("got %+v, want %v", result, want)
			}
		})
	}
}

func run(t *testing.T, args ...string) []byte {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := cli.Main(args, &stdout, &stderr); status != 0 {
		t.Fatalf("%v exits with %d: %s%s", args, status, &stdout, &stderr)
	}
	return stdout.Bytes()
}
