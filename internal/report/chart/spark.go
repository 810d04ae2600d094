package chart

import "math"

// Spark is the steps of a path that shows the shape of a series, in a box 1000 wide and 16 high.
func Spark(values []float64) string {
	const height, points = 16, 100
	low, high := extent(values)
	var p pen
	for _, stretch := range runs(len(values), func(k int) bool { return finite(values[k]) }) {
		command := byte('M')
		for _, k := range outline(values, stretch, points) {
			y := height / 2.0
			if high-low > 1e-9*max(math.Abs(low), math.Abs(high)) {
				y = height * (high - values[k]) / (high - low)
			}
			p.to(command, fraction(k)/fraction(max(1, len(values)-1)), pixels(y))
			command = 'L'
		}
	}
	return p.String()
}
