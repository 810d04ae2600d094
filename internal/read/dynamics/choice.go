package dynamics

import (
	"math"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Role says who makes a choice.
type Role uint8

// The roles, in the order in which their choices must be added.
const (
	State Role = iota
	Action
	Draw
)

// A Segment is part of a choice's options: Count members of a list, or of First, First+Step, …
type Segment struct {
	List               Set // nil for a progression
	First, Step, Count *Node
}

// A Choice is a state, an action or a draw. Its options are those of its segments in order or, for a
// draw with a Distribution, the whole numbers from 0.
type Choice struct {
	Name string
	// Fail describes a mistake in the choice's declaration.
	Fail func(hint, message string) *diag.Error

	Segments     []Segment
	Distribution Distribution
	Params       []*Node // of the distribution

	// Value is the option taken, and Segment the place of its segment. Graph.Add sets them.
	Value, Segment *Node
	// Weight, which may use those two, says of an action whether the option counts, and gives a
	// draw's option its probability. If it is nil, all count alike.
	Weight *Node
	// Relative says that the weights need not sum to 1.
	Relative bool

	role Role
}

// Add appends a choice whose options are set, and gives it its nodes.
func (g *Graph) Add(role Role, c *Choice) {
	c.role, g.choices = role, append(g.choices, c)
	bounds := c.enclose((*Node).Bounds, uncut)
	listed := bounds
	if role == Draw {
		listed = c.enclose((*Node).withinCut, firstDepth)
	}
	c.Value = g.append(&Node{kind: chosenNode, level: len(g.choices), bounds: bounds, listed: listed})
	places := series.Between(0, float64(len(c.Segments)))
	c.Segment = g.append(&Node{kind: chosenNode, level: len(g.choices), bounds: places, listed: places})
}

func (c *Choice) isEndless() bool {
	_, is := c.Distribution.(endless)
	return is
}

// enclose bounds all the options, up to a cut of some depth.
func (c *Choice) enclose(of func(*Node) series.Enclosure, depth float64) series.Enclosure {
	switch {
	case c.isEndless() && depth == uncut:
		return series.Between(0, math.Inf(1))
	case c.Distribution != nil:
		return series.Between(0, c.Distribution.most(lo.Map(c.Params, func(p *Node, _ int) series.Enclosure { return of(p) }), depth))
	}
	bounds := series.Nothing()
	for _, s := range c.Segments {
		bounds = bounds.Hull(s.enclose(of))
	}
	return bounds
}

// enclose bounds all the options of a segment.
func (s Segment) enclose(of func(*Node) series.Enclosure) series.Enclosure {
	if s.List == nil {
		steps := series.Between(0, of(s.Count).High-1)
		return series.Add.Enclose(of(s.First), series.Mul.Enclose(steps, of(s.Step)))
	}
	e := series.Nothing()
	for k := range s.List.Len() {
		e = e.Hull(series.Exactly(s.List.At(k)))
	}
	return e
}

// needs lists the nodes that the options depend on.
func (c *Choice) needs() []*Node {
	nodes := append([]*Node(nil), c.Params...)
	for _, s := range c.Segments {
		nodes = append(nodes, s.Count)
		if s.List == nil {
			nodes = append(nodes, s.First, s.Step)
		}
	}
	return nodes
}

// mostOptions bounds the options of one choice in one case.
const mostOptions = 20_000_000

// usualOptions is a guess at how many options a case has.
func (c *Choice) usualOptions() int {
	count := c.Value.listed.High + 1
	if c.Distribution == nil {
		count = lo.SumBy(c.Segments, func(s Segment) float64 { return s.Count.listed.High })
	}
	if math.IsInf(count, 0) || math.IsNaN(count) {
		return 64
	}
	return int(max(1, min(count, mostOptions)))
}
