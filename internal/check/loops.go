package check

import (
	"context"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/limit"
)

// None stands where a state has no pair, or is in no loop.
const None = -1

// Loops are the maximal end components of some pairs: the largest sets of states in which a plan can stay forever, and go
// from each to each. Whatever a plan does, in the end it takes only the pairs of one loop (de Alfaro, 1997).
type Loops struct {
	Pairs Pairs   // those that stay within their loop
	Of    []int32 // by state
	Count int
}

// Loops finds them by the arcs alone, so that no leak is too faint to count.
func (g *Graph) Loops(ctx context.Context, open Pairs) (Loops, error) {
	// Pairs that only wait are set aside. A chain of states that can each wait would else come apart one state a round.
	loops := Loops{Pairs: open.Where(func(pair int32) bool { return !g.waits(pair) }), Of: slices.Repeat([]int32{None}, int(g.States))}
	var component []int32
	for hasShrunk := true; hasShrunk; {
		if err := limit.Check(ctx); err != nil {
			return loops, err
		}
		component = g.components(loops.Pairs)
		var leaky []int32
		for arc, to := range g.Index {
			if from := g.from[arc]; component[from] != component[to] && from >= g.States {
				leaky = append(leaky, from)
			}
		}
		before := slices.Clone(loops.Pairs)
		for pair, isOpen := range before {
			loops.Pairs[pair] = isOpen && component[g.from[pair]] == component[g.Index[pair]]
		}
		g.shun(loops.Pairs, leaky)
		hasShrunk = !slices.Equal(before, loops.Pairs)
	}
	numbers := map[int32]int32{}
	for pair := range open.All {
		loops.Pairs[pair] = loops.Pairs[pair] || g.waits(pair)
		if s := g.from[pair]; loops.Pairs[pair] && loops.Of[s] == None {
			if _, isKnown := numbers[component[s]]; !isKnown {
				numbers[component[s]] = int32(len(numbers))
			}
			loops.Of[s] = numbers[component[s]]
		}
	}
	loops.Count = len(numbers)
	return loops, nil
}

// waits reports whether a pair is sure to lead back to its own state.
func (g *Graph) waits(pair int32) bool { return g.only[g.Index[pair]] == g.from[pair] }

func (g *Graph) passes(open Pairs, arc int32) bool { return int(arc) >= len(open) || open[arc] }

// components numbers the strongly connected ones from 1, by Tarjan's search. A row that no open pair leads to has 0.
func (g *Graph) components(open Pairs) []int32 {
	type visit struct{ node, arc, number int32 }
	var path []visit
	var waiting []int32
	component, low := make([]int32, g.Len()), make([]int32, g.Len())
	visited := int32(0)
	enter := func(node int32) {
		visited++
		low[node], path, waiting = visited, append(path, visit{node, g.Start[node], visited}), append(waiting, node)
	}
	for root := range g.States {
		if low[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			v := &path[len(path)-1]
			if v.arc == g.Start[v.node+1] {
				for low[v.node] == v.number && component[v.node] == 0 {
					component[waiting[len(waiting)-1]], waiting = v.number, waiting[:len(waiting)-1]
				}
				path = path[:len(path)-1]
				continue
			}
			switch to := g.Index[v.arc]; {
			case !g.passes(open, v.arc) || component[to] != 0:
			case low[to] == 0:
				enter(to)
				continue // the arc is looked at again on the way back
			default:
				low[v.node] = min(low[v.node], low[to])
			}
			v.arc++
		}
	}
	return component
}

// shun closes each pair that can lead to one of some nodes, or to a state that has no pair left.
func (g *Graph) shun(open Pairs, nodes []int32) {
	isShunned, left := make([]bool, g.Len()), make([]int32, g.States)
	var queue []int32
	add := func(node int32) {
		if !isShunned[node] {
			isShunned[node], queue = true, append(queue, node)
		}
	}
	for _, node := range nodes {
		if add(node); node < g.States {
			clear(open[g.Start[node]:g.Start[node+1]])
		}
	}
	for pair, isOpen := range open {
		if isOpen {
			left[g.from[pair]]++
		}
	}
	for s, count := range left {
		if count == 0 {
			add(int32(s))
		}
	}
	for k := 0; k < len(queue); k++ {
		for _, arc := range g.Into(queue[k]) {
			if from := g.from[arc]; from >= g.States {
				add(from)
			} else if open[arc] {
				if open[arc], left[from] = false, left[from]-1; left[from] == 0 {
					add(from)
				}
			}
		}
	}
}

