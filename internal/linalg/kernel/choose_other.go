//go:build !amd64 || purego

package kernel

const hasVectors = false

// Without vectors, none of these is called.
var (
	dotVector                                 func(a, b []float64) float64
	gatherDotVector, leastSumVector           func(index []int32, a, value []float64) float64
	addVector, subtractVector, multiplyVector func(result, a, b []float64)
	addScaledVector                           func(sum, a []float64, x float64)
	productsVector                            func(out, panel []float64, height, stride, depth int)
)

func prefetch([]int32, []float64) {}
