package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// writeLeastProducts sums a block of sixteen products in four vectors, and keeps for each lane the least so far.
func writeLeastProducts() {
	begin("leastProductsVector", "func(blocks, weights []float64, least *[4]float64, at *[4]int)",
		"lowers each of least to the products in its lane, and notes in at where their block ends.")
	blocks, weights, leastOut, atOut := base("blocks"), base("weights"), number("least"), number("at")
	length, width := build.Load(build.Param("blocks").Len(), build.GP64()), build.Load(build.Param("weights").Len(), build.GP64())
	least, at, k := load(operand.Mem{Base: leastOut}), load(operand.Mem{Base: atOut}), over(length)
	build.Label("blocks")
	sums := make([]reg.VecVirtual, chains)
	for c := range sums {
		sums[c] = build.YMM()
		build.VXORPD(sums[c], sums[c], sums[c])
	}
	weight := copied(weights)
	countDown("along", width, 1, func() {
		x := broadcast(operand.Mem{Base: weight})
		for c, sum := range sums {
			build.VFMADD231PD(k.element(blocks, lanes*c), x, sum)
		}
		build.ADDQ(operand.U8(8), weight)
		build.ADDQ(operand.U8(lanes*chains), k.at)
	})
	build.VMINPD(sums[1], sums[0], sums[0])
	build.VMINPD(sums[3], sums[2], sums[2])
	build.VMINPD(sums[2], sums[0], sums[0])
	const less = 1
	isLess, place, places := build.YMM(), build.XMM(), build.YMM()
	build.VCMPPD(operand.U8(less), least, sums[0], isLess)
	build.VMINPD(least, sums[0], least)
	build.VMOVQ(k.at, place)
	build.VPBROADCASTQ(place, places)
	build.VBLENDVPD(isLess, places, at, at)
	build.CMPQ(k.at, length)
	build.JL(operand.LabelRef("blocks"))
	build.VMOVUPD(least, operand.Mem{Base: leastOut})
	build.VMOVUPD(at, operand.Mem{Base: atOut})
	end()
}

func writeAddOuter() {
	begin("addOuterVector", "func(m, column, row []float64, factor float64)", "is AddOuter.")
	m, column, row := base("m"), base("column"), base("row")
	height, width := build.Load(build.Param("column").Len(), build.GP64()), build.Load(build.Param("row").Len(), build.GP64())
	factor := broadcast(build.Load(build.Param("factor"), build.XMM()))
	countDown("rows", height, 1, func() {
		bits := build.GP64()
		build.MOVQ(operand.Mem{Base: column}, bits)
		build.ADDQ(bits, bits) // shifts out the sign
		build.JZ(operand.LabelRef("next"))
		x, k := broadcast(operand.Mem{Base: column}), over(width)
		build.VMULPD(factor, x, x)
		k.loop("fours", lanes, func() {
			sum := load(k.element(m, 0))
			build.VFMADD231PD(k.element(row, 0), x, sum)
			build.VMOVUPD(sum, k.element(m, 0))
		})
		build.Label("next")
		build.ADDQ(operand.U8(8), column)
		advance(m, width)
	})
	end()
}

// writeAbove goes from the last four to the first, and shifts their signs into the mask.
func writeAbove() {
	begin("aboveVector", "func(a, b []float64, factor, floor float64) uint64", "is Above.")
	a, b, k := base("a"), base("b"), &kernel{at: build.Load(build.Param("a").Len(), build.GP64())}
	factor, floor := broadcast(build.Load(build.Param("factor"), build.XMM())), broadcast(build.Load(build.Param("floor"), build.XMM()))
	mask, four := build.GP64(), build.GP64()
	build.XORQ(mask, mask)
	build.Label("fours")
	x := load(k.element(a, -lanes))
	build.VMULPD(k.element(b, -lanes), x, x)
	build.VMULPD(factor, x, x)
	const greater = 14
	build.VCMPPD(operand.U8(greater), floor, x, x)
	build.VMOVMSKPD(x, four.As32())
	build.SHLQ(operand.U8(lanes), mask)
	build.ORQ(four, mask)
	build.SUBQ(operand.U8(lanes), k.at)
	build.JG(operand.LabelRef("fours"))
	build.Store(mask, build.ReturnIndex(0))
	end()
}
