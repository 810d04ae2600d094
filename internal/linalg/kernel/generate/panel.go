package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lanes is how many numbers a vector holds, and how many columns a tile has.
const lanes = 4

func begin(name, signature, doc string) {
	build.TEXT(name, build.NOSPLIT, signature)
	build.Doc(name + " " + doc)
	build.Pragma("noescape")
}

func end() {
	build.VZEROUPPER()
	build.RET()
}

func base(param string) reg.Register   { return build.Load(build.Param(param).Base(), build.GP64()) }
func number(param string) reg.Register { return build.Load(build.Param(param), build.GP64()) }

func copied(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

// advance moves a pointer on by some numbers.
func advance(pointer, numbers reg.Register) {
	build.LEAQ(operand.Mem{Base: pointer, Index: numbers, Scale: 8}, pointer)
}

// countDown runs body once, and again until the count has been used up in steps.
func countDown(name string, count reg.Register, step uint8, body func()) {
	left := copied(count)
	build.Label(name)
	body()
	build.SUBQ(operand.U8(step), left)
	build.JG(operand.LabelRef(name))
}

// over starts a loop over so many elements.
func over(length reg.Register) *kernel {
	k := &kernel{at: build.GP64(), length: length}
	build.XORQ(k.at, k.at)
	return k
}

func broadcast(from operand.Op) reg.VecVirtual {
	x := build.YMM()
	build.VBROADCASTSD(from, x)
	return x
}

func load(from operand.Mem) reg.VecVirtual {
	x := build.YMM()
	build.VMOVUPD(from, x)
	return x
}

// writeSubtractProducts keeps a tile of sums in registers while it runs along the depth. The tiles of
// one strip of rows follow each other, so that its part of a stays in the nearest cache.
func writeSubtractProducts() {
	begin("subtractProductsVector", "func(c, a, b []float64, stride, bStride, rows, columns, depth int)", "is SubtractProducts for rows in whole fours.")
	c, a, b := base("c"), base("a"), base("b")
	stride, bStride, depth, k := number("stride"), number("bStride"), number("depth"), over(number("rows"))
	for tall := 3; tall > 0; tall-- {
		k.loop(fmt.Sprint("strips", tall), lanes*tall, func() {
			target, top := copied(c), copied(b)
			countDown(fmt.Sprint("tiles", tall), number("columns"), lanes, func() {
				sums := make([]reg.VecVirtual, lanes*tall)
				for s := range sums {
					sums[s] = build.YMM()
					build.VXORPD(sums[s], sums[s], sums[s])
				}
				left, right := copied(a), copied(top)
				countDown(fmt.Sprint("along", tall), depth, 1, func() {
					addOuterProduct(sums, k.element(left, 0), operand.Mem{Base: right})
					advance(left, stride)
					advance(right, bStride)
				})
				for s, sum := range sums {
					x := load(k.element(target, lanes*(s%tall)))
					build.VSUBPD(sum, x, x)
					build.VMOVUPD(x, k.element(target, lanes*(s%tall)))
					if s%tall == tall-1 {
						advance(target, stride)
					}
				}
				build.ADDQ(operand.U8(8*lanes), top)
			})
		})
	}
	end()
}

// addOuterProduct adds to a tile, which is held by columns, a column times a row.
func addOuterProduct(sums []reg.VecVirtual, column, row operand.Mem) {
	parts := make([]reg.VecVirtual, len(sums)/lanes)
	for r := range parts {
		parts[r] = load(column.Offset(8 * lanes * r))
	}
	for c := range lanes {
		x := broadcast(row.Offset(8 * c))
		for r, part := range parts {
			build.VFMADD231PD(part, x, sums[c*len(parts)+r])
		}
	}
}

func writeEliminate() {
	begin("eliminateVector", "func(l, column, row []float64, stride int, inverse float64)", "is Eliminate for a length in whole fours.")
	l, column, row, stride := base("l"), base("column"), base("row"), number("stride")
	k := over(build.Load(build.Param("l").Len(), build.GP64()))
	inverse := broadcast(build.Load(build.Param("inverse"), build.XMM()))
	k.loop("scale", lanes, func() {
		x := build.YMM()
		build.VMULPD(k.element(column, 0), inverse, x)
		build.VMOVUPD(x, k.element(l, 0))
	})
	others := over(build.Load(build.Param("row").Len(), build.GP64()))
	others.loop("others", 1, func() {
		factor := broadcast(others.element(row, 0))
		advance(column, stride)
		build.XORQ(k.at, k.at)
		k.loop("subtract", lanes, func() {
			x := load(k.element(column, 0))
			build.VFNMADD231PD(k.element(l, 0), factor, x)
			build.VMOVUPD(x, k.element(column, 0))
		})
	})
	end()
}

// beginFour starts a function of a vector v, four columns, and four numbers x.
func beginFour(name, doc string) (k *kernel, v, x reg.Register, columns [lanes]reg.Register) {
	begin(name, "func(v, a []float64, stride int, x *[4]float64)", doc)
	stride := number("stride")
	columns[0] = base("a")
	for c := 1; c < lanes; c++ {
		columns[c] = copied(columns[c-1])
		advance(columns[c], stride)
	}
	return over(build.Load(build.Param("v").Len(), build.GP64())), base("v"), number("x"), columns
}

func writeSubtractFour() {
	k, v, x, columns := beginFour("subtractFourVector", "is SubtractFour.")
	var factors [lanes]reg.VecVirtual
	for c := range factors {
		factors[c] = broadcast(operand.Mem{Base: x, Disp: 8 * c})
	}
	k.loop("fours", lanes, func() {
		y := load(k.element(v, 0))
		for c, column := range columns {
			build.VFNMADD231PD(k.element(column, 0), factors[c], y)
		}
		build.VMOVUPD(y, k.element(v, 0))
	})
	k.loop("single", 1, func() {
		y := build.XMM()
		build.VMOVSD(k.element(v, 0), y)
		for c, column := range columns {
			build.VFNMADD231SD(k.element(column, 0), factors[c].AsX(), y)
		}
		build.VMOVSD(y, k.element(v, 0))
	})
	end()
}

func writeDotFour() {
	k, v, x, columns := beginFour("dotFourVector", "is DotFour.")
	var sums, halves [lanes]reg.VecVirtual
	for c := range sums {
		sums[c], halves[c] = build.YMM(), build.XMM()
		build.VXORPD(sums[c], sums[c], sums[c])
	}
	k.loop("fours", lanes, func() {
		y := load(k.element(v, 0))
		for c, column := range columns {
			build.VFMADD231PD(k.element(column, 0), y, sums[c])
		}
	})
	for c, half := range halves {
		build.VEXTRACTF128(operand.U8(1), sums[c], half)
		build.VADDPD(sums[c].AsX(), half, half)
		build.VHADDPD(half, half, half)
	}
	k.loop("single", 1, func() {
		y := build.XMM()
		build.VMOVSD(k.element(v, 0), y)
		for c, column := range columns {
			build.VFMADD231SD(k.element(column, 0), y, halves[c])
		}
	})
	for c, half := range halves {
		build.VMOVSD(half, operand.Mem{Base: x, Disp: 8 * c})
	}
	end()
}
