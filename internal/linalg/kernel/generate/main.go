// Generate writes the assembly of package kernel. It is a module of its own, so that users of
// shadowlp need not fetch avo.
package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.ConstraintExpr("!purego")
	for _, k := range []kernel{
		{name: "dotVector", doc: "is Σ a[k]·value[k].", reduction: sumOfProducts()},
		{name: "gatherDotVector", doc: "is Σ a[k]·value[index[k]].", indexed: true, reduction: sumOfProducts()},
		{name: "leastSumVector", doc: "is the least a[k] + value[index[k]].", indexed: true, reduction: leastOfSums()},
	} {
		k.write()
	}
	writeAllElementwise()
	writeSubtractProducts()
	writeEliminate()
	writeSubtractFour()
	writeDotFour()
	writeLeastProducts()
	writeAddOuter()
	writeAbove()
	writePrefetch()
	writeMix()
	build.Generate()
}

// writeMix keeps a stretch of a row's results in registers while it runs over the vectors.
func writeMix() {
	begin("mixVector", "func(result []float64, start, index []int32, weight, value, constants []float64, width, stride int)",
		"sets so many results for each row, of which there is at least one, to its constant + Σ weight[e]·value[index[e]·stride + i].")
	result, start, index, weight, value, constants := base("result"), base("start"), base("index"), base("weight"), base("value"), base("constants")
	width, stride, left := number("width"), number("stride"), build.Load(build.Param("result").Len(), build.GP64())
	build.Label("row")
	constant, first, last := build.YMM(), build.GP64(), build.GP64()
	build.MOVLQSX(operand.Mem{Base: start}, first)
	build.MOVLQSX(operand.Mem{Base: start, Disp: 4}, last)
	build.VXORPD(constant, constant, constant)
	build.TESTQ(constants, constants)
	build.JZ(operand.LabelRef("begun"))
	build.VBROADCASTSD(operand.Mem{Base: constants}, constant)
	build.ADDQ(operand.U8(8), constants)
	build.Label("begun")
	k := over(width)
	stretch := func(name string, vectors int, view func(reg.VecVirtual) reg.Register, add, store func(...operand.Op)) func() {
		return func() {
			sums := make([]reg.VecVirtual, vectors)
			for v := range sums {
				sums[v] = build.YMM()
				build.VMOVAPD(constant, sums[v])
			}
			e, row := over(last), build.GP64()
			build.MOVQ(first, e.at)
			build.JMP(operand.LabelRef(name + "Test"))
			build.Label(name)
			build.MOVLQSX(operand.Mem{Base: index, Index: e.at, Scale: 4}, row)
			build.IMULQ(stride, row)
			build.ADDQ(k.at, row)
			factor := broadcast(e.element(weight, 0))
			for v, sum := range sums {
				add(operand.Mem{Base: value, Index: row, Scale: 8, Disp: 8 * lanes * v}, view(factor), view(sum))
			}
			build.INCQ(e.at)
			build.Label(name + "Test")
			build.CMPQ(e.at, last)
			build.JL(operand.LabelRef(name))
			for v, sum := range sums {
				store(view(sum), k.element(result, lanes*v))
			}
		}
	}
	for _, vectors := range []int{8, 4, 1} {
		name := fmt.Sprint("by", lanes*vectors)
		k.loop(name, lanes*vectors, stretch(name+"Terms", vectors, reg.VecVirtual.AsY, build.VFMADD231PD, build.VMOVUPD))
	}
	k.loop("by2", 2, stretch("by2Terms", 1, reg.VecVirtual.AsX, build.VFMADD231PD, build.VMOVUPD))
	k.loop("single", 1, stretch("singleTerms", 1, reg.VecVirtual.AsX, build.VFMADD231SD, func(ops ...operand.Op) { build.VMOVSD(ops...) }))
	build.LEAQ(operand.Mem{Base: result, Index: width, Scale: 8}, result)
	build.ADDQ(operand.U8(4), start)
	build.SUBQ(width, left)
	build.JG(operand.LabelRef("row"))
	end()
}

func writePrefetch() {
	const line = 64
	begin("prefetch", "func(index []int32, weight []float64)", "asks for the first cache lines of both slices.")
	for k, name := range []string{"index", "weight"} {
		first := base(name)
		for offset := range 2 + k {
			build.PREFETCHT0(operand.Mem{Base: first, Disp: line * offset})
		}
	}
	build.RET()
}

// A reduction folds pairs of numbers into a total. Each step may overwrite x.
type reduction struct {
	identity       float64
	packed, scalar func(a operand.Mem, x, total reg.VecVirtual)
	merge          func(operands ...operand.Op)
	mergeScalar    func(operands ...operand.Op)
}

