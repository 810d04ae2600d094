package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The predicates of VCMPPD. Only differs and unordered hold for a NaN.
const (
	equals    = operand.U8(0x00)
	unordered = operand.U8(0x03)
	differs   = operand.U8(0x04)
	lessThan  = operand.U8(0x11)
)

func writeAllElementwise() {
	plain := func(instruction func(...operand.Op)) func() combination {
		return func() combination {
			return func(x ...reg.VecVirtual) reg.VecVirtual { return apply(instruction, x[0], x[1]) }
		}
	}
	writeElementwise("addVector", "a[k] + b[k]", plain(build.VADDPD), "a", "b")
	writeElementwise("subtractVector", "a[k] - b[k]", plain(build.VSUBPD), "a", "b")
	writeElementwise("multiplyVector", "a[k] · b[k]", plain(build.VMULPD), "a", "b")
	writeElementwise("minVector", "min(a[k], b[k])", func() combination { return least }, "a", "b")
	writeElementwise("maxVector", "max(a[k], b[k])", func() combination {
		sign := constant(math.Copysign(0, -1))
		return func(x ...reg.VecVirtual) reg.VecVirtual {
			return apply(build.VXORPD, least(apply(build.VXORPD, x[0], sign), apply(build.VXORPD, x[1], sign)), sign)
		}
	}, "a", "b")
	writeElementwise("bothVector", "what Both does", func() combination {
		sign, zero := constant(math.Copysign(0, -1)), constant(0)
		return func(x ...reg.VecVirtual) reg.VecVirtual {
			size := apply(build.VANDNPD, sign, least(apply(build.VORPD, x[0], sign), apply(build.VORPD, x[1], sign)))
			return apply(build.VANDPD, size, apply(build.VANDPD, holds(differs, x[0], zero), holds(differs, x[1], zero)))
		}
	}, "a", "b")
	writeElementwise("selectVector", "what Select does", func() combination {
		zero := constant(0)
		return func(x ...reg.VecVirtual) reg.VecVirtual {
			return blend(holds(unordered, x[0], zero), x[0], blend(holds(equals, x[0], zero), x[2], x[1]))
		}
	}, "cond", "yes", "no")
	writeCompare()
	writeAddScaled()
}

// writeAddScaled rounds the product, as the plain form does.
func writeAddScaled() {
	begin("addScaledVector", "func(result, y []float64, factor float64)", "adds factor·y[k] to result[k], as far as whole fours go.")
	factor := broadcast(build.Load(build.Param("factor"), build.XMM()))
	eachFour(func(x ...reg.VecVirtual) reg.VecVirtual {
		return apply(build.VADDPD, x[0], apply(build.VMULPD, x[1], factor))
	}, "result", "y")
	end()
}

// A combination computes four results from four elements of each operand.
type combination func(operands ...reg.VecVirtual) reg.VecVirtual

func writeElementwise(name, formula string, prepare func() combination, operands ...string) {
	signature := "func(result"
	for _, operand := range operands {
		signature += ", " + operand
	}
	begin(name, signature+" []float64)", "sets result[k] to "+formula+", as far as whole fours go.")
	eachFour(prepare(), operands...)
	end()
}

func eachFour(combine combination, operands ...string) {
	k, result := over(build.Load(build.Param("result").Len(), build.GP64())), base("result")
	var bases []reg.Register
	for _, operand := range operands {
		bases = append(bases, base(operand))
	}
	k.loop("fours", 4, func() {
		x := make([]reg.VecVirtual, len(bases))
		for i := range x {
			x[i] = build.YMM()
			build.VMOVUPD(k.element(bases[i], 0), x[i])
		}
		build.VMOVUPD(combine(x...), k.element(result, 0))
	})
}

func writeCompare() {
	begin("compareVector", "func(result, a, b []float64, below, same, above, margin, moderate float64) uint32", "is Compare as far as whole fours go. It returns 0 if it leaves no NaN.")
	scalar := func(name string) reg.VecVirtual { return broadcast(build.Load(build.Param(name), build.XMM())) }
	below, same, above, margin, moderate := scalar("below"), scalar("same"), scalar("above"), scalar("margin"), scalar("moderate")
	sign, nan, open := constant(math.Copysign(0, -1)), constant(math.NaN()), constant(0)
	eachFour(func(x ...reg.VecVirtual) reg.VecVirtual {
		gap := apply(build.VSUBPD, x[0], x[1])
		isApart := apply(build.VANDPD, holds(lessThan, margin, apply(build.VANDNPD, sign, gap)), holds(lessThan, apply(build.VANDNPD, sign, x[0]), moderate))
		verdict := blend(isApart, blend(gap, below, above), blend(holds(equals, x[0], x[1]), same, nan))
		build.VORPD(holds(unordered, verdict, verdict), open, open)
		return verdict
	}, "a", "b")
	mask := build.GP32()
	build.VMOVMSKPD(open, mask)
	build.Store(mask, build.ReturnIndex(0))
	end()
}

// least is Go's min. VMINPD gives its second operand if they are two zeros, or if either is a NaN.
func least(x ...reg.VecVirtual) reg.VecVirtual {
	return apply(build.VORPD, apply(build.VMINPD, x[0], x[1]), apply(build.VMINPD, x[1], x[0]))
}

func apply(instruction func(...operand.Op), a, b reg.VecVirtual) reg.VecVirtual {
	result := build.YMM()
	instruction(b, a, result)
	return result
}

func holds(predicate operand.U8, a, b reg.VecVirtual) reg.VecVirtual {
	mask := build.YMM()
	build.VCMPPD(predicate, b, a, mask)
	return mask
}

// blend is yes where the mask has its sign bit set, and no elsewhere.
func blend(mask, yes, no reg.VecVirtual) reg.VecVirtual {
	result := build.YMM()
	build.VBLENDVPD(mask, yes, no, result)
	return result
}

func constant(x float64) reg.VecVirtual {
	bits, one := build.GP64(), build.XMM()
	build.MOVQ(operand.U64(math.Float64bits(x)), bits)
	build.VMOVQ(bits, one)
	return broadcast(one)
}
