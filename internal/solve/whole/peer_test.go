package whole_test

import (
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/lpfile"
)

// drawProgram has rows of all kinds about a point in whole numbers, which some of them then miss.
func drawProgram(r *rand.Rand) *problem.Finite {
	lp, columns, inf := &problem.Finite{Name: "random", Sense: problem.Sense(r.IntN(2))}, 2+r.IntN(30), math.Inf(1)
	unit, isPure := []float64{1, 1, 10, 4}[r.IntN(4)], r.IntN(3) == 0
	number := func(size int) float64 { return float64(r.IntN(2*size*int(unit)+1)-size*int(unit)) / unit }
	point := make([]float64, columns)
	for j := range point {
		bounds := [][2]float64{{0, 1}, {0, 1}, {0, 7}, {-3.5, 9}, {0, 40}, {0, inf}, {-inf, 5}}[r.IntN(lo.Ternary(columns%3 == 0, 7, 5))]
		point[j] = min(max(float64(r.IntN(4)), bounds[0]), bounds[1])
		lp.Cols.Add(problem.Entry{Name: "x" + strconv.Itoa(j), Cost: number(20), Lower: bounds[0], Upper: bounds[1]})
		lp.Whole = append(lp.Whole, j == 0 || isPure || r.IntN(2) == 0)
	}
	for i := range 1 + r.IntN(columns) {
		activity := lo.Ternary(r.IntN(25) == 0, number(2), 0)
		for _, j := range r.Perm(columns)[:min(columns, 2+r.IntN(7))] {
			if a := number(9) * lo.Ternary(r.IntN(20) == 0, 30.0, 1); a != 0 {
				lp.Matrix.Add(int32(j), a)
				activity += a * point[j]
			}
		}
		room := math.Abs(number(5))
		limits := [][2]float64{{0, 0}, {-room, inf}, {-inf, room}, {-room, inf}, {-inf, room}, {-room, 1}}[r.IntN(6)]
		lp.Matrix.End()
		lp.Rows.Add(problem.Entry{Name: "r" + strconv.Itoa(i), Lower: math.Round(100*(activity+limits[0])) / 100, Upper: math.Round(100*(activity+limits[1])) / 100})
	}
	return lp
}

var peerAnswer = regexp.MustCompile(`(?s)Status +([^\n]+)\n +Primal bound +(\S+)`)

// askHiGHS gives the optimum as minimized, or NaN if HiGHS comes to no verdict.
func askHiGHS(t *testing.T, folder, text string, sign float64) float64 {
	lo.Must0(os.WriteFile(filepath.Join(folder, "p.mps"), []byte(text), 0o600))
	lo.Must0(os.WriteFile(filepath.Join(folder, "options"), []byte("mip_rel_gap=0\nmip_abs_gap=0\nmip_max_nodes=20000\npresolve=off\nmip_feasibility_tolerance=1e-8\n"), 0o600))
	cmd := exec.CommandContext(t.Context(), "highs", "--options_file", "options", "--time_limit", "10", "p.mps")
	cmd.Dir = folder
	output, _ := cmd.Output() // it also fails for a warning
	found := peerAnswer.FindSubmatch(output)
	if found == nil {
		t.Fatalf("HiGHS says:\n%s", output)
	}
	switch string(found[1]) {
	case "Optimal":
		return sign * lo.Must(strconv.ParseFloat(string(found[2]), 64))
	case "Infeasible":
		return math.Inf(1)
	case "Unbounded":
		return math.Inf(-1)
	}
	return math.NaN()
}

func TestRandomFilesAgreeWithHiGHS(t *testing.T) {
	if _, err := exec.LookPath("highs"); err != nil {
		t.Skip("needs the program highs")
	}
	t.Parallel()
	folder := t.TempDir()
	holdAgainst(t, 0.97, 1e-9, func(r *rand.Rand) trial {
		lp := drawProgram(r)
		var ours, theirs strings.Builder
		lo.Must0(lpfile.WriteMPS(&ours, lp))
		for j, lower := range lp.Cols.Lower { // without its presolve, HiGHS loses solutions at a whole column's fractional bound
			lp.Cols.Lower[j] = lo.Ternary(lp.Whole[j], math.Ceil(lower), lower)
		}
		lo.Must0(lpfile.WriteMPS(&theirs, lp))
		return trial{name: "p.mps", text: ours.String(), sign: lp.Sense.Sign(), optimum: askHiGHS(t, folder, theirs.String(), lp.Sense.Sign())}
	})
}