func sumOfProducts() reduction {
	return reduction{
		packed: func(a operand.Mem, x, total reg.VecVirtual) { build.VFMADD231PD(a, x, total) },
		scalar: func(a operand.Mem, x, total reg.VecVirtual) { build.VFMADD231SD(a, x, total) },
		merge:  build.VADDPD, mergeScalar: build.VADDSD,
	}
}

func leastOfSums() reduction {
	return reduction{
		identity: math.Inf(1),
		packed:   func(a operand.Mem, x, total reg.VecVirtual) { build.VADDPD(a, x, x); build.VMINPD(x, total, total) },
		scalar:   func(a operand.Mem, x, total reg.VecVirtual) { build.VADDSD(a, x, x); build.VMINSD(x, total, total) },
		merge:    build.VMINPD, mergeScalar: build.VMINSD,
	}
}

// A kernel reduces a with value, which it reads in order or through an index.
type kernel struct {
	name, doc string
	indexed   bool
	reduction

	a, index, value, at, length reg.Register
}

// chains is the number of totals kept apart, to hide the latency of each step.
const chains = 4

func (k *kernel) write() {
	k.begin()
	totals := make([]reg.VecVirtual, chains)
	bits, identity := build.GP64(), build.XMM()
	build.MOVQ(operand.U64(math.Float64bits(k.identity)), bits)
	build.VMOVQ(bits, identity)
	for c := range totals {
		totals[c] = build.YMM()
		build.VBROADCASTSD(identity, totals[c])
	}
	k.loop("wide", 4*chains, func() {
		for c, total := range totals {
			k.packed(k.element(k.a, 4*c), k.four(4*c), total)
		}
	})
	k.loop("narrow", 4, func() { k.packed(k.element(k.a, 0), k.four(0), totals[0]) })

	total, half := build.XMM(), build.XMM()
	k.merge(totals[1], totals[0], totals[0])
	k.merge(totals[3], totals[2], totals[2])
	k.merge(totals[2], totals[0], totals[0])
	build.VEXTRACTF128(operand.U8(1), totals[0], half)
	k.merge(totals[0].AsX(), half, total)
	build.VUNPCKHPD(total, total, half)
	k.mergeScalar(half, total, total)
	k.loop("single", 1, func() {
		x := build.XMM()
		build.VMOVSD(k.operand(0), x)
		k.scalar(k.element(k.a, 0), x, total)
	})
	build.VZEROUPPER()
	build.Store(total, build.ReturnIndex(0))
	build.RET()
}

func (k *kernel) begin() {
	signature := "func(a, value []float64) float64"
	if k.indexed {
		signature = "func(index []int32, a, value []float64) float64"
	}
	begin(k.name, signature, k.doc)
	if k.indexed {
		k.index = base("index")
	}
	k.a = base("a")
	k.length = build.Load(build.Param("a").Len(), build.GP64())
	k.value = base("value")
	k.at = build.GP64()
	build.XORQ(k.at, k.at)
}

// loop runs body for as long as width elements are left.
func (k *kernel) loop(name string, width int, body func()) {
	end := build.GP64()
	build.Label(name)
	build.LEAQ(operand.Mem{Base: k.at, Disp: width}, end)
	build.CMPQ(end, k.length)
	build.JG(operand.LabelRef(name + "Done"))
	body()
	build.MOVQ(end, k.at)
	build.JMP(operand.LabelRef(name))
	build.Label(name + "Done")
}

func (k *kernel) element(base reg.Register, offset int) operand.Mem {
	return operand.Mem{Base: base, Index: k.at, Scale: 8, Disp: 8 * offset}
}

// operand is the place of the value that goes with an element.
func (k *kernel) operand(offset int) operand.Mem {
	if !k.indexed {
		return k.element(k.value, offset)
	}
	i := build.GP64()
	build.MOVLQSX(operand.Mem{Base: k.index, Index: k.at, Scale: 4, Disp: 4 * offset}, i)
	return operand.Mem{Base: k.value, Index: i, Scale: 8}
}

// four loads four values. Single loads are quick on every processor, which VGATHERDPD is not.
func (k *kernel) four(offset int) reg.VecVirtual {
	x := build.YMM()
	if !k.indexed {
		build.VMOVUPD(k.operand(offset), x)
		return x
	}
	low, high := build.XMM(), build.XMM()
	for pair, half := range []reg.VecVirtual{low, high} {
		build.VMOVSD(k.operand(offset+2*pair), half)
		build.VMOVHPD(k.operand(offset+2*pair+1), half, half)
	}
	build.VINSERTF128(operand.U8(1), high, low.AsY(), x)
	return x
}
