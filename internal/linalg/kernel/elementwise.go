package kernel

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

// byFours does what it can with vectors, and returns how far that goes.
func byFours(vector func(result, a, b []float64), result, a, b []float64) int {
	if !hasVectors {
		return 0
	}
	vector(result, a[:len(result)], b[:len(result)])
	return len(result) &^ 3
}
