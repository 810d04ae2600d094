//go:build !amd64 || purego

package kernel

const hasVectors = false

func dotVector(a, b []float64) float64 { return dotGo(a, b) }

func gatherDotVector(index []int32, weight, value []float64) float64 {
	return gatherDotGo(index, weight, value)
}

func leastSumVector(index []int32, cost, value []float64) float64 {
	return leastSumGo(index, cost, value)
}

func prefetch([]int32, []float64) {}
