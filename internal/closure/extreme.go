package closure

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/series"
)

// extreme is the size from which a number is on its way to overflow, as its inverse is to underflow.
const extreme = 1e120

// TurnsExtreme reports whether, within n periods, a bound or a coefficient may have overflowed, or
// a coefficient have been lost.
func (m *Model) TurnsExtreme(n int) bool {
	leaves := func(data series.Series, least float64) bool {
		_, _, repeats := data.Repeat()
		for t := 1; t <= n && !repeats; t++ {
			if size := math.Abs(data.At(t)); size > 0 && size < least || size > extreme && !math.IsInf(size, 0) {
				return true
			}
		}
		return false
	}
	found := false
	for _, v := range m.Variables {
		found = found || leaves(v.Lower, 0) || leaves(v.Upper, 0)
	}
	for _, row := range m.Constraints {
		found = found || leaves(row.Lower, 0) || leaves(row.Upper, 0)
		for _, term := range row.Terms {
			found = found || leaves(term.Coef, 1/extreme)
		}
	}
	return found
}
