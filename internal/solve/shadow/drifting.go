package shadow

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/activity"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/drift"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// drifting runs the ordinary stages until they show a slow drift, and then stages over stretches for as long as
// those close the gap. If that is not enough, the ordinary stages go on where they left off.
type drifting struct {
	*closing
	widths   []width        // before the first ordinary stage, and after each
	claimed  result.Outcome // the best optima of their closures
	tail     closure.Layout // the modes and the cycle that gave those
	hasTried bool
	// needsLongerHead says that the stretches have left most of the gap beyond the longest head allowed.
	needsLongerHead bool

	solver         *drift.Solver // nil unless the stretches are at work
	round          drift.Round   // its last
	isSpent        bool          // its chain can be refined no further
	rounds, proofs progress      // of the estimated gap, and of the proved one
}

func newDrifting(m *closing) *drifting {
	return &drifting{closing: m, claimed: result.Unsolved(), tail: m.layout}
}

// A width is how far apart two closures are at a head, and the size of their values.
type width struct {
	head           int
	distance, size float64
}

const overStretches = "over stretches"

// Next implements [stages.Method].
func (m *drifting) Next(ctx context.Context, best *stages.Best) (c stages.Candidate, err error) {
	if m.solver == nil {
		return m.closing.Next(ctx, best)
	}
	c.Stage = result.Stage{Truncation: math.NaN(), Note: overStretches}
	activity.Of(ctx).Begin(0) // its programs are many and small
	var allowed float64
	refine := func() bool {
		gap := m.solver.Gap()
		return m.solver.Refine(min(max(0.6*allowed, gap/mostGain), gap/2))
	}
	// A proof waits while the tolerance is a round or two away, and those rounds cost less than it does.
	for solved := 0; !m.isSpent; m.isSpent = !refine() {
		if m.round, err = m.solver.Solve(ctx); err != nil {
			return c, err
		}
		c.Horizon, c.Cycle, c.Pivots, solved = m.round.Head, m.round.Cycle, c.Pivots+m.round.Pivots, solved+m.round.Periods
		allowed = m.Tolerance * max(1, math.Abs(m.round.Value))
		gap := m.solver.Gap()
		m.isSpent = m.rounds.stalls(gap)
		if isFar := gap > 4*mostGain*allowed && gap < (best.Upper-best.Lower)/2; m.isSpent || isFar || gap <= 0.95*allowed || solved*checksPerSolve >= m.round.Head {
			break
		}
	}
	c.Lower, c.Upper = m.solver.Prove(ctx)
	m.isSpent = m.isSpent || !refine()
	return c, limit.Check(ctx)
}

// mostGain is the most by which one round can divide the gap.
const mostGain = 16

// A progress is the gaps that refinement has led to.
type progress []float64

// stalls records a gap, and reports whether the last two steps have gained next to nothing. One alone may only
// have moved the gap, from the tail into a new stretch.
func (p *progress) stalls(gap float64) bool {
	*p = append(*p, gap)
	n := len(*p)
	return n >= 3 && gap >= 0.8*(*p)[n-3]
}

// checksPerSolve is about how many periods can be written out and checked in the time that solving for one takes.
const checksPerSolve = 20

// Review implements [stages.Method].
func (m *drifting) Review(best *stages.Best) stages.Review {
	if m.solver != nil {
		return m.reviewStretches(best)
	}
	solved := m.layout
	review := m.closing.Review(best)
	switch {
	case review.Stop.Exists() || best.Gap() <= m.Tolerance:
	case m.needsLongerHead && m.sizeOf(m.layout) > driftSize: // small stages have had their chance to find better modes
		review.Stop = result.Reason{Cause: result.HorizonLimit, Periods: m.MaxHorizon}
	case !m.hasTried:
		m.recordWidth(solved)
		if head, ok := m.slowDrift(); ok {
			m.hasTried, m.solver = true, m.newSolver(head)
		}
	}
	return review
}

