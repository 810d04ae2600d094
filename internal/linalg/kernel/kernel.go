// Package kernel holds the inner loops of a Bellman sweep and of a dense factor. Each has a plain Go form, and on amd64
// one in AVX2 and FMA that is chosen at run time. The two may differ in rounding.
//
// The fast forms check no index: callers must have checked them when they built their matrices.
package kernel

import "math"

//go:generate go run -C generate . -out ../kernel_amd64.s -stubs ../stubs_amd64.go -pkg kernel

// shortest is the length from which a call into assembly pays.
const shortest = 8

// Expect is Σ weight[k]·value[index[k]], for indices that rise.
func Expect(index []int32, weight, value []float64) float64 {
	n := len(index)
	weight = weight[:n]
	switch {
	case n < shortest || !hasVectors:
		return gatherDotGo(index, weight, value)
	case int(index[n-1]-index[0]) == n-1:
		return dotVector(weight, value[index[0]:][:n])
	}
	_ = value[index[n-1]]
	return gatherDotVector(index, weight, value)
}

// ExpectRows sets each result to a factor times the Expect of one short row of a compressed matrix.
func ExpectRows(result []float64, rows, start, index []int32, weight, value []float64, factor float64) {
	result, weight = result[:len(rows)], weight[:len(index)]
	for k, row := range rows {
		sum := 0.0
		for e, end := int(start[row]), int(start[row+1]); e < end; e++ {
			sum += weight[e] * value[index[e]]
		}
		result[k] = factor * sum
	}
}

// Dot is Σ a[k]·b[k].
func Dot(a, b []float64) float64 {
	b = b[:len(a)]
	if len(a) < shortest || !hasVectors {
		return dotGo(a, b)
	}
	return dotVector(a, b)
}

// Prefetch starts to bring the beginning of a row into the cache. It changes nothing.
func Prefetch(index []int32, weight []float64) { prefetch(index, weight) }

// LeastSum is the least cost[k] + value[index[k]], or +Inf if there is none. No sum may be NaN.
func LeastSum(index []int32, cost, value []float64) float64 {
	cost = cost[:len(index)]
	if len(index) < shortest || !hasVectors {
		return leastSumGo(index, cost, value)
	}
	return leastSumVector(index, cost, value)
}

func dotGo(a, b []float64) float64 {
	sum := 0.0
	for k, x := range a {
		sum += x * b[k]
	}
	return sum
}

func gatherDotGo(index []int32, weight, value []float64) float64 {
	var even, odd float64
	k := 1
	for ; k < len(index); k += 2 {
		even += weight[k-1] * value[index[k-1]]
		odd += weight[k] * value[index[k]]
	}
	if k == len(index) {
		even += weight[k-1] * value[index[k-1]]
	}
	return even + odd
}

func leastSumGo(index []int32, cost, value []float64) float64 {
	least := math.Inf(1)
	for k, i := range index {
		if sum := cost[k] + value[i]; sum < least {
			least = sum
		}
	}
	return least
}

// AddScaled adds factor times y to x.
func AddScaled(x []float64, factor float64, y []float64) {
	y, k := y[:len(x)], 0
	if hasVectors && len(x) >= 2*shortest {
		addScaledVector(x, y, factor)
		k = len(x) &^ 3
	}
	for ; k < len(x); k++ {
		x[k] += factor * y[k]
	}
}
