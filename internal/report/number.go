package report

import (
	"math"
	"strconv"
	"strings"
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

// valueDigits shows a gap of 1e-9 and hides one of rounding.
const valueDigits = 12

// boundFigure writes a bound, rounded away from the optimum: down for direction -1, up for +1.
func boundFigure(bound float64, direction float64) string {
	text := figure(bound, valueDigits)
	if shown, err := strconv.ParseFloat(text, 64); err == nil && (shown-bound)*direction < 0 {
		lastDigit := math.Pow(10, math.Floor(math.Log10(math.Abs(bound)))+1-valueDigits)
		text = figure(shown+direction*lastDigit, valueDigits)
	}
	return text
}

// The significant digits in a table.
const (
	cellDigits   = 6
	meanDigits   = 4
	spreadDigits = 2
)

// cells writes a line's values for a table. What is rounding error beside its largest is 0.
func cells(values []Number, digits int) []string {
	largest := 0.0
	for _, value := range values {
		if value.known() {
			largest = max(largest, math.Abs(float64(value)))
		}
	}
	texts := make([]string, len(values))
	for k, value := range values {
		switch {
		case !value.known():
			texts[k] = "-"
		case math.Abs(float64(value)) < 1e-11*largest:
			texts[k] = "0"
		default:
			texts[k] = figure(float64(value), digits)
		}
	}
	return texts
}

// Count writes a number of things: "1 stage", "2 stages".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
