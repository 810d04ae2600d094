package closure

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// extreme is the size from which a number is on its way to overflow, as its inverse is to underflow.
const extreme = 1e120

// IsExtreme reports whether, in period t, a datum that does not repeat is near overflow, or all the
// coefficients of a row are near underflow. Beyond such a period the program may not be the model's.
func (m *Model) IsExtreme(t int) bool {
	isHuge := func(data series.Series) bool {
		_, _, repeats := data.Repeat()
		size := math.Abs(data.At(t))
		return !repeats && size > extreme && !math.IsInf(size, 0)
	}
	for _, v := range m.Variables {
		if isHuge(v.Lower) || isHuge(v.Upper) {
			return true
		}
	}
	for _, row := range m.Constraints {
		found, largest := isHuge(row.Lower) || isHuge(row.Upper), 0.0
		for _, term := range row.Terms {
			found, largest = found || isHuge(term.Coef), max(largest, math.Abs(term.Coef.At(t)))
		}
		if found || largest > 0 && largest < 1/extreme {
			return true
		}
	}
	return false
}
