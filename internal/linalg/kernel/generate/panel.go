package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func writeAddScaled() {
	build.TEXT("addScaledVector", build.NOSPLIT, "func(sum, a []float64, x float64)")
	build.Doc("addScaledVector adds x·a[k] to sum[k].")
	build.Pragma("noescape")
	k := kernel{at: build.GP64(), length: build.Load(build.Param("sum").Len(), build.GP64())}
	sum, a := build.Load(build.Param("sum").Base(), build.GP64()), build.Load(build.Param("a").Base(), build.GP64())
	x := build.YMM()
	build.VBROADCASTSD(build.Load(build.Param("x"), build.XMM()), x)
	build.XORQ(k.at, k.at)
	k.loop("fours", 4, func() {
		y := build.YMM()
		build.VMOVUPD(k.element(sum, 0), y)
		build.VFMADD231PD(k.element(a, 0), x, y)
		build.VMOVUPD(y, k.element(sum, 0))
	})
	k.loop("single", 1, func() {
		y := build.XMM()
		build.VMOVSD(k.element(sum, 0), y)
		build.VFMADD231SD(k.element(a, 0), x.AsX(), y)
		build.VMOVSD(y, k.element(sum, 0))
	})
	build.VZEROUPPER()
	build.RET()
}

// writeProducts keeps a tile of 12 by 4 sums in registers while it runs along the panel.
func writeProducts() {
	const tall, wide = 3, 4
	build.TEXT("productsVector", build.NOSPLIT, "func(out, panel []float64, height, stride, depth int)")
	build.Doc("productsVector is Products for a height that is a multiple of 12.")
	build.Pragma("noescape")
	out, top := build.Load(build.Param("out").Base(), build.GP64()), build.Load(build.Param("panel").Base(), build.GP64())
	number := func(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }
	k, stride, depth := kernel{at: build.GP64(), length: number("height")}, number("stride"), number("depth")
	build.XORQ(k.at, k.at)
	k.loop("tiles", 4*tall, func() {
		var sums [wide][tall]reg.VecVirtual
		for c := range sums {
			for r := range sums[c] {
				sums[c][r] = build.YMM()
				build.VXORPD(sums[c][r], sums[c][r], sums[c][r])
			}
		}
		column, left := build.GP64(), build.GP64()
		build.MOVQ(top, column)
		build.MOVQ(depth, left)
		build.Label("along")
		var rows [tall]reg.VecVirtual
		for r := range rows {
			rows[r] = build.YMM()
			build.VMOVUPD(k.element(column, 4*r), rows[r])
		}
		for c := range sums {
			x := build.YMM()
			build.VBROADCASTSD(operand.Mem{Base: column, Disp: 8 * c}, x)
			for r, row := range rows {
				build.VFMADD231PD(row, x, sums[c][r])
			}
		}
		build.LEAQ(operand.Mem{Base: column, Index: stride, Scale: 8}, column)
		build.DECQ(left)
		build.JG(operand.LabelRef("along"))
		build.MOVQ(out, column)
		for c := range sums {
			for r, sum := range sums[c] {
				build.VMOVUPD(sum, k.element(column, 4*r))
			}
			build.LEAQ(operand.Mem{Base: column, Index: k.length, Scale: 8}, column)
		}
	})
	build.VZEROUPPER()
	build.RET()
}
