package ldl

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
)

// Efforts are in about nanoseconds, but are counted and not timed.

// assembly is the effort of adding an element with so many entries.
func assembly(entries int) float64 { return 0.4 * float64(entries*(entries+8)) }

// arithmetic is the effort of the products that eliminate width rows, which reach so many below.
func arithmetic(width, below int) float64 {
	w, b := float64(width), float64(below)
	return 0.03 * w * (b*b + b*w + w*w/3)
}

// upkeep is all that such a front costs in a factorization and the few solves that follow it.
func upkeep(width, below int) float64 {
	w, b := float64(width), float64(below)
	return arithmetic(width, below) + 0.4*b*b + 2*w*(b+w/2) + 8*b + 80
}

// leastTask is the effort from which a branch is worth a thread's while.
const leastTask = 50_000

// A tree has an ordering's groups as its nodes, and above them all a root that is no group.
type tree struct {
	groups   []group
	next     []int32 // as in the ordering
	branches []branch
}

type branch struct {
	child, sibling int32 // the child with the most effort comes first
	effort         float64
	// A branch that is cut off, less those cut off from it, is a task. Its level is above theirs.
	isCut bool
	level int32
}

// newTree joins each group to its parent where that saves effort, and cuts the tree into tasks.
func newTree(o *ordering) *tree {
	root := int32(len(o.groups))
	t := &tree{groups: o.groups, next: o.next, branches: slices.Repeat([]branch{{child: none, sibling: none}}, len(o.groups)+1)}
	for k := range t.groups {
		if c := &t.groups[k]; c.parent == none {
			c.parent = root
		} else if p := &t.groups[c.parent]; upkeep(c.width+p.width, p.below) < upkeep(c.width, c.below)+upkeep(p.width, p.below) {
			p.width, c.width = p.width+c.width, 0
			t.next[p.first], t.next[c.first] = t.next[c.first], t.next[p.first]
		}
	}
	for k := root - 1; k >= 0; k-- {
		if g := &t.groups[k]; g.parent != root && t.groups[g.parent].width == 0 {
			g.parent = t.groups[g.parent].parent
		}
	}
	for k, g := range t.groups {
		if g.width > 0 {
			t.cutChildren(int32(k))
			t.branches[k].effort += upkeep(g.width, g.below)
			t.hang(int32(k), &t.branches[g.parent])
		}
	}
	return t
}

func (t *tree) effort() float64 { return t.branches[len(t.groups)].effort }

func (t *tree) hang(k int32, parent *branch) {
	b, link := &t.branches[k], &parent.child
	if *link != none && t.branches[*link].effort > b.effort {
		link = &t.branches[*link].sibling
	}
	b.sibling, *link, parent.effort = *link, k, parent.effort+b.effort
}

// cutChildren cuts off the large branches beside the largest, and that too if it can then run beside
// them. So a long trunk stays one task, and the levels are few: they are Strahler's numbers.
func (t *tree) cutChildren(k int32) {
	parent := &t.branches[k]
	if parent.child == none {
		return
	}
	trunk := &t.branches[parent.child]
	for c := trunk.sibling; c != none; c = t.branches[c].sibling {
		b, height := &t.branches[c], float64(t.groups[c].width+t.groups[c].below)
		// Its top front is kept until the parent's turn, which must be worth the memory.
		if b.isCut = b.effort > max(leastTask, 10*height*height); b.isCut {
			parent.level = max(parent.level, b.level+1)
		} else {
			parent.level = max(parent.level, b.level)
		}
	}
	trunk.isCut = trunk.level < parent.level && trunk.effort > leastTask
	parent.level = max(parent.level, trunk.level)
}

// tops lists the top groups of the tasks, by level.
func (t *tree) tops() (levels [][]int32) {
	for k, g := range t.groups {
		if b := &t.branches[k]; g.width > 0 && (b.isCut || int(g.parent) == len(t.groups)) {
			for int(b.level) >= len(levels) {
				levels = append(levels, nil)
			}
			b.isCut, levels[b.level] = true, append(levels[b.level], int32(k))
		}
	}
	return levels
}

// appendTask lists the groups of a task, each after its children.
func (t *tree) appendTask(list []int32, top int32) []int32 {
	uncut := func(k int32) int32 {
		for k != none && t.branches[k].isCut {
			k = t.branches[k].sibling
		}
		return k
	}
	for k, descend := top, true; ; {
		for c := uncut(t.branches[k].child); descend && c != none; c = uncut(t.branches[k].child) {
			k = c
		}
		if list = append(list, k); k == top {
			return list
		}
		if next := uncut(t.branches[k].sibling); next != none {
			k, descend = next, true
		} else {
			k, descend = t.groups[k].parent, false
		}
	}
}

// lay makes fronts of the tree's groups, task by task.
func (f *Factor) lay(t *tree) {
	var list []int32
	for _, tops := range t.tops() {
		tasks := make([]task, len(tops))
		for k, top := range tops {
			tasks[k].from, list = len(list), t.appendTask(list, top)
			tasks[k].to = len(list)
		}
		f.levels = append(f.levels, tasks)
	}
	frontOf := make([]int32, len(t.groups)+1)
	for k, g := range list {
		frontOf[g] = int32(k)
	}
	frontOf[len(t.groups)] = none
	f.order, f.fronts = make([]int32, 0, len(t.next)), make([]front, 0, len(list)+1)
	var p front
	for _, k := range list {
		g := t.groups[k]
		p.width, p.height, p.parent = int32(g.width), int32(g.width+g.below), frontOf[g.parent]
		f.fronts = append(f.fronts, p)
		for row := g.first; len(f.order) < int(p.first+p.width); row = t.next[row] {
			f.order = append(f.order, row)
		}
		p = front{first: p.first + p.width, below: p.below + g.below, values: p.values + g.width*int(p.height)}
		if t.branches[k].isCut {
			p.values += kernel.Spill
		}
	}
	f.fronts = append(f.fronts, p)
}
