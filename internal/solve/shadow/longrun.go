package shadow

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
)

// addRatchets gives the next lower closure the way to the long run, if the last one may have lived off its first
// stock: a ratchet binds in its tail, or the gap has fallen more slowly than money fades.
func (c *strategy) addRatchets(next *closure.Layout, lower solved) {
	n, head := len(c.gaps), lower.program.Head
	lingers := n >= 2 && c.gaps[n-1] > c.Tolerance && c.gaps[n-1] >= c.gaps[n-2]*math.Sqrt(c.model.Weight(head-c.heads[n-2]))
	if lingers || lower.optimal() && lower.program.RatchetBinds(lower.Prices) {
		next.Ratchets = true
		next.Cycle = max(next.Cycle, series.CommonMultiple(next.Cycle, c.model.RatchetCycle(head, head), 4*head))
	}
}
