package series

import "math"

// Data such as growth times a logistic curve have no closed form, and an interval loses their growth from
// below. They still lie between two polys, which follow from those of their parts.

// A trend bounds a series in the periods t, t+step, …, as functions of the time since t, if it can.
type trend func(t, step int) (low, high Poly, ok bool)

// trending gives a series that is no table a way to be bounded by polys.
func (s Series) trending(trend trend) Series {
	if s.repeats() {
		return s
	}
	n := *s.node
	n.trend = trend
	return of(&n)
}

// Trend returns two finite polys between which a series lies, like those of Bounds, that are made of its own
// modes. It reports false if it knows of none.
func (s Series) Trend(t, step int) (low, high Poly, ok bool) {
	if from, length, ok := s.extent(); ok && from <= t && step%length == 0 {
		p := s.phase(t).Later(t)
		return p, p, p.IsFinite()
	}
	if s.node != nil && s.node.trend != nil {
		if low, high, ok := s.node.trend(t, step); ok && low.IsFinite() && high.IsFinite() {
			return low, high, true
		}
	}
	return s.Enclose(t, step).flat()
}

func (e Enclosure) flat() (low, high Poly, ok bool) {
	return constant(e.Low), constant(e.High), e.IsBounded()
}

func (op Op) trend(a, b Series) trend {
	if op != Add && op != Sub && op != Mul && op != Div {
		return nil
	}
	return func(t, step int) (low, high Poly, ok bool) {
		lowA, highA, ok := a.Trend(t, step)
		if !ok {
			return nil, nil, false
		}
		lowB, highB, ok := b.Trend(t, step)
		switch op {
		case Add:
			return lowA.Plus(lowB), highA.Plus(highB), ok
		case Sub:
			return lowA.Minus(highB), highA.Minus(lowB), ok
		case Div:
			if lowB, highB, ok = reciprocalTrend(lowB, highB, ok); !ok {
				lowB, highB, ok = b.Enclose(t, step).reciprocal().flat()
			}
		default:
		}
		if low, high, fits := productTrend(lowA, highA, lowB, highB); ok && fits {
			return low, high, true
		}
		low, high, fits := productTrend(lowB, highB, lowA, highA)
		return low, high, ok && fits
	}
}

// reciprocalTrend inverts bounds that are single modes above 0.
func reciprocalTrend(low, high Poly, ok bool) (Poly, Poly, bool) {
	isMode := func(p Poly) bool { return len(p) == 1 && p[0].Power == 0 && p[0].Coef > 0 }
	if !ok || !isMode(low) || !isMode(high) {
		return nil, nil, false
	}
	return constant(1).over(high[0]), constant(1).over(low[0]), true
}

// productTrend multiplies x, which must keep one sign, by a y each of whose bounds keeps its own.
func productTrend(lowX, highX, lowY, highY Poly) (low, high Poly, ok bool) {
	sign := func(p Poly) float64 {
		if sign, from := p.Sign(); from == 0 {
			return sign
		}
		return math.NaN()
	}
	if !lowX.IsFinite() || !highX.IsFinite() || !lowY.IsFinite() || !highY.IsFinite() {
		return nil, nil, false
	}
	if !(sign(lowX) >= 0) {
		lowX, highX, lowY, highY = highX.Scaled(-1), lowX.Scaled(-1), highY.Scaled(-1), lowY.Scaled(-1)
	}
	low, high = lowY.Times(lowX), highY.Times(highX)
	if sign(lowY) < 0 {
		low = lowY.Times(highX)
	}
	if sign(highY) < 0 {
		high = highY.Times(lowX)
	}
	return low, high, sign(lowX) >= 0 && !math.IsNaN(sign(lowY)+sign(highY))
}

// trendIn is that of s in the periods that when gives, if they are t and an offset.
func (s Series) trendIn(when Series) trend {
	return func(t, step int) (low, high Poly, ok bool) {
		if offset, isOffset := when.lateOffset(t); isOffset && t+offset >= 1 {
			return s.Trend(t+offset, step)
		}
		return nil, nil, false
	}
}

// trendOfPick is that of the one choice that is left in the end, if there is only one.
func trendOfPick(which Series, choices []Series) trend {
	return func(t, step int) (low, high Poly, ok bool) {
		if k := which.Enclose(t, step); k.IsPoint() && k.Low >= 0 && int(k.Low) < len(choices) {
			return choices[int(k.Low)].Trend(t, step)
		}
		return nil, nil, false
	}
}
