package drift

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// terms is the number of coefficients of a quadratic. A line would not do, since a stock that follows a line
// holds its flows constant.
const terms = 3

// A basis spans 1, g^k and g^2k over the cycles k of a slot, or 1, k and k² if g is 1. That space is closed under
// shifts. Its functions are Bernstein's: (1-s)², 2s(1-s) and s², where s rises from 0 to 1 in step with g^k. None
// is below 0 and they add up to 1, so a combination lies between its least and its largest coefficient.
type basis struct {
	rate     float64 // ln g
	cycle    int
	discount float64
	shapes   map[int]*shape // by count
}

// A shape is a basis on a slot of some number of cycles.
type shape struct {
	positions []twofold.Number // s, by cycle

	nodes [terms]int                   // the cycles at which a function is interpolated
	fit   [terms][terms]twofold.Number // by coefficient: the weights of the function's values there

	weights [][terms]float64 // by cycle: each function's discounted value, as a share of its mass
	mass    [terms]float64   // each function's discounted sum
}

func (b *basis) on(s slot) *shape {
	if b.shapes[s.count] == nil {
		b.shapes[s.count] = b.newShape(s.count)
	}
	return b.shapes[s.count]
}

// steepest is the logarithm of the most that g^k may change within a slot. Beyond that, s would move only at one end.
const steepest = 4

func (b *basis) newShape(count int) *shape {
	one := twofold.Of(1)
	sh := &shape{positions: make([]twofold.Number, count), weights: make([][terms]float64, count)}
	sh.fit[0][0], sh.fit[2][2], sh.nodes[2] = one, one, count-1
	rate := min(max(b.rate, -steepest/float64(count)), steepest/float64(count))
	for k := 1; k < count; k++ {
		sh.positions[k] = twofold.Of(rise(rate, k)).Over(twofold.Of(rise(rate, count-1)))
		if k == 1 || k < count-1 && sh.positions[k].Float() <= 0.5 {
			sh.nodes[1] = k
		}
	}
	if count > 1 {
		middle := sh.at(sh.nodes[1])
		sh.fit[1] = [terms]twofold.Number{middle[0].Scaled(-1).Over(middle[1]), one.Over(middle[1]), middle[2].Scaled(-1).Over(middle[1])}
	}
	fading := float64(b.cycle) * math.Log(b.discount)
	for k := range count {
		discount := math.Exp(float64(k) * fading)
		for j, value := range sh.at(k) {
			sh.weights[k][j] = discount * value.Float()
			sh.mass[j] += sh.weights[k][j]
		}
	}
	for k := range count {
		for j := range min(count, terms) {
			sh.weights[k][j] /= sh.mass[j]
		}
	}
	return sh
}

func rise(rate float64, k int) float64 {
	if rate == 0 {
		return float64(k)
	}
	return math.Expm1(rate * float64(k))
}

// at is the three functions in cycle k.
func (sh *shape) at(k int) [terms]twofold.Number {
	s := sh.positions[k]
	rest := s.Scaled(-1).Add(1)
	return [terms]twofold.Number{rest.Times(rest), s.Times(rest).Scaled(2), s.Times(s)}
}

// value is a combination in cycle k, by de Casteljau's rule, which keeps a constant exact.
func (sh *shape) value(coefs []float64, k int) float64 {
	if len(coefs) == 1 {
		return coefs[0]
	}
	s := sh.positions[k].Float()
	between := func(a, b float64) float64 {
		if s > 0.5 {
			return b + (1-s)*(a-b)
		}
		return a + s*(b-a)
	}
	return between(between(coefs[0], coefs[1]), between(coefs[1], coefs[2]))
}

// level is the logarithm of the discount weight of function j of a slot.
func (b *basis) level(s slot, j int) float64 {
	return float64(s.first-1)*math.Log(b.discount) + math.Log(b.on(s).mass[j])
}

// isSteady reports whether a datum is the same throughout a slot.
func (b *basis) isSteady(data series.Series, s slot) bool {
	from, length, repeats := data.Repeat()
	return s.count == 1 || repeats && from <= s.first && b.cycle%length == 0
}

// average is a datum's discounted average under each function.
func (b *basis) average(data series.Series, s slot) (averages [terms]float64) {
	if b.isSteady(data, s) {
		return constant(data.At(s.first))
	}
	for k, weights := range b.on(s).weights {
		value := data.At(s.first + k*b.cycle)
		if math.IsInf(value, 0) {
			return constant(value)
		}
		for j, weight := range weights {
			averages[j] += weight * value
		}
	}
	return averages
}

// interpolate is the coefficients of a bound. One that is infinite only for a time counts at its finite value.
func (b *basis) interpolate(bound series.Series, s slot) (coefs [terms]float64) {
	if b.isSteady(bound, s) {
		return constant(bound.At(s.first))
	}
	sh := b.on(s)
	var values [terms]float64
	for n, k := range sh.nodes {
		values[n] = bound.At(s.first + k*b.cycle)
	}
	switch low, high := min(values[0], values[1], values[2]), max(values[0], values[1], values[2]); {
	case math.IsInf(low, -1):
		return constant(high)
	case math.IsInf(high, 1):
		return constant(low)
	}
	for j, weights := range sh.fit {
		var sum twofold.Number
		for n, weight := range weights {
			sum = sum.Plus(weight.Scaled(values[n]))
		}
		coefs[j] = sum.Float()
	}
	return coefs
}

func constant(value float64) [terms]float64 { return [terms]float64{value, value, value} }

// fastestRate is the logarithm of the ratio per period of the datum that grows or decays fastest.
func fastestRate(data []series.Series) (rate float64) {
	for _, datum := range data {
		if growth, ok := datum.Growth(); ok && growth.Ratio > 0 && math.Abs(math.Log(growth.Ratio)) > math.Abs(rate) {
			rate = math.Log(growth.Ratio)
		}
	}
	return rate
}
