//go:build !amd64 || purego

package kernel

const hasVectors = false

// Without vectors, none of these is called.
var (
	dotVector                                 func(a, b []float64) float64
	gatherDotVector, leastSumVector           func(index []int32, a, value []float64) float64
	addVector, subtractVector, multiplyVector func(result, a, b []float64)
	minVector, maxVector, bothVector          func(result, a, b []float64)
	selectVector                              func(result, cond, yes, no []float64)
	compareVector                             func(result, a, b []float64, below, same, above, margin, moderate float64) uint32
	addScaledVector                           func(result, y []float64, factor float64)
	subtractProductsVector                    func(c, a, b []float64, stride, bStride, rows, columns, depth int)
	eliminateVector                           func(l, column, row []float64, stride int, inverse float64)
	subtractFourVector, dotFourVector         func(v, a []float64, stride int, x *[4]float64)
	leastProductsVector                       func(blocks, weights []float64, least *[4]float64, at *[4]int)
	addOuterVector                            func(m, column, row []float64, factor float64)
	mixVector                                 func(result []float64, start, index []int32, weight, value, constants []float64, width, stride int)
	aboveVector                               func(a, b []float64, factor, floor float64) uint64
)

func prefetch([]int32, []float64) {}
