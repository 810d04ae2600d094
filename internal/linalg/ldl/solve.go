package ldl

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// Solve overwrites v with (L·D·Lᵀ)⁻¹·v.
func (f *Factor) Solve(v []float64, threads int) {
	f.allocate(threads)
	for _, level := range f.levels {
		f.eachTask(level, threads, func(t *task, w *workshop, _ int) { f.forwardTask(t, v, w.local) })
	}
	for _, level := range slices.Backward(f.levels) {
		f.eachTask(level, threads, func(t *task, w *workshop, _ int) { f.backwardTask(t, v, w.local) })
	}
}

// stepsOf returns the rows of a task's own steps, and their part of the work.
func (f *Factor) stepsOf(t *task) (rows []int32, work []float64) {
	from, to := f.fronts[t.from].first, f.fronts[t.to].first
	return f.order[from:to], f.work[from:to]
}

// eachSlot pairs the slots of a task's children with what they stand for in the task.
func (f *Factor) eachSlot(t *task, do func(slot, own *float64)) {
	for _, child := range t.children {
		parent := &f.fronts[f.top(child).parent]
		for r, place := range f.intoOf(f.top(child)) {
			own := parent.first + place
			if place >= parent.width {
				own = f.belowOf(parent)[place-parent.width]
			}
			do(&f.work[int(child.slots)+r], &f.work[own])
		}
	}
}

func (f *Factor) forwardTask(t *task, v, local []float64) {
	rows, work := f.stepsOf(t)
	for s, row := range rows {
		work[s] = v[row]
	}
	clear(f.work[t.slots:][:len(f.belowOf(f.top(t)))])
	f.eachSlot(t, func(slot, own *float64) { *own += *slot })
	for k := t.from; k < t.to; k++ {
		f.forward(&f.fronts[k], local)
	}
	kernel.Multiply(work, work, f.inverse[f.fronts[t.from].first:])
}

func (f *Factor) backwardTask(t *task, v, local []float64) {
	for k := t.to - 1; k >= t.from; k-- {
		f.backward(&f.fronts[k], local)
	}
	f.eachSlot(t, func(slot, own *float64) { *slot = *own })
	rows, work := f.stepsOf(t)
	for s, row := range rows {
		v[row] = work[s]
	}
}

// forward applies the inverse of a front's columns of L: the odd ones singly, and the others by fours.
func (f *Factor) forward(p *front, local []float64) {
	width, height, odd := int(p.width), int(p.height), int(p.width)%kernel.TileWidth
	work, own, below, l := f.work, f.work[p.first:][:width], f.belowOf(p), f.values[p.values:]
	for c, x := range own[:odd] {
		for r := c + 1; r < width; r++ {
			own[r] -= x * l[r]
		}
		for r, y := range l[width:][:len(below)] {
			work[below[r]] -= x * y
		}
		l = l[height:]
	}
	if odd == width {
		return
	}
	local = f.gather(p, local)
	for c := odd; c < width; c, l = c+kernel.TileWidth, l[kernel.TileWidth*height:] {
		x, a, b := (*[4]float64)(local[c:]), (*[4]float64)(l[c:]), (*[4]float64)(l[height+c:])
		x[1] -= a[1] * x[0]
		x[2] -= a[2]*x[0] + b[2]*x[1]
		x[3] -= a[3]*x[0] + b[3]*x[1] + l[2*height+c+3]*x[2]
		kernel.SubtractFour(local[c+4:], l[c+4:], height, x)
	}
	copy(own, local)
	for r, x := range local[width:][:len(below)] {
		work[below[r]] = x
	}
}

// backward applies the inverse of their transpose.
func (f *Factor) backward(p *front, local []float64) {
	width, height, odd := int(p.width), int(p.height), int(p.width)%kernel.TileWidth
	work, own, below := f.work, f.work[p.first:][:width], f.belowOf(p)
	if odd < width {
		local = f.gather(p, local)
		for c := width - kernel.TileWidth; c >= odd; c -= kernel.TileWidth {
			var sums [4]float64
			l := f.values[p.values+c*height+c:]
			kernel.DotFour(local[c+4:], l[4:], height, &sums)
			x, a, b := (*[4]float64)(local[c:]), (*[4]float64)(l), (*[4]float64)(l[height:])
			x[3] -= sums[3]
			x[2] -= sums[2] + l[2*height+3]*x[3]
			x[1] -= sums[1] + b[3]*x[3] + b[2]*x[2]
			x[0] -= sums[0] + a[3]*x[3] + a[2]*x[2] + a[1]*x[1]
		}
		copy(own, local)
	}
	for c := odd - 1; c >= 0; c-- {
		x, l := own[c], f.values[p.values+c*height:]
		for r, y := range l[width:][:len(below)] {
			x -= y * work[below[r]]
		}
		for r := width - 1; r > c; r-- {
			x -= l[r] * own[r]
		}
		own[c] = x
	}
}

func (f *Factor) gather(p *front, local []float64) []float64 {
	local = local[:p.height]
	rest := local[copy(local, f.work[p.first:][:p.width]):]
	for r, s := range f.belowOf(p) {
		rest[r] = f.work[s]
	}
	return local
}
