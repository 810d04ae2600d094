package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/samber/lo"
)

// cellsUpTo writes the first n values for a page.
func cellsUpTo(line Line, n int) []string {
	digits := cellDigits
	if line.Spread != nil {
		digits = meanDigits
	}
	all, texts := cells(line.Values, digits), make([]string, n)
	for k := range min(n, len(all)) {
		texts[k] = grouped(all[k])
		if line.At(k).IsText {
			texts[k] = line.Texts[k]
		}
	}
	return texts
}

// floats are the values, with NaN for a text and 0 for what is rounding error beside the largest.
func floats(line Line) []float64 {
	values, noise := make([]float64, len(line.Values)), roundingError*largestSize(line.Values)
	for k, value := range line.Values {
		if line.At(k).IsText {
			values[k] = math.NaN()
		} else if !(math.Abs(value) < noise) {
			values[k] = value
		}
	}
	return values
}

func isZero(line Line) bool { return line.Texts == nil && largestSize(line.Values) == 0 }

// largestFirst sorts lines by the sum of their values' sizes.
func largestFirst(lines Lines) {
	sums := lo.SliceToMap(lines, func(line Line) (string, float64) { return line.Name, lo.SumBy(finiteValues(line.Values), math.Abs) })
	slices.SortStableFunc(lines, func(a, b Line) int { return cmp.Compare(sums[b.Name], sums[a.Name]) })
}
