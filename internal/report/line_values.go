package report

import (
	"cmp"
	"math"
	"slices"
)

// cellsUpTo writes the first n values for a page.
func (line Line) cellsUpTo(n int) []string {
	digits := cellDigits
	if line.Spread != nil {
		digits = meanDigits
	}
	all, texts := cells(line.Values, digits), make([]string, n)
	for k := range min(n, len(all)) {
		if texts[k] = grouped(all[k]); line.at(k).IsText {
			texts[k] = line.Texts[k]
		}
	}
	return texts
}

func (line Line) isTiedAt(k int) bool {
	if line.Once {
		k = 0
	}
	return k < len(line.Tied) && line.Tied[k]
}

func (lines Lines) hasTies() bool {
	return slices.ContainsFunc(lines, func(line Line) bool { return slices.Contains(line.Tied, true) })
}

// floats are the values, with NaN for a text and 0 for what is rounding error beside the largest.
func (line Line) floats() []float64 {
	values, noise := make([]float64, len(line.Values)), roundingError*line.size()
	for k, value := range line.Values {
		if line.at(k).IsText {
			values[k] = math.NaN()
		} else if !(math.Abs(float64(value)) < noise) {
			values[k] = float64(value)
		}
	}
	return values
}

func (line Line) size() float64 { return largestSize(line.Values) }

func (line Line) isZero() bool { return line.Texts == nil && line.size() == 0 }

// largestFirst sorts lines by the sum of their values' sizes.
func largestFirst(lines Lines) {
	sums := make(map[string]float64, len(lines))
	for _, line := range lines {
		for _, value := range line.Values {
			if value.known() {
				sums[line.Name] += math.Abs(float64(value))
			}
		}
	}
	slices.SortStableFunc(lines, func(a, b Line) int { return cmp.Compare(sums[b.Name], sums[a.Name]) })
}

// upTo is the line in its first n periods.
func (line Line) upTo(n int) Line {
	line.Values = line.Values[:min(n, len(line.Values))]
	return line
}
