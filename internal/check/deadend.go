package check

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// DeadEnds returns for each state of each period of a cycle +Inf if it is a dead end, and 0 if not.
// That is the paper's big M taken to its limit, where it costs no digits.
func DeadEnds(periods []*problem.Period) [][]float64 {
	marks, hasDeadState := make([][]float64, len(periods)), false
	for k, p := range periods {
		marks[k] = make([]float64, p.States())
		for s := range marks[k] {
			hasDeadState = hasDeadState || p.First[s+1] == p.First[s]
		}
	}
	switch {
	case !hasDeadState && !slices.ContainsFunc(periods, forbidsOutcomes):
		return marks
	case slices.ContainsFunc(periods, (*problem.Period).HasWideDraw):
		sweepDeath(periods, marks)
		return marks
	}
	var g deathGraph
	for _, p := range periods {
		g.stateAt = append(g.stateAt, int32(len(g.lives)))
		for s := range p.States() {
			g.lives = append(g.lives, p.First[s+1]-p.First[s])
		}
	}
	g.link(periods)
	g.spreadDeath()
	for k := range marks {
		for s := range marks[k] {
			if g.lives[int(g.stateAt[k])+s] <= 0 {
				marks[k][s] = math.Inf(1)
			}
		}
	}
	return marks
}

func forbidsOutcomes(p *problem.Period) bool {
	return slices.ContainsFunc(p.Draws, func(draw problem.Draw) bool { return slices.ContainsFunc(draw.Cost, isDead) })
}

// sweepDeath marks the dead ends by sweeps until none is new, where their graph would be too large to store.
func sweepDeath(periods []*problem.Period, marks [][]float64) {
	sweeper := Process{Process: &problem.Process{Discount: 1}}
	for hasChanged := true; hasChanged; {
		hasChanged = false
		for k, p := range slices.Backward(periods) {
			worth := sweeper.ahead(p.Draws, marks[(k+1)%len(periods)], 0)
			isOpen := func(target int32) bool { return !isDead(worth[target]) }
			for s, mark := range marks[k] {
				if mark == 0 && !slices.ContainsFunc(p.Target[p.First[s]:p.First[s+1]], isOpen) {
					marks[k][s], hasChanged = inf, true
				}
			}
		}
	}
}

// A deathGraph has a node for each state and for each row of a draw. A state dies with the last of
// its pairs, and a row with the first of its outcomes.
type deathGraph struct {
	stateAt []int32 // by period: the node of its first state
	lives   []int32 // by node: how many more of its successors must die for it to
	leadsTo sparse.Matrix
}

func (g *deathGraph) link(periods []*problem.Period) {
	// starts[k][d] is the first node of draw d of period k; after the last draw come the next states.
	starts := make([][]int32, len(periods))
	for k, p := range periods {
		for _, draw := range p.Draws {
			starts[k] = append(starts[k], int32(len(g.lives)))
			for row := range draw.Len() {
				lives := int32(1)
				if draw.Cost != nil && isDead(draw.Cost[row]) {
					lives = 0
				}
				g.lives = append(g.lives, lives)
			}
		}
		starts[k] = append(starts[k], g.stateAt[(k+1)%len(periods)])
	}
	add := func(first, successors []int32, offset int32) {
		for node := range len(first) - 1 {
			for _, successor := range successors[first[node]:first[node+1]] {
				g.leadsTo.Add(offset+successor, 1)
			}
			g.leadsTo.End()
		}
	}
	for k, p := range periods {
		add(p.First, p.Target, starts[k][0])
	}
	for k, p := range periods {
		for d, draw := range p.Draws {
			add(draw.Start, draw.Index, starts[k][d+1])
		}
	}
}

func (g *deathGraph) spreadDeath() {
	comesFrom := g.leadsTo.Transpose(len(g.lives))
	var dead []int32
	for node, lives := range g.lives {
		if lives == 0 {
			dead = append(dead, int32(node))
		}
	}
	for k := 0; k < len(dead); k++ {
		predecessors, _ := comesFrom.Vector(int(dead[k]))
		for _, node := range predecessors {
			g.lives[node]--
			if g.lives[node] == 0 {
				dead = append(dead, node)
			}
		}
	}
}

func isDead(value float64) bool { return value > math.MaxFloat64 }
