package bellman

import (
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A chain is the transitions of the cycle under one policy, as a product β·P of sparse factors.
// It keeps its memory from one policy to the next.
type chain struct {
	sweeper
	links   []link // by phase
	size    int
	product [2][]float64 // room for that of each link in turn
}

// A link is one period of a chain. A dead end copies a living state, and so adds nothing new.
type link struct {
	target []int32 // by state
	draws  []problem.Draw
	// isDirect says that each state works out its own row of the first draw, as its rows are short.
	isDirect bool

	rows, renamed []int32 // the rows of the first draw that are used, and 1 + the place of each
	diagonal      []int32 // by state: how many entries of its row lead to earlier states
	mostRows      int
}

// follow makes the chain that of the phases' current choices.
func (ch *chain) follow(phases []*phase) {
	if ch.links == nil {
		ch.links = make([]link, len(phases))
	}
	ch.size = 0
	for k, f := range phases {
		l := &ch.links[k]
		living := f.choice[slices.IndexFunc(f.choice, func(pair int32) bool { return pair != result.DeadEnd })]
		l.target, l.diagonal = resized(l.target, len(f.choice)), l.diagonal[:0]
		ch.spread(len(f.choice), 4*len(f.choice), func(from, to int) {
			for s := from; s < to; s++ {
				l.target[s] = f.Target[lo.Ternary(f.choice[s] == result.DeadEnd, living, f.choice[s])]
			}
		})
		l.draws = resized(l.draws, len(f.Draws))
		l.isDirect = len(f.Draws) > 1 && len(f.Draws[0].Index) < shortRow*f.Draws[0].Len()
		switch {
		case l.isDirect:
			copy(l.draws, f.Draws)
			ch.size += len(l.target)*len(l.draws[0].Index)/l.draws[0].Len() + effort(l.draws[1:])
		case len(f.Draws) > 0:
			l.gather(ch.sweeper, &f.Draws[0])
			copy(l.draws[1:], f.Draws[1:])
			ch.size += effort(l.draws)
		}
		ch.size += len(l.target)
	}
}

// shortRow is the mean length below which a row is worked out sooner than its result is looked up.
const shortRow = 4

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// gather copies the rows that the policy uses side by side, where they are far quicker to read.
// Those of earlier policies stay until they make up a quarter of all.
func (l *link) gather(w sweeper, all *problem.Draw) {
	l.renamed = resized(l.renamed, all.Len())
	missing := 0
	for _, row := range l.target {
		if l.renamed[row] == 0 {
			missing++
		}
	}
	used, kept := &l.draws[0], len(l.rows)
	isFresh := kept+missing > l.mostRows
	if isFresh {
		for _, row := range l.rows {
			l.renamed[row] = 0
		}
		kept, l.rows, used.Start = 0, l.rows[:0], append(used.Start[:0], 0)
	}
	for s, row := range l.target {
		if l.renamed[row] == 0 {
			l.rows, used.Start = append(l.rows, row), append(used.Start, used.Start[len(l.rows)]+all.Start[row+1]-all.Start[row])
			l.renamed[row] = int32(len(l.rows))
		}
		l.target[s] = l.renamed[row] - 1
	}
	entries := int(used.Start[len(l.rows)])
	if isFresh {
		room := min(entries+entries/4, len(all.Index))
		l.mostRows, used.Index, used.Value = len(l.rows)+len(l.rows)/4, slices.Grow(used.Index[:0], room), slices.Grow(used.Value[:0], room)
	}
	used.Index = slices.Grow(used.Index, max(0, entries-len(used.Index)))[:entries]
	used.Value = slices.Grow(used.Value, max(0, entries-len(used.Value)))[:entries]
	w.spread(len(l.rows)-kept, entries-int(used.Start[kept]), func(from, to int) {
		for k := kept + from; k < kept+to; k++ {
			index, chance := all.Vector(int(l.rows[k]))
			copy(used.Index[used.Start[k]:], index)
			copy(used.Value[used.Start[k]:], chance)
		}
	})
}

// times returns β·P·x, which is valid until the next call and must not be the next x.
func (ch *chain) times(x []float64) []float64 {
	for k := range slices.Backward(ch.links) {
		l := &ch.links[k]
		ch.product[k%2] = resized(ch.product[k%2], len(l.target))
		product := ch.product[k%2]
		if l.isDirect {
			later := ch.through(l.draws[1:], x, false)
			ch.spread(len(product), shortRow*len(product), func(from, to int) {
				kernel.ExpectRows(product[from:to], l.target[from:to], l.draws[0].Start, l.draws[0].Index, l.draws[0].Value, later, ch.discount)
			})
		} else {
			worth := ch.through(l.draws, x, false)
			ch.spread(len(product), len(product), func(from, to int) {
				for s := from; s < to; s++ {
					product[s] = ch.discount * worth[l.target[s]]
				}
			})
		}
		x = product
	}
	return x
}

// precondition roughly solves (I - β·P)·z = x in place, up to a constant, by a Gauss-Seidel sweep each
// way. That is nearly exact where the states mostly move in one direction, as a stock runs down.
// A chain of several factors is left as it is.
func (ch *chain) precondition(x []float64) []float64 {
	if len(ch.links) > 1 || len(ch.links[0].draws) != 1 {
		return x
	}
	l := &ch.links[0]
	if len(l.diagonal) == 0 {
		for s, row := range l.target {
			index, _ := l.draws[0].Vector(int(row))
			at, _ := slices.BinarySearch(index, int32(s))
			l.diagonal = append(l.diagonal, int32(at))
		}
	}
	parts := func(s int) (index []int32, chance []float64, below, above int, pivot float64) {
		index, chance = l.draws[0].Vector(int(l.target[s]))
		below = int(l.diagonal[s])
		if below < len(index) && int(index[below]) == s {
			return index, chance, below, below + 1, 1 - ch.discount*chance[below]
		}
		return index, chance, below, below, 1
	}
	for s := len(x) - 1; s >= 0; s-- {
		index, chance, _, above, pivot := parts(s)
		x[s] = (x[s] + ch.discount*kernel.Expect(index[above:], chance[above:], x)) / pivot
	}
	for s := range x {
		index, chance, below, _, pivot := parts(s)
		x[s] += ch.discount * kernel.Expect(index[:below], chance, x) / pivot
	}
	return ch.centred(x)
}

// successors returns the state that each leads to after one cycle, if nothing on the way is random.
func (ch *chain) successors() ([]int32, bool) {
	successors := make([]int32, len(ch.links[0].target))
	for s := range successors {
		at := int32(s)
		for k := range ch.links {
			if at = onlyOutcome(ch.links[k].draws, ch.links[k].target[at]); at < 0 {
				return nil, false
			}
		}
		successors[s] = at
	}
	return successors, true
}
