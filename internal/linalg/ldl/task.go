package ldl

import (
	"slices"
	"sort"

	"github.com/shadowlp/shadowlp/internal/base/hugepage"
	"github.com/shadowlp/shadowlp/internal/base/parallel"
)

// A task is a run of fronts, of which the last is the ancestor of the others. Those of one level share nothing
// that they write: each has slots of its own for the later steps that it reaches.
type task struct {
	from, to int
	slots    int32   // where they begin in the work of a solve
	children []*task // whose last fronts are children of its own, in the order of those parents
}

// A workshop is one thread's memory.
type workshop struct {
	// The open fronts are ancestors of the one at hand. A child is on top of one stack, and its parent of the other.
	stacks [3][]float64
	local  []float64 // a front's part of a solve
}

// handedStack is the one that all workshops share.
const handedStack = 2

// sizes are the lengths of what is allocated later, since an analysis may only be asked for its effort.
type sizes struct {
	stacks        [3]int
	tallest, work int
}

func (f *Factor) top(t *task) *front { return &f.fronts[t.to-1] }

func (f *Factor) planTasks() {
	var tasks []*task
	f.room.work = len(f.order)
	for _, level := range f.levels {
		for k := range level {
			tasks = append(tasks, &level[k])
			f.placeFronts(&level[k])
			f.giveSlots(&level[k])
		}
	}
	children := slices.DeleteFunc(slices.Clone(tasks), func(t *task) bool { return f.top(t).parent == none })
	slices.SortStableFunc(children, func(a, b *task) int { return int(f.top(a).parent - f.top(b).parent) })
	for _, t := range tasks {
		n := sort.Search(len(children), func(k int) bool { return int(f.top(children[k]).parent) >= t.to })
		t.children, children = children[:n], children[n:]
	}
}

// placeFronts goes through a task's openings and closings once, so that a factorization need keep no account.
func (f *Factor) placeFronts(t *task) {
	top, used := f.top(t), [3]int{handedStack: f.room.stacks[handedStack]}
	if top.parent != none {
		top.stack = handedStack
	}
	for k := t.to - 2; k >= t.from; k-- {
		f.fronts[k].stack = (f.fronts[f.fronts[k].parent].stack + 1) % 2
	}
	open := func(p *front) {
		p.at, used[p.stack] = used[p.stack], used[p.stack]+p.size()
		f.room.stacks[p.stack], f.room.tallest = max(f.room.stacks[p.stack], used[p.stack]), max(f.room.tallest, int(p.height))
	}
	for k := t.from; k < t.to; k++ {
		p := &f.fronts[k]
		if !p.hasChildren {
			open(p)
		}
		if p != top && !f.fronts[p.parent].hasChildren {
			p.opensParent, f.fronts[p.parent].hasChildren = true, true
			open(&f.fronts[p.parent])
		}
		used[p.stack] = p.at
	}
}

// giveSlots replaces the steps beyond a task, which are those below its top.
func (f *Factor) giveSlots(t *task) {
	top := f.top(t)
	beyond := f.belowOf(top)
	t.slots, f.room.work = int32(f.room.work), f.room.work+len(beyond)
	for e := f.fronts[t.from].below; e < top.below; e++ {
		if f.below[e] >= top.first+top.width {
			r, _ := slices.BinarySearch(beyond, f.below[e])
			f.below[e] = t.slots + int32(r)
		}
	}
	for r := range beyond {
		beyond[r] = t.slots + int32(r)
	}
}

// allocate makes room for so many threads.
func (f *Factor) allocate(threads int) {
	large := func(n int) []float64 { return hugepage.Grow([]float64(nil), n)[:n] }
	if f.work == nil {
		f.values, f.handed = large(f.fronts[len(f.fronts)-1].values), large(f.room.stacks[handedStack])
		f.inverse, f.work = make([]float64, len(f.order)), make([]float64, f.room.work)
	}
	for len(f.workshops) < threads {
		f.workshops = append(f.workshops, nil)
	}
}

// eachTask does the tasks of one level. The threads that they leave idle are shared out among them.
func (f *Factor) eachTask(level []task, threads int, do func(t *task, w *workshop, threads int)) {
	parallel.For(threads, len(level), 1+len(level)/(16*threads), func(thread, from, to int) {
		if f.workshops[thread] == nil {
			f.workshops[thread] = &workshop{
				[3][]float64{make([]float64, f.room.stacks[0]), make([]float64, f.room.stacks[1]), f.handed}, make([]float64, f.room.tallest),
			}
		}
		for k := from; k < to; k++ {
			do(&level[k], f.workshops[thread], threads/len(level))
		}
	})
}

// Release gives up the memory of the numbers, and keeps the analysis.
func (f *Factor) Release() {
	f.values, f.handed, f.inverse, f.work, f.workshops = nil, nil, nil, nil, nil
}
