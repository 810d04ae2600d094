package bellman

import (
	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A carrier moves a mass on each state through a period, to the next period's states.
type carrier struct {
	threads int
	room    [2][]float64 // for what passes from one draw to the next
}

// carry is a move whose result may be kept.
func carry(p *problem.Period, choice []int32, mass []float64) []float64 {
	moved, _ := new(carrier).move(p, choice, mass)
	return moved
}

// move also adds up what the mass pays on the way. What has moved is valid until the next call, and may be its mass.
func (c *carrier) move(p *problem.Period, choice []int32, mass []float64) (moved []float64, cost float64) {
	moved = c.before(p, 0)
	for s, m := range mass {
		if m != 0 && choice[s] != result.DeadEnd {
			moved[p.Target[choice[s]]] += m
			cost += m * p.Cost[choice[s]]
		}
	}
	for k := range p.Draws {
		draw := &p.Draws[k]
		mass, moved = moved, c.before(p, k+1)
		c.scatter(moved, draw, mass)
		for row, each := range draw.Cost {
			if all := lo.Sum(mass[row*draw.Copies():][:draw.Copies()]); all != 0 {
				cost += all * each
			}
		}
	}
	return moved, cost
}

// before is no mass on each row of a draw or, after the last, on each next state.
func (c *carrier) before(p *problem.Period, draw int) []float64 {
	n := p.Next
	if draw < len(p.Draws) {
		n = p.Draws[draw].Rows()
	}
	c.room[0], c.room[1] = resized(c.room[1], n), c.room[0]
	clear(c.room[0])
	return c.room[0]
}

// scatter adds the mass of each row of a draw to its outcomes.
func (c *carrier) scatter(moved []float64, draw *problem.Draw, mass []float64) {
	if draw.Width <= 1 {
		for row, m := range mass {
			if m != 0 {
				index, chance := draw.Vector(row)
				for e, i := range index {
					moved[i] += m * chance[e]
				}
			}
		}
		return
	}
	const copiesAPiece = 512
	parallel.For(c.threads, draw.Width, copiesAPiece, func(_, from, to int) {
		for row := range draw.Len() {
			index, chance := draw.Vector(row)
			for e, i := range index {
				kernel.AddScaled(moved[int(i)*draw.Width:][from:to], chance[e], mass[row*draw.Width:][from:to])
			}
		}
	})
}
