package ldl

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// Least degree eats a chain of periods from one end, which leaves one long trunk and no work for a second thread.
// But a tree of cliques may have its root anywhere, at no cost in fill (Liu, 1988). With the root in the
// middle, the chain is eaten from both ends.

// reroot turns round the path from the middle of the tree to its root.
func (o *ordering) reroot(elements *sparse.Matrix) {
	path := o.pathFromMiddle()
	if len(path) < 2 {
		return
	}
	rows := o.stays(path, elements)
	turned := slices.Repeat([]group{{first: none}}, len(path))
	for i, row := range rows {
		if !row.isOnPath {
			continue
		}
		// It is now eliminated where it used to be first reached, and is below the groups from its other end to there.
		g := &turned[row.first]
		if o.next[i] = int32(i); g.first == none {
			g.first = int32(i)
		} else {
			o.next[i], o.next[g.first] = o.next[g.first], int32(i)
		}
		g.width++
		turned[row.last].below++
		g.below--
	}
	for k := len(path) - 2; k >= 0; k-- {
		turned[k].below += turned[k+1].below
	}
	o.replace(path, turned)
}

// pathFromMiddle lists the groups from the lowest that has over half of its tree's effort below it, up to the root.
func (o *ordering) pathFromMiddle() (path []int32) {
	effort, root := make([]float64, len(o.groups)), none
	for k, g := range o.groups {
		if effort[k] += upkeep(g.width, g.below); g.parent != none {
			effort[g.parent] += effort[k]
		} else if root == none || effort[k] > effort[root] {
			root = k
		}
	}
	if root == none || effort[root] < 4*leastTask {
		return nil
	}
	for k := int32(root); k >= 0; k-- {
		if int(k) == root || o.groups[k].parent == path[len(path)-1] && effort[k] > effort[root]/2 {
			path = append(path, k)
		}
	}
	slices.Reverse(path)
	return path
}

// A stay is the places on the path between which a row is in the fronts.
type stay struct {
	first, last int32
	isOnPath    bool
}

func (o *ordering) stays(path []int32, elements *sparse.Matrix) []stay {
	places, rows := slices.Repeat([]int32{none}, len(o.groups)), make([]stay, len(o.next))
	for place, k := range path {
		places[k] = int32(place)
	}
	own := make([]int32, len(o.next)) // by row: the place of its group, or of the one that it hangs from
	for k, g := range slices.Backward(o.groups) {
		isOnPath := places[k] != none
		if !isOnPath && g.parent != none {
			places[k] = places[g.parent]
		}
		for i, n := g.first, 0; n < g.width; i, n = o.next[i], n+1 {
			own[i], rows[i] = places[k], stay{first: places[k], isOnPath: isOnPath}
		}
	}
	for j := range elements.Len() {
		index, _ := elements.Vector(j)
		lowest := int32(len(path))
		for _, i := range index {
			lowest = min(lowest, own[i])
		}
		for _, i := range index {
			rows[i].first = min(rows[i].first, lowest)
		}
	}
	for j := range elements.Len() {
		index, _ := elements.Vector(j)
		var assembled int32
		for _, i := range index {
			assembled = max(assembled, rows[i].first)
		}
		for _, i := range index {
			rows[i].last = max(rows[i].last, assembled)
		}
	}
	for i := range rows {
		rows[i].last = max(rows[i].last, rows[i].first)
	}
	return rows
}

// replace puts the turned path after the other groups. What hung from a group that is now empty goes to the next.
func (o *ordering) replace(path []int32, turned []group) {
	renumbered, kept := make([]int32, len(o.groups)), make([]group, 0, len(o.groups))
	rest := path
	for k, g := range o.groups {
		if len(rest) > 0 && int(rest[0]) == k {
			rest = rest[1:]
		} else {
			renumbered[k], kept = int32(len(kept)), append(kept, g)
		}
	}
	others := len(kept)
	for place, g := range slices.Backward(turned) {
		renumbered[path[place]] = int32(len(kept))
		if g.parent = int32(len(kept) + 1); g.width > 0 {
			kept = append(kept, g)
		}
	}
	kept[len(kept)-1].parent = none
	for k, g := range kept[:others] {
		if g.parent != none {
			kept[k].parent = renumbered[g.parent]
		}
	}
	o.groups = kept
}