// Without is the open pairs that keep away from some states for sure.
func (g *Graph) Without(open Pairs, states []int32) Pairs {
	open = slices.Clone(open)
	g.shun(open, states)
	return open
}

// Reached is those of some pairs that a plan from the start can come to by them.
func (g *Graph) Reached(open Pairs) Pairs {
	reached, isSeen := make(Pairs, len(open)), make([]bool, g.Len())
	isSeen[g.Origin] = true
	for queue := []int32{g.Origin}; len(queue) > 0; queue = queue[1:] {
		for arc := g.Start[queue[0]]; arc < g.Start[queue[0]+1]; arc++ {
			if queue[0] < g.States {
				reached[arc] = open[arc]
			}
			if to := g.Index[arc]; g.passes(open, arc) && !isSeen[to] {
				isSeen[to], queue = true, append(queue, to)
			}
		}
	}
	return reached
}

// Steer marks the states from which open pairs have a chance to reach some goals. It makes
// the choice of each such a pair, and changes it only once no other state gets there unchanged.
func (g *Graph) Steer(open Pairs, goals, choice []int32) (isSteered []bool) {
	isSteered = make([]bool, g.Len())
	queue, detours := slices.Clone(goals), []int32(nil)
	for _, s := range goals {
		isSteered[s] = true
	}
	for len(queue)+len(detours) > 0 {
		if len(queue) == 0 {
			if s := g.from[detours[0]]; !isSteered[s] {
				isSteered[s], choice[s], queue = true, detours[0], append(queue, s)
			}
			detours = detours[1:]
			continue
		}
		for _, arc := range g.Into(queue[0]) {
			switch from := g.from[arc]; {
			case isSteered[from] || !g.passes(open, arc):
			case from >= g.States || choice[from] == arc:
				isSteered[from], queue = true, append(queue, from)
			default:
				detours = append(detours, arc)
			}
		}
		queue = queue[1:]
	}
	return isSteered[:g.States]
}

// Homing is the open pairs by which a plan can still be sure to end in one of some loops.
func (g *Graph) Homing(ctx context.Context, open Pairs, loops Loops) (Pairs, error) {
	goals, scratch := loops.Members(), make([]int32, g.States)
	for {
		var lost []int32
		for s, isSteered := range g.Steer(open, goals, scratch) {
			if !isSteered && slices.Contains(open[g.Start[s]:g.Start[s+1]], true) {
				lost = append(lost, int32(s))
			}
		}
		if err := limit.Check(ctx); err != nil || lost == nil {
			return open, err
		}
		open = g.Without(open, lost)
	}
}

// Members lists the states of all the loops.
func (l Loops) Members() (states []int32) {
	for s, loop := range l.Of {
		if loop != None {
			states = append(states, int32(s))
		}
	}
	return states
}

// Chosen is the set of a policy's pairs.
func (g *Graph) Chosen(choice []int32) Pairs {
	chosen := make(Pairs, len(g.Cost))
	for _, pair := range choice {
		if pair != None {
			chosen[pair] = true
		}
	}
	return chosen
}

// All yields the pairs of the set.
func (p Pairs) All(yield func(pair int32) bool) {
	for pair, isIn := range p {
		if isIn && !yield(int32(pair)) {
			return
		}
	}
}

// Where is those of the pairs that pass a test.
func (p Pairs) Where(passes func(pair int32) bool) Pairs {
	kept := make(Pairs, len(p))
	for pair := range p.All {
		kept[pair] = passes(pair)
	}
	return kept
}
