package lpfile

import (
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A format is a writer with its reader.
type format struct {
	ending string
	write  func(io.Writer, *problem.Finite) error
}

var (
	mpsFormat = format{".mps", WriteMPS}
	formats   = []format{mpsFormat, {".lp", WriteLP}}
)

func (f format) written(t testing.TB, lp *problem.Finite) string {
	t.Helper()
	var b strings.Builder
	if err := f.write(&b, lp); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func checkSurvivesWriting(t testing.TB, lp *problem.Finite) {
	t.Helper()
	for _, f := range formats {
		text := f.written(t, lp)
		back, err := readers[f.ending]("written"+f.ending, text, Options{})
		if err != nil {
			t.Fatal(err)
		}
		back.foldConstant()
		if len(back.warnings) > 0 || !samePrograms(lp, back.Finite) {
			t.Fatalf("changed on being written and read, with the warnings %q:\n%.2000s", back.warnings, text)
		}
	}
}

// samePrograms compares all but names. A row of a may be two of b, or none if it has no bounds.
func samePrograms(a, b *problem.Finite) bool {
	same := a.Sense == b.Sense && a.Constant == b.Constant && slices.Equal(a.Whole, b.Whole) &&
		slices.Equal(a.Cols.Cost, b.Cols.Cost) && slices.Equal(a.Cols.Lower, b.Cols.Lower) && slices.Equal(a.Cols.Upper, b.Cols.Upper)
	entries := func(lp *problem.Finite, i int) map[int32]float64 {
		m := map[int32]float64{}
		index, values := lp.Matrix.Vector(i)
		for k, j := range index {
			m[j] = values[k]
		}
		return m
	}
	k := 0
	for i, want := range a.Rows.All() {
		for lower, upper := -inf, inf; lower != want.Lower || upper != want.Upper; k++ {
			if k == b.Rows.Len() || !maps.Equal(entries(a, i), entries(b, k)) {
				return false
			}
			lower, upper = max(lower, b.Rows.Lower[k]), min(upper, b.Rows.Upper[k])
		}
	}
	return same && k == b.Rows.Len()
}

var awkwardNames = []string{
	"a b", "a_b", "a*b", "a_b~2", "", "NAME", "rhs", "RHS_", "$x", "*", "'MARKER'", "objective", "東京", "Malmö",
	"x\ny", "BOUNDS", "1e5", constantColumn, "\xff", strings.Repeat("é", 200), strings.Repeat("é", 201),
	"<script>", "=1+1", `a b,"c"`, "end", "St", "free", "gen", "inflow", "nano", "inf", "e1", ".5", "x[1]", "x(1)", "-x", `a\b`, "a:b", constantRow,
}

func randomProgram(rng *rand.Rand) *problem.Finite {
	number := func() float64 { return rng.NormFloat64() * math.Pow(10, float64(rng.IntN(9)-4)) }
	bounds := func() (lower, upper float64) {
		lower = []float64{0, -inf, number(), number()}[rng.IntN(4)]
		return lower, []float64{0, inf, number(), max(lower, 0)}[rng.IntN(4)]
	}
	name := func() string { return awkwardNames[rng.IntN(len(awkwardNames))] }
	lp := &problem.Finite{Name: name(), Sense: problem.Sense(rng.IntN(2)), Constant: number() * float64(rng.IntN(2))}
	for range rng.IntN(12) {
		lower, upper := bounds()
		lp.Cols.Add(problem.Entry{Name: name(), Cost: number() * float64(rng.IntN(2)), Lower: lower, Upper: upper})
	}
	for range rng.IntN(12) {
		lower, upper := bounds()
		lp.Rows.Add(problem.Entry{Name: name(), Lower: lower, Upper: upper})
		for j := range lp.Cols.Len() {
			if rng.IntN(4) == 0 {
				lp.Matrix.Add(int32(j), number())
			}
		}
		lp.Matrix.End()
	}
	lp.Whole = Options{Relax: rng.IntN(2) == 0}.marks(lo.Times(lp.Cols.Len(), func(int) bool { return rng.IntN(2) == 0 }))
	return lp
}

func TestWritingIsExact(t *testing.T) {
	for seed := range uint64(2000) {
		checkSurvivesWriting(t, randomProgram(rand.New(rand.NewPCG(seed, 0))))
	}
}

func TestSafeNamesKeepThoseThatAreSafe(t *testing.T) {
	names := []string{"a b", "a_b", "a*b", "a_b~2", "make[chair,3]", "Malmö", "東", "name", "inflow", "=1+1", "x", "x"}
	for want, spell := range map[string]func(string) string{
		"a_b~3 a_b a_b~4 a_b~2 make[chair,3] Malmö 東 name_ inflow _1+1 x x~2":     mpsSpelling,
		"a_b~3 a_b a_b~4 a_b~2 make(chair,3) Malmo u6771 name _inflow _1_1 x x~2": lpSpelling,
	} {
		if got := strings.Join(safeNames(names, spell), " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestWritingRefusesWhatWouldReadBackOtherwise(t *testing.T) {
	for _, c := range []problem.Entry{{Upper: 1e25}, {Lower: inf, Upper: inf}, {Cost: math.NaN()}} {
		var lp problem.Finite
		lp.Cols.Add(c)
		for _, f := range formats {
			if f.write(io.Discard, &lp) == nil {
				t.Errorf("wrote %v as %s", c, f.ending)
			}
		}
	}
}
