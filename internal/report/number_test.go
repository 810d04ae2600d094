package report

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

func TestBoundsAreRoundedOutwards(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		bound := random.NormFloat64() * math.Pow(10, float64(random.IntN(40)-20))
		if random.IntN(4) == 0 {
			bound = math.Nextafter(math.Pow(10, float64(random.IntN(20)-5)), random.NormFloat64()*1e30)
		}
		below, _ := strconv.ParseFloat(boundFigure(bound, -1), 64)
		above, _ := strconv.ParseFloat(boundFigure(bound, 1), 64)
		if below > bound || above < bound || above-below > 3e-11*math.Abs(bound) {
			t.Fatalf("%v is shown between %v and %v", bound, below, above)
		}
	}
}

func TestLinesKeepTheirOrderAndWriteNull(t *testing.T) {
	text, err := json.Marshal(linesJSON{
		{Member: problem.Single(`z["a"]`), Values: []float64{math.NaN(), math.Copysign(0, -1), 1.5}},
		{Member: problem.Single("size"), Once: true, Values: []float64{2}},
	})
	if want := `{"z[\"a\"]":[null,0,1.5],"size":2}`; err != nil || string(text) != want {
		t.Errorf("got %s (%v), want %s", text, err, want)
	}
}

func TestGrouped(t *testing.T) {
	for figure, want := range map[string]string{"2027": "2027", "-12345.67891": "-12,345.67891", "123456789": "123,456,789", "1e+20": "1e+20", "-": "-"} {
		if got := grouped(figure); got != want {
			t.Errorf("%s is grouped as %s, want %s", figure, got, want)
		}
	}
}
