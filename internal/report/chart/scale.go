package chart

import (
	"math"
	"strconv"
)

// A tick is a labelled value on an axis.
type tick struct {
	value float64
	text  string
}

// roundStep is the least of 1, 2, 5, 10, 20 and so on, or of their like below 1, that is at least x.
func roundStep(x float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(x))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= x*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

// roundTicks returns two or more round values, about so many steps apart, that enclose low and high.
func roundTicks(low, high float64, steps int) []tick {
	switch size := max(math.Abs(low), math.Abs(high)); {
	case size < 1e-300:
		low, high = 0, 1
	case high-low <= 1e-11*size: // all that differs is rounding
		low, high = min(low, 0), max(high, 0)
	}
	step := roundStep(high/float64(steps) - low/float64(steps))
	first, last := math.Floor(low/step+1e-6), math.Ceil(high/step-1e-6)
	size := step * max(math.Abs(first), math.Abs(last))
	ticks := make([]tick, int(last-first)+1)
	for k := range ticks {
		value := (first + float64(k)) * step
		ticks[k] = tick{value, tickText(value, step, size)}
	}
	return ticks
}

// tickText writes a multiple of step, in the unit that suits an axis that reaches to size.
func tickText(value, step, size float64) string {
	exponent := func(x float64) int { return int(math.Floor(math.Log10(x) + 1e-9)) }
	switch {
	case value == 0:
		return "0"
	case size >= 1e15 || size < 1e-4:
		return strconv.FormatFloat(value, 'g', exponent(size)-exponent(step)+1, 64)
	}
	thousands := 0
	if size >= 1e4 && step >= 1e-3*size {
		thousands = exponent(size) / 3
	}
	decimals := max(0, 3*thousands-exponent(step))
	return strconv.FormatFloat(value/math.Pow10(3*thousands), 'f', decimals, 64) + [...]string{"", "k", "M", "B", "T"}[thousands]
}

// powerTicks returns exponents of ten that enclose two exponents.
func powerTicks(low, high float64) []tick {
	step := math.Ceil(max(1, (high-low)/4))
	first := math.Floor(low / step)
	ticks := make([]tick, int(max(1, math.Ceil(high/step)-first))+1)
	for k := range ticks {
		exponent := int((first + float64(k)) * step)
		ticks[k] = tick{float64(exponent), "1e" + strconv.Itoa(exponent)}
		if -3 <= exponent && exponent <= 3 {
			ticks[k].text = strconv.FormatFloat(math.Pow10(exponent), 'f', -1, 64)
		}
	}
	return ticks
}
