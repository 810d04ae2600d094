package problem

import "math"

// A Rounding says how far from 1 some probabilities sum. They are always rescaled: at a discount of
// 0.999, a shortfall of 1e-9 would move the value by 1e-6.
type Rounding uint8

// The ways in which a sum of probabilities may miss 1.
const (
	Unremarkable Rounding = iota // by 1e-9 at most
	Remarkable                   // by 1e-6 at most, which deserves a warning
	Unacceptable                 // by more, which only the user can allow
)

// RoundingOf judges a sum of probabilities.
func RoundingOf(sum float64) Rounding {
	const slack = 1 + 1e-6 // so that three times 0.333333 is within 1e-6
	switch miss := math.Abs(sum - 1); {
	case miss <= 1e-9*slack:
		return Unremarkable
	case miss <= 1e-6*slack:
		return Remarkable
	}
	return Unacceptable
}
