package simplex_test

import (
	"flag"
	"io"
	"math"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/shadowlp/shadowlp/internal/base/wholefile"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/lpfile"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
)

var peerProblems = flag.Int("peer-problems", 60, "how many random problems to hold against HiGHS")

// named leaves out any costs of rows.
func named(p *problem.Finite) *problem.Finite {
	lp := &problem.Finite{Name: "random", Matrix: p.Matrix}
	for j, cost := range p.Cols.Cost {
		lp.Cols.Add(problem.Entry{Name: "x" + strconv.Itoa(j), Cost: cost, Lower: p.Cols.Lower[j], Upper: p.Cols.Upper[j]})
	}
	for i, lower := range p.Rows.Lower {
		lp.Rows.Add(problem.Entry{Name: "r" + strconv.Itoa(i), Lower: lower, Upper: p.Rows.Upper[i]})
	}
	return lp
}

var peerAnswer = regexp.MustCompile(`(?s)Model status\s*: (\w+)(?:.*Objective value\s*:\s*(\S+))?`)

// askHiGHS returns Stopped if HiGHS comes to no verdict. Its presolve can call an unbounded problem infeasible.
func askHiGHS(t *testing.T, path string, lp *problem.Finite) (result.Status, float64) {
	t.Helper()
	if err := wholefile.Write(path, func(w io.Writer) error { return lpfile.WriteMPS(w, lp) }); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "highs", "--presolve", "off", path)
	cmd.Dir = filepath.Dir(path)
	output, _ := cmd.Output() // it also fails for a warning
	found := peerAnswer.FindSubmatch(output)
	if found == nil {
		t.Fatalf("HiGHS says:\n%s", output)
	}
	value, _ := strconv.ParseFloat(string(found[2]), 64) // there is none without an optimum
	return map[string]result.Status{"Optimal": result.Optimal, "Infeasible": result.Infeasible, "Unbounded": result.Unbounded}[string(found[1])], value
}

// stretch multiplies some entries by powers of ten that no change of units can take out.
func stretch(r *rand.Rand, p *problem.Finite) {
	for e := range p.Matrix.Value {
		if r.IntN(30) == 0 {
			p.Matrix.Value[e] *= math.Pow10(r.IntN(5) - 2)
		}
	}
}

// HiGHS gets each problem in its plain units. We get it in those too, and then in wild ones.
func TestRandomProblemsAgreeWithHiGHS(t *testing.T) {
	if _, err := exec.LookPath("highs"); err != nil {
		t.Skip("needs the program highs")
	}
	path, ends := filepath.Join(t.TempDir(), "random.mps"), map[string]int{}
	for seed := range *peerProblems {
		r := seeded(seed)
		p := randomProblem(r, 5+seed%120)
		switch seed % 3 {
		case 1:
			spoil(r, p)
		case 2:
			stretch(r, p)
		}
		status, value := askHiGHS(t, path, named(p))
		for factor, wild := 1.0, false; status != result.Stopped; factor, wild = changeUnits(r, p), true {
			got, err := shadow.SolveFinite(t.Context(), named(p), 1)
			switch {
			case err != nil || got.Status == result.Stopped:
				ends["we give up"]++
			case got.Status != status || status == result.Optimal && math.Abs(got.Value/factor-value) > 1e-7*(1+math.Abs(value)):
				t.Errorf("seed %d, wild %t: %v at %v, but HiGHS finds %v at %v", seed, wild, got.Status, got.Value/factor, status, value)
			}
			if wild {
				break
			}
		}
		ends[status.String()]++
	}
	t.Log(ends)
	if ends["we give up"] > *peerProblems/200 || ends["optimal"] < *peerProblems/4 {
		t.Error("too few were compared")
	}
}
