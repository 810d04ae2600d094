package compile

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// FuzzModel checks that any model, with any --set, --with and --from, is either refused with a
// hint or gives a problem that holds together.
func FuzzModel(f *testing.F) {
	for _, text := range modelsWithoutFiles(f) {
		f.Add(text, "", "", uint8(0))
	}
	whole := declarations + "minimize total{t}: sum{(i, j) in ARC: j = \"b\"} toll[i, j] * rate[t-1];"
	f.Add(whole, `toll["a", "b"]=1/3`, "{t: t <= 3}: x[t] <= 100", uint8(0))
	f.Add(whole, "month=[1: 5, 2: 6, 3: 7]", "cap: x[t+1] <= x[t]", uint8(4))
	f.Fuzz(func(t *testing.T, text, set, with string, from uint8) {
		if strings.Contains(text, "from") {
			t.Skip("it may name any file")
		}
		var opts Options
		if name, value, ok := strings.Cut(set, "="); ok {
			opts.Set = []Assignment{{name, value}}
		}
		if with != "" {
			opts.With = []string{with}
		}
		checkAnyModel(t, text, opts, from)
	})
}

// checkAnyModel takes some values of from as the first period, and some as a horizon.
func checkAnyModel(t *testing.T, text string, opts Options, from uint8) {
	opts.Threads, opts.steps = 1, 100_000
	if from%8 > 3 {
		opts.From = numeral(float64(from))
	} else if from%8 == 3 {
		opts.Horizon = int(from)
	}
	model, err := Source("m", []byte(text), opts)
	switch {
	case err != nil:
		checkExplained(t, err)
	case model.Kind() == problem.KindLP:
		checkLP(t, model.Problem.(*problem.LP))
	case model.Kind() == problem.KindStochastic:
		checkGraph(t, model.Problem.(*problem.Stochastic))
	case model.Problem.(*problem.Process).Start < 1000 && !strings.Contains(text, "000"):
		checkFirstPeriod(t, model.Problem.(*problem.Process))
	}
}

// checkGraph wants each node's chances to sum to 1, and each outcome to pass on the state that its next node takes.
func checkGraph(t *testing.T, graph *problem.Stochastic) {
	for _, node := range graph.Nodes {
		sum := 0.0
		for _, o := range node.Outcomes {
			sum += o.Probability
			if o.Next == problem.End && (graph.Cycle > 0 || len(node.Out) > 0) || o.Next != problem.End && graph.Nodes[o.Next].States != len(node.Out) {
				t.Fatalf("%s leads nowhere", node.Name)
			}
		}
		if !(math.Abs(sum-1) < 1e-12) {
			t.Fatalf("the chances of %s sum to %v", node.Name, sum)
		}
	}
}

func modelsWithoutFiles(f *testing.F) (texts []string) {
	for _, pattern := range []string{"../../../examples/*.shadow", "../../cli/testdata/cases/*/*.shadow"} {
		paths, _ := filepath.Glob(pattern)
		for _, path := range paths {
			data, err := os.ReadFile(path)
			if err != nil {
				f.Fatal(err)
			}
			var text strings.Builder
			for line := range strings.Lines(string(data)) {
				if !strings.HasPrefix(line, "#") {
					text.WriteString(line)
				}
			}
			if !strings.Contains(text.String(), "from") {
				texts = append(texts, text.String())
			}
		}
	}
	return texts
}

func checkExplained(t *testing.T, err error) {
	if placed, ok := errors.AsType[*diag.Error](err); !ok || placed.Msg == "" || strings.Contains(err.Error(), "%!(") {
		t.Fatalf("a mistake is not explained: %v", err)
	}
}

func checkLP(t *testing.T, lp *problem.LP) {
	if !(lp.Discount > 0 && lp.Discount <= 1) {
		t.Fatalf("the discount is %v", lp.Discount)
	}
	for _, row := range append(lp.Constraints, problem.Constraint{Terms: lp.Objective.Terms}) {
		if math.IsNaN(row.Lower.At(1)) || math.IsNaN(row.Upper.At(1)) {
			t.Fatalf("%s has no limit", row.Name)
		}
		for _, term := range row.Terms {
			if coef := term.Coef.At(1); math.IsNaN(coef-coef) || term.Variable >= len(lp.Variables) || term.Fixed && term.Offset < 1 {
				t.Fatalf("%s has the term %+v, with the coefficient %v", row.Name, term, coef)
			}
		}
	}
}

func checkFirstPeriod(t *testing.T, process *problem.Process) {
	period, err := process.Period(1)
	if err != nil {
		checkExplained(t, err)
	} else if process.Start >= period.States() {
		t.Fatalf("it starts in state %d of %d", process.Start, period.States())
	}
}
