package ldl

import (
	"context"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// none marks a missing index.
const none = -1

// A group is rows that are eliminated together.
type group struct {
	first  int32 // one of its rows, from which the others are linked
	width  int   // the number of those rows
	below  int   // the later rows that they reach
	parent int32 // a later group that reaches all of those, or none
}

// An ordering eliminates rows by least degree, on a graph that is kept as a union of cliques: at first
// the elements, and then the neighbours of each eliminated group (George and Liu, 1989).
//
// A degree is only a lower bound until its row comes up for elimination, so that a row with thousands
// of neighbours costs little while it waits. Rows with the same cliques are then merged.
type ordering struct {
	nodes   []node
	cliques []clique
	groups  []group
	next    []int32 // by row: the next of its group, in a ring

	byDegree []int32 // the head of a list of nodes
	least    int32   // no list before it has any
	stamp    int32
	pool     []int32
}

// A node stands for weight rows that have the same cliques, or for none if it has been merged or eliminated.
type node struct {
	cliques        []int32 // oldest first; some may have been absorbed
	live           int32   // how many have not
	weight, degree int32
	isExact        bool
	seen, hits     int32
	before, after  int32 // in its list
}

type clique struct {
	nodes      []int32 // some may have no weight left
	group      int32   // that made it, or none
	isAbsorbed bool
}

func newOrdering(columns *sparse.Matrix, rows int) *ordering {
	count := 0
	for j := range columns.Len() {
		if columns.Start[j+1]-columns.Start[j] > 1 {
			count++
		}
	}
	o := &ordering{
		nodes: make([]node, rows), cliques: make([]clique, 0, count+rows), groups: make([]group, 0, rows), next: make([]int32, rows),
		byDegree: slices.Repeat([]int32{none}, rows+1),
	}
	members := slices.Clone(columns.Index)
	for j := range columns.Len() {
		if list := members[columns.Start[j]:columns.Start[j+1]]; len(list) > 1 {
			o.cliques = append(o.cliques, clique{nodes: list, group: none})
			for _, i := range list {
				n := &o.nodes[i]
				n.live, n.degree = n.live+1, max(n.degree, int32(len(list)-1))
			}
		}
	}
	for i := range int32(rows) {
		n := &o.nodes[i]
		n.cliques, n.weight, o.next[i] = o.room(int(n.live)+1), 1, i
		o.list(i)
	}
	for c, q := range o.cliques {
		for _, i := range q.nodes {
			o.nodes[i].cliques = append(o.nodes[i].cliques, int32(c))
		}
	}
	return o
}

// room returns an empty list that can hold n indices.
func (o *ordering) room(n int) []int32 {
	if n > len(o.pool) {
		o.pool = make([]int32, max(n, 1<<14))
	}
	list := o.pool[:0:n]
	o.pool = o.pool[n:]
	return list
}

func (o *ordering) list(i int32) {
	n := &o.nodes[i]
	n.before, n.after = none, o.byDegree[n.degree]
	if n.after != none {
		o.nodes[n.after].before = i
	}
	o.byDegree[n.degree], o.least = i, min(o.least, n.degree)
}

func (o *ordering) unlist(i int32) {
	n := &o.nodes[i]
	if n.before == none {
		o.byDegree[n.degree] = n.after
	} else {
		o.nodes[n.before].after = n.after
	}
	if n.after != none {
		o.nodes[n.after].before = n.before
	}
}

// run eliminates every row, unless the groups so far would already take more than the given effort to factor.
func (o *ordering) run(ctx context.Context, mostEffort float64) error {
	var reached []int32
	factoring := 0.0
	for steps := 0; int(o.least) < len(o.byDegree); steps++ {
		if steps%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		switch i := o.byDegree[o.least]; {
		case i == none:
			o.least++
		case !o.nodes[i].isExact:
			o.unlist(i)
			reached = o.measure(i, reached[:0])
			o.list(i)
		default:
			o.unlist(i)
			reached = o.eliminate(i, reached[:0])
			g := o.groups[len(o.groups)-1]
			factoring += arithmetic(g.width, g.below)
			if factoring > mostEffort {
				return ErrTooDense
			}
		}
	}
	return nil
}

// measure finds a node's degree. On the way it absorbs the cliques that its newest contains, and
// merges the nodes that have just its own cliques.
func (o *ordering) measure(i int32, reached []int32) []int32 {
	n, nodes := &o.nodes[i], o.nodes
	n.cliques = slices.DeleteFunc(n.cliques, func(c int32) bool { return o.cliques[c].isAbsorbed })
	o.stamp++
	inNewest := o.stamp
	o.stamp++
	for k := len(n.cliques) - 1; k >= 0; k-- {
		q, isNewest := &o.cliques[n.cliques[k]], k == len(n.cliques)-1
		kept, isInside := q.nodes[:0], !isNewest
		for _, j := range q.nodes {
			other := &nodes[j]
			if other.weight == 0 {
				continue
			}
			kept = append(kept, j)
			if other.seen < inNewest {
				other.seen, other.hits, reached = o.stamp, 0, append(reached, j)
				if isNewest {
					other.seen = inNewest
				}
			}
			other.hits++
			isInside = isInside && other.seen == inNewest
		}
		q.nodes = kept
		if isInside {
			o.absorb(q, o.cliques[n.cliques[len(n.cliques)-1]].group)
			for _, j := range kept {
				nodes[j].live, nodes[j].hits = nodes[j].live-1, nodes[j].hits-1
			}
		}
	}
	n.degree, n.isExact = 0, true
	for _, j := range reached {
		if other := &nodes[j]; j != i && other.hits == n.live && other.live == n.live {
			o.unlist(j)
			o.merge(i, j)
		} else if j != i {
			n.degree += other.weight
		}
	}
	return reached
}

func (o *ordering) absorb(q *clique, into int32) {
	q.isAbsorbed = true
	if q.group != none {
		o.groups[q.group].parent = into
	}
}

func (o *ordering) merge(i, j int32) {
	o.nodes[i].weight, o.nodes[j].weight = o.nodes[i].weight+o.nodes[j].weight, 0
	o.next[i], o.next[j] = o.next[j], o.next[i]
}

// eliminate makes a group of a node, and one clique of all its neighbours.
func (o *ordering) eliminate(i int32, reached []int32) []int32 {
	n, nodes, id := &o.nodes[i], o.nodes, int32(len(o.groups))
	o.stamp++
	n.seen = o.stamp
	for _, c := range n.cliques {
		q := &o.cliques[c]
		if q.isAbsorbed {
			continue
		}
		o.absorb(q, id)
		for _, j := range q.nodes {
			other := &nodes[j]
			other.live--
			if other.weight > 0 && other.seen != o.stamp {
				other.seen, reached = o.stamp, append(reached, j)
			}
		}
	}
	members, below := o.room(len(reached)), int32(0)
	for _, j := range reached {
		o.unlist(j)
		if nodes[j].live == 0 {
			o.merge(i, j) // it has no other neighbours
		} else {
			members, below = append(members, j), below+nodes[j].weight
		}
	}
	for _, j := range members {
		other := &nodes[j]
		if len(other.cliques) == cap(other.cliques) {
			other.cliques = slices.DeleteFunc(other.cliques, func(c int32) bool { return o.cliques[c].isAbsorbed })
			other.cliques = slices.Grow(other.cliques, len(other.cliques)/4)
		}
		other.cliques, other.live, other.isExact = append(other.cliques, int32(len(o.cliques))), other.live+1, false
		other.degree = max(other.degree-n.weight, below-other.weight)
		o.list(j)
	}
	o.cliques = append(o.cliques, clique{nodes: members, group: id})
	o.groups = append(o.groups, group{first: i, width: int(n.weight), below: int(below), parent: none})
	n.weight = 0
	return reached
}