func (m *drifting) reviewStretches(best *stages.Best) (review stages.Review) {
	if best.Gap() <= m.Tolerance {
		if doubtful := m.firstUnprovedByGap(best); doubtful <= m.Periods {
			review = unprovedFrom(doubtful)
		}
	}
	if distance := best.Upper - best.Lower; m.isSpent || m.proofs.stalls(distance) {
		m.needsLongerHead = m.solver.IsAtLimit() && m.solver.TailLoss() > distance/2 && 2*m.round.Head > m.MaxHorizon
		if m.solver = nil; review.Unfinished {
			review.Stop = result.Reason{Cause: result.Stalled}
		}
	}
	return review
}

// recordWidth goes by the closures' own account, since the checker of an ordinary stage has no patience for slow
// modes. A side without an optimum is taken to be as far off as the value is large, and so are both at the start.
func (m *drifting) recordWidth(solved closure.Layout) {
	if lower := m.last.lower; lower.optimal() && !lower.program.BoundsNothing && lower.Value > m.claimed.Lower {
		m.claimed.Lower, m.tail.PriceModes, m.tail.PriceRungs = lower.Value, solved.PriceModes, solved.PriceRungs
	}
	if upper := m.last.upper; upper.optimal() && !m.last.isTube && upper.Value < m.claimed.Upper {
		m.claimed.Upper, m.tail.PlanModes, m.tail.PlanRungs, m.tail.Cycle = upper.Value, solved.PlanModes, solved.PlanRungs, solved.Cycle
	}
	w := width{head: solved.Head, size: 1}
	for _, value := range []float64{m.claimed.Lower, m.claimed.Upper} {
		if !math.IsInf(value, 0) {
			w.size = max(w.size, math.Abs(value))
		}
	}
	if w.distance = m.claimed.Upper - m.claimed.Lower; math.IsInf(w.distance, 0) {
		w.distance = w.size
	}
	if m.widths == nil {
		m.widths = []width{{distance: w.size}}
	}
	m.widths = append(m.widths, w)
}

const (
	// driftSize is the size of head from which stretches may pay.
	driftSize = 500_000
	// patientSize is the size of stage up to which the bounds may yet meet all of a sudden, at little cost.
	patientSize = 10_000
)

// slowDrift foretells the head that gains two more digits, or meets the tolerance, at the best rate of the last
// two stages. It reports whether that is both large and far beyond the last stage.
func (m *drifting) slowDrift() (head int, ok bool) {
	n, size := len(m.widths)-1, m.model.PeriodSize()
	last, rate := m.widths[n], -math.Log(m.model.Discount*m.model.Growth)
	for k := max(min(n, 2), n-1); k <= n; k++ {
		rate = max(rate, math.Log(m.widths[k-1].distance/m.widths[k].distance)/float64(m.widths[k].head-m.widths[k-1].head))
	}
	const margin = 4 // leaves most of the gap to the stretches
	more := math.Log(margin*min(100, last.distance/last.size/m.Tolerance)) / rate
	if !(more > 0 && rate > 0) {
		return 0, false
	}
	head, periods := last.head+int(min(more, math.MaxInt32/2)), last.head+m.model.Cycle
	return head, periods*size >= patientSize && head >= max(16*periods, driftSize/size)
}

// bytesWritten is the memory that each number of a written-out head takes, with its copies and its check.
const bytesWritten = 100

func (m *drifting) newSolver(head int) *drift.Solver {
	lp := m.prover.Checker.LP // as it is written, since a presolve's running sums would gather rounding errors
	numbers := len(lp.Variables) + len(lp.Constraints)
	return drift.New(closure.Analyze(lp), drift.Options{
		Written: m.Periods, Head: head, Longest: int(min(limit.Bytes(m.MaxHorizon), m.Memory()/limit.Bytes(bytesWritten*numbers))), Threads: m.Threads,
		Tail: m.tail,
	})
}
