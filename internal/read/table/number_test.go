package table

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestPlainNumbersReadLikeAllOthers(t *testing.T) {
	pieces := []string{"-", "0", "1", "25", "000", "123456789012345678", ".", ",", "e-07", "E+99", "e"}
	random, plain := rand.New(rand.NewPCG(1, 2)), 0
	for range 20_000 {
		text := ""
		for range 1 + random.IntN(5) {
			text += pieces[random.IntN(len(pieces))]
		}
		if _, isPlain := plainMark(text); !isPlain {
			continue
		}
		plain++
		n, _ := splitNumeral(text)
		if _, ok := anyNumber(text); !ok {
			t.Errorf("%q is plain, but no number", text)
		}
		for _, mark := range []byte(".,") {
			want, wantOK := n.value(mark)
			if got, _, ok := readNumber(text, mark); ok != wantOK || math.Float64bits(got) != math.Float64bits(want) {
				t.Errorf("%q with the mark %q is %v, %v; want %v, %v", text, mark, got, ok, want, wantOK)
			}
		}
	}
	if plain < 1000 {
		t.Errorf("only %d texts were plain", plain)
	}
}
