package whole

import (
	"maps"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// prove has the checker judge the last of some cuts, whose rows follow the window's. It returns nil if that shows nothing.
func (w *window) prove(cuts []problem.Cut, every int) *check.Lemma {
	c := &copier{window: w, cuts: cuts, columnOf: map[int32]int32{}, rowOf: map[int32]int32{}}
	c.gather(cuts[len(cuts)-1].Proof)
	used := slices.Sorted(maps.Keys(c.rowOf))
	c.claim.Every = every
	for place, i := range used {
		if c.rowOf[i] = int32(place); int(i) < len(w.Rows) {
			c.claim.Premises = append(c.claim.Premises, w.Premises[i])
		}
	}
	for _, i := range append(used[len(c.claim.Premises):], int32(len(w.Rows)+len(cuts)-1)) {
		cut := &cuts[int(i)-len(w.Rows)]
		c.claim.Cuts = append(c.claim.Cuts, problem.Cut{Terms: c.terms(&cut.Terms), Proof: c.copy(cut.Proof)})
	}
	lemma, _ := w.checker.Prove(c.claim)
	return lemma
}

// A copier makes a claim of just those columns, rows and cuts that a derivation uses.
type copier struct {
	*window
	cuts            []problem.Cut
	claim           check.Claim
	columnOf, rowOf map[int32]int32
}

func (c *copier) gather(part *problem.Case) {
	if part == nil {
		return
	}
	if part.Prices != nil {
		for _, i := range part.Prices.Index {
			if _, isKnown := c.rowOf[i]; i >= 0 && !isKnown {
				if c.rowOf[i] = 0; int(i) >= len(c.Rows) {
					c.gather(c.cuts[int(i)-len(c.Rows)].Proof)
				}
			}
		}
	}
	c.gather(part.Below)
	c.gather(part.Above)
}

func (c *copier) place(j int32) int32 {
	if _, isKnown := c.columnOf[j]; !isKnown {
		c.columnOf[j], c.claim.Cells = int32(len(c.claim.Cells)), append(c.claim.Cells, c.Cells[j])
	}
	return c.columnOf[j]
}

func (c *copier) terms(terms *problem.Vector) problem.Vector {
	return problem.Vector{Index: lo.Map(terms.Index, func(j int32, _ int) int32 { return c.place(j) }), Value: terms.Value}
}

func (c *copier) copy(part *problem.Case) *problem.Case {
	if part == nil {
		return nil
	}
	to := *part
	if part.Prices != nil {
		to.Prices = new(*part.Prices)
		to.Prices.Index = lo.Map(part.Prices.Index, func(i int32, _ int) int32 { return lo.Ternary(i < 0, i, c.rowOf[i]) })
	}
	if part.Sum != nil {
		to.Sum = new(c.terms(part.Sum))
	} else if part.IsSplit {
		to.Column = c.place(part.Column)
	}
	to.Below, to.Above = c.copy(part.Below), c.copy(part.Above)
	return &to
}
