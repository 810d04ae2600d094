package kernel

import "math"

// Add sets result[k] to a[k] + b[k].
func Add(result, a, b []float64) {
	for k := byFours(addVector, result, a, b); k < len(result); k++ {
		result[k] = a[k] + b[k]
	}
}

// Subtract sets result[k] to a[k] - b[k].
func Subtract(result, a, b []float64) {
	for k := byFours(subtractVector, result, a, b); k < len(result); k++ {
		result[k] = a[k] - b[k]
	}
}

// Multiply sets result[k] to a[k]·b[k].
func Multiply(result, a, b []float64) {
	for k := byFours(multiplyVector, result, a, b); k < len(result); k++ {
		result[k] = a[k] * b[k]
	}
}

// Min sets result[k] to min(a[k], b[k]).
func Min(result, a, b []float64) {
	for k := byFours(minVector, result, a, b); k < len(result); k++ {
		result[k] = min(a[k], b[k])
	}
}

// Max sets result[k] to max(a[k], b[k]).
func Max(result, a, b []float64) {
	for k := byFours(maxVector, result, a, b); k < len(result); k++ {
		result[k] = max(a[k], b[k])
	}
}

// Both sets result[k] to 0 if a[k] or b[k] is, and else to the greater of their sizes.
func Both(result, a, b []float64) {
	for k := byFours(bothVector, result, a, b); k < len(result); k++ {
		if a[k] == 0 || b[k] == 0 {
			result[k] = 0
		} else {
			result[k] = max(math.Abs(a[k]), math.Abs(b[k]))
		}
	}
}

// Select sets result[k] to no[k] if cond[k] is 0, to NaN if it is NaN, and else to yes[k].
func Select(result, cond, yes, no []float64) {
	no = no[:len(result)]
	for k := byFours(func(result, cond, yes []float64) { selectVector(result, cond, yes, no) }, result, cond, yes); k < len(result); k++ {
		switch {
		case cond[k] == 0:
			result[k] = no[k]
		case math.IsNaN(cond[k]):
			result[k] = cond[k]
		default:
			result[k] = yes[k]
		}
	}
}

// Compare sets result[k] to the first verdict if a[k] is plainly below b[k], to the second if they are the same,
// to the third if it is plainly above, and else to NaN; it reports whether it has set any to NaN.
// Numbers are plainly apart if they differ by more than the margin, and the size of a[k] is below moderate.
func Compare(result, a, b []float64, verdicts [3]float64, margin, moderate float64) (isOpen bool) {
	vector := func(result, a, b []float64) {
		isOpen = compareVector(result, a, b, verdicts[0], verdicts[1], verdicts[2], margin, moderate) != 0
	}
	for k := byFours(vector, result, a, b); k < len(result); k++ {
		switch gap, isModerate := a[k]-b[k], math.Abs(a[k]) < moderate; {
		case gap < -margin && isModerate:
			result[k] = verdicts[0]
		case a[k] == b[k]:
			result[k] = verdicts[1]
		case gap > margin && isModerate:
			result[k] = verdicts[2]
		default:
			result[k], isOpen = math.NaN(), true
		}
	}
	return isOpen
}

// Gather sets result[k] to value[index[k]].
func Gather(result []float64, index []int32, value []float64) {
	for k, i := range index[:len(result)] {
		result[k] = value[i]
	}
}

// byFours does what it can with vectors, and returns how far that goes.
func byFours(vector func(result, a, b []float64), result, a, b []float64) int {
	if !hasVectors {
		return 0
	}
	vector(result, a[:len(result)], b[:len(result)])
	return len(result) &^ 3
}
