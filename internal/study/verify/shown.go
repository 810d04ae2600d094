package verify

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/saved"
)

// agree reports whether a number that is shown is the true one, but for the rounding of numbers of some size.
func agree(shown, actual, size float64) bool {
	return shown == actual || math.Abs(shown-actual) <= 1e-9*max(math.Abs(shown), size) && !math.IsInf(size, 0)
}

// checkShown checks that the periods and the plan which people read are those that follow from the certificate.
func (v *verifier) checkShown(rebuilt *result.Result) error {
	if periods := v.stored.Periods; len(periods) > len(rebuilt.Periods) || !slices.Equal(periods, rebuilt.Periods[:len(periods)]) {
		return wrong("the periods that are shown are not the model's")
	}
	var sizeOf func(result.Line) float64
	if v.verdict.Loose && rebuilt.Kind == problem.KindProcess { // its means may leave out outcomes rarer than 1e-15
		sizeOf = func(line result.Line) float64 { return max(1, largest(line)) }
	}
	return v.checkLines("plan", v.stored.Plan, rebuilt.Plan, sizeOf)
}

// checkLines takes null for no claim, as it does a table that is left out whole. Each value is judged by its
// own size, and by that of a line's values if sizeOf is not nil.
func (v *verifier) checkLines(table string, shown map[string]saved.Values, lines result.Lines, sizeOf func(result.Line) float64) error {
	if len(shown) == 0 {
		return nil
	}
	if len(shown) != len(lines) {
		return wrong("the %s shown has %s, and the model's has %d", table, diag.Count(len(shown), "line"), len(lines))
	}
	for _, line := range lines {
		values, size := shown[line.Name], 0.0
		if sizeOf != nil {
			size = sizeOf(line)
		}
		isRight := len(values) == len(line.Values)
		for k := 0; isRight && k < len(values); k++ {
			actual, value := line.At(k), values[k]
			isRight = value == actual || !value.IsText && (math.IsNaN(value.Number) || !actual.IsText && agree(value.Number, actual.Number, size))
		}
		if !isRight {
			return wrong("the %s that is shown for %s is not the certificate's", table, line.Name)
		}
	}
	return nil
}

// largest is the size of a line's finite values.
func largest(line result.Line) (size float64) {
	for _, value := range line.Values {
		if math.Abs(value) <= math.MaxFloat64 {
			size = max(size, math.Abs(value))
		}
	}
	return size
}

func sameNames(a, b []string) bool {
	return slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}
