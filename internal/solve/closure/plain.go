package closure

import (
	"cmp"
	"maps"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A plain closure keeps only a few of the data's modes, and rounds the others to their neighbours among
// those, each to its safe side. It is small and well conditioned whatever the data, and its gap still
// falls with the discounted growth.

// A rounding encloses one class of data on the modes that are kept. A nil one keeps them all.
type rounding struct {
	kept ladder
	met  map[float64]int // how often it has met each ratio
}

func newRounding(kept ladder) *rounding { return &rounding{kept: kept, met: map[float64]int{}} }

// enclose bounds a poly for t ≥ 0. A term with no kept mode above it stays as it is on that side. One with
// none below it is left out on that side, unless that would leave nothing.
func (r *rounding) enclose(p series.Poly) (low, high series.Poly) {
	if _, isFlat := p.Constant(); r == nil || isFlat {
		return p, p
	}
	for k, term := range p {
		r.met[term.Ratio]++
		smaller, larger := series.Poly{term}, series.Poly{term}
		if term.Power == 0 && r.kept.count(term.Ratio) == 0 {
			at, _ := slices.BinarySearch(r.kept, term.Ratio)
			if at < len(r.kept) {
				larger[0].Ratio = r.kept[at]
			}
			if at > 0 {
				smaller[0].Ratio = r.kept[at-1]
			} else if k > 0 {
				smaller = nil
			}
		}
		if term.Coef < 0 {
			smaller, larger = larger, smaller
		}
		low, high = low.Plus(smaller), high.Plus(larger)
	}
	return low, high
}

// plainTail keeps the modes that cannot be rounded, and then the most common ones, up to so many rungs.
func (m *Model) plainTail(s Layout, approximation approximation, rungs int) *tail {
	trial := m.newTail(s, approximation, false, newRounding(ladder{1}), newRounding(ladder{1}))
	data := trial.ladders()
	own, coefs := data.own(approximation).ends(), data.coefs.ends()
	for _, g := range data.twoSided {
		own = own.with(g, 0)
	}
	met := trial.own.met
	for _, g := range slices.SortedFunc(maps.Keys(met), func(a, b float64) int { return cmp.Or(met[b]-met[a], cmp.Compare(b, a)) }) {
		if len(own)+len(coefs)-1 < rungs && g*m.Discount < 1 {
			own = own.with(g, 0)
		}
	}
	return m.newTail(s, approximation, false, newRounding(own), newRounding(coefs))
}

// own is the modes that a plan, or the prices, must follow for the data's own sake.
func (l dataLadders) own(approximation approximation) ladder {
	if approximation == relaxation {
		return l.costs
	}
	return l.bounds.withProducts(l.rights, ladder{1}).withProducts(l.fixedCoefs, ladder{1})
}

// withRoom adds to some modes those that make up for the coefficients: one that outgrows the fastest of
// them by the fastest coefficient, and one that outgrows it as fast as any fades.
func (l dataLadders) withRoom(own ladder) ladder {
	fastest := slices.Max(own)
	return own.with(fastest*slices.Max(l.coefs), 0).with(fastest/slices.Min(l.coefs), 0)
}

// ends is the slowest and the fastest mode of a ladder, and the constant.
func (l ladder) ends() ladder { return ladder{1}.with(slices.Min(l), 0).with(slices.Max(l), 0) }
