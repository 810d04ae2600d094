package report

import (
	"math"
	"strconv"
	"strings"

	"github.com/samber/lo"
)

// figure writes a number to some significant digits, with an exponent only where it must.
func figure(value float64, digits int) string {
	size := math.Abs(value)
	switch {
	case size == 0:
		return "0"
	case size < 1e-4 || size >= 1e15:
		return strconv.FormatFloat(value, 'g', digits, 64)
	}
	text := strconv.FormatFloat(value, 'f', max(0, digits-1-int(math.Floor(math.Log10(size)))), 64)
	if strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

const (
	valueDigits    = 12 // show a gap of 1e-9 and hide one of rounding
	headlineDigits = 8  // are read at a glance
)

// boundFigure writes a bound, rounded away from the optimum: down for direction -1, up for +1.
func boundFigure(bound, direction float64) string { return outward(bound, direction, valueDigits) }

// outward is boundFigure to any number of digits.
func outward(bound, direction float64, digits int) string {
	text := figure(bound, digits)
	if shown, err := strconv.ParseFloat(text, 64); err == nil && (shown-bound)*direction < 0 {
		lastDigit := math.Pow(10, math.Floor(math.Log10(math.Abs(bound)))+1-float64(digits))
		text = figure(shown+direction*lastDigit, digits)
	}
	return text
}

// grouped puts commas between the thousands of a figure, unless it could be a year.
func grouped(figure string) string {
	start := len(figure) - len(strings.TrimPrefix(figure, "-"))
	end := len(figure) - len(strings.TrimLeft(figure[start:], "0123456789"))
	if end-start <= 4 {
		return figure
	}
	for end -= 3; end > start; end -= 3 {
		figure = figure[:end] + "," + figure[end:]
	}
	return figure
}

// plain writes a number that stands alone on a page.
func plain(value float64) string { return grouped(figure(value, headlineDigits)) }

// gapFigure writes a relative gap, wherever it is shown.
func gapFigure(gap float64) string {
	if !isFinite(gap) {
		return "-"
	}
	return strconv.FormatFloat(gap, 'g', 2, 64)
}

// The significant digits in a table.
const (
	cellDigits       = 6
	meanDigits       = 4
	boundPriceDigits = 3
	spreadDigits     = 2
)

// roundingError is the share of a line's largest value below which another is shown as 0.
const roundingError = 1e-11

func finiteValues(values []float64) []float64 {
	return lo.Filter(values, func(x float64, _ int) bool { return isFinite(x) })
}

func largestSize(values []float64) float64 {
	finite := finiteValues(values)
	return max(lo.Max(finite), -lo.Min(finite))
}

// cells writes a line's values for a table.
func cells(values []float64, digits int) []string {
	largest, texts := largestSize(values), make([]string, len(values))
	for k, value := range values {
		switch {
		case !isFinite(value):
			texts[k] = "-"
		case math.Abs(value) < roundingError*largest:
			texts[k] = "0"
		default:
			texts[k] = figure(value, digits)
		}
	}
	return texts
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
