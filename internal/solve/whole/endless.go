package whole

import (
	"math"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// endless is what the moves on an endless program share.
type endless struct {
	*run
	base      int  // the shortest head
	longest   int  // head that is allowed, or worth having
	isRegular bool // the data simply repeat after the shortest

	cuts  []*check.Lemma
	tight *tightening // the latest at the shortest head
	block *block      // the best, or nil

	guide   *problem.Schedule // the last head that a lower bound has found, or nil
	pattern *problem.Schedule // of the best plan, or nil
}

// shortestHead is long enough for the cuts of most models.
const shortestHead = 12

func (r *run) addEndlessMoves() {
	m, e := r.model, &endless{run: r}
	fading := func(weight float64) int {
		return int(min(math.Log(weight)/math.Log(m.Discount*m.Growth), math.MaxInt32/4))
	}
	e.base = max(m.ShortestHead, min(m.MinHead+m.MaxLag, fading(r.Tolerance/100)), 2*m.MaxLag, shortestHead, m.Cycle)
	fits := int(r.Memory()/2000) / max(1, m.PeriodSize())
	e.longest = min(max(fading(min(r.Tolerance, 1e-6)*1e-6), 8*e.base, r.Periods), r.MaxHorizon, fits)
	for t := 1; !m.Repeats && t <= e.longest+m.Cycle; t++ {
		if m.IsExtreme(t) {
			e.longest = t - 1 - m.Cycle
		}
	}
	if e.base = min(e.base, e.longest); e.base < m.ShortestHead {
		r.stop = result.Reason{Cause: result.LongRows, Periods: m.ShortestHead, And: new(e.atLongest())}
		return
	}
	e.isRegular = m.Repeats && e.base >= m.MinHead
	r.addMove(e.firstCuts)
	r.addMove((&planner{endless: e, isDone: map[shape]bool{}, proved: inf}).step)
	r.addMove((&header{endless: e, length: e.base}).step)
	if e.isRegular {
		r.addMove((&blocker{endless: e}).step)
	}
}

// atLongest is why a head cannot grow.
func (e *endless) atLongest() result.Reason {
	if e.longest >= e.MaxHorizon {
		return result.Reason{Cause: result.HorizonLimit, Periods: e.MaxHorizon}
	}
	return result.Reason{Cause: result.Stalled}
}

// cycle is that of the best plan, or else of the data.
func (e *endless) cycle() int {
	if e.pattern != nil && e.isRegular {
		return e.pattern.Cycle
	}
	return e.model.Cycle
}

// cutsFor lists the cuts that a closure with some head can have.
func (e *endless) cutsFor(head int) []*check.Lemma {
	return lo.Filter(e.cuts, func(l *check.Lemma, _ int) bool {
		first, every := l.Periods()
		return first-every <= head
	})
}
