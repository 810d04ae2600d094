package series

import (
	"math"
	"slices"
)

// The functions here look at one phase of a series from some period on. Its poly then counts time
// from that period, so that no coefficient overflows however late that is.

// Flat is the poly that is c everywhere.
func Flat(c float64) Poly { return constant(c) }

// PolyOf adds up terms in any order. It reports whether they are sound.
func PolyOf(terms []Term) (Poly, bool) {
	var p Poly
	for _, m := range terms {
		if !(m.Ratio > 0) || !isFinite(m.Coef) {
			return nil, false
		}
		if m.Coef != 0 {
			p = p.Plus(Poly{m})
		}
	}
	return p, p.known()
}

// vanished is the size below which a term is dropped, before its products can underflow.
const vanished = 1e-140

// Later is p(t+n).
func (p Poly) Later(n int) Poly {
	if _, ok := p.Constant(); ok || n == 0 {
		return p
	}
	var shifted Poly
	for _, m := range p {
		coef := m.Coef * math.Pow(m.Ratio, float64(n))
		for power := m.Power; power >= 0; power-- {
			if !(math.Abs(coef) < vanished) {
				shifted = shifted.Plus(Poly{{coef, power, m.Ratio}})
			}
			coef *= float64(n) * float64(power) / float64(m.Power-power+1)
		}
	}
	return shifted
}

// IsFinite reports whether p is a number for every t.
func (p Poly) IsFinite() bool {
	return !slices.ContainsFunc(p, func(m Term) bool { return !isFinite(m.Coef) })
}

// Magnitude is p with every coefficient made positive, which is at least |p| from t = 0 on.
func (p Poly) Magnitude() Poly {
	size := slices.Clone(p)
	for k := range size {
		size[k].Coef = math.Abs(size[k].Coef)
	}
	return size
}

// Above drops the terms that are no more than a share of the like terms of size.
func (p Poly) Above(share float64, size Poly) Poly {
	return slices.DeleteFunc(slices.Clone(p), func(m Term) bool {
		return slices.ContainsFunc(size, func(like Term) bool { return compareGrowth(m, like) == 0 && math.Abs(m.Coef) <= share*like.Coef })
	})
}

// Outgrows reports whether p grows faster than q, by more than a constant factor.
func (p Poly) Outgrows(q Poly) bool {
	return len(p) > 0 && (len(q) == 0 || compareGrowth(p[0], q[0]) > 0)
}

// Sum is Σ discount^t·p(t) over t = 0, step, 2·step, …, which is infinite if it diverges.
func (p Poly) Sum(discount float64, step int) float64 {
	sum := 0.0
	for _, m := range p {
		if m.Ratio*discount >= 1 {
			return math.Copysign(math.Inf(1), m.Coef)
		}
		// With S[j] = Σ k^j·w^k, shifting k by one gives (1-w)·S[j] = w·Σ_{i<j} C(j,i)·S[i].
		exponent := float64(step) * (math.Log(discount) + math.Log(m.Ratio))
		w, share := math.Exp(exponent), -math.Expm1(exponent)
		sums := []float64{1 / share}
		for j := 1; j <= m.Power; j++ {
			lower, choose := 0.0, 1.0
			for i, s := range sums {
				lower, choose = lower+choose*s, choose*float64(j-i)/float64(i+1)
			}
			sums = append(sums, w*lower/share)
		}
		sum += m.Coef * math.Pow(float64(step), float64(m.Power)) * sums[m.Power]
	}
	return sum
}

// Bounds returns two polys between which the series lies in the periods t, t+step, …, as functions
// of the time since t. They are the same where its closed form is known.
func (s Series) Bounds(t, step int) (low, high Poly, exact bool) {
	if from, length, ok := s.extent(); ok && from <= t && step%length == 0 {
		p := s.phase(t).Later(t)
		return p, p, true
	}
	e := s.Enclose(t, step)
	if low, high, ok := s.Trend(t, step); ok && !e.IsBounded() {
		return low, high, false
	}
	low, high = e.envelope(0)
	return low, high, e.IsPoint()
}

// Envelope is like Bounds, but each poly is a constant or a single term. If that grows, its ratio is at
// least the given one.
func (s Series) Envelope(t, step int, ratio float64) (low, high Poly) {
	return s.Enclose(t, step).envelope(ratio)
}

func (e Enclosure) envelope(ratio float64) (low, high Poly) {
	if e.IsEmpty() {
		e = Anything()
	}
	e.Rate = max(e.Rate, ratio)
	low, high = constant(e.Low), constant(e.High)
	if math.IsInf(e.Low, -1) && isFinite(e.Size) {
		low = Poly{{-e.Size, 0, e.Rate}}
	}
	if math.IsInf(e.High, 1) && isFinite(e.Size) {
		high = Poly{{e.Size, 0, e.Rate}}
	}
	return low, high
}
