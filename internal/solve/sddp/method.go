package sddp

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A Result is the end of a solve, in the model's own sense.
type Result struct {
	result.Outcome
	result.Effort
	Policy      *Policy
	Conflict    result.Conflict
	Ray         []string
	Certificate *result.Certificate
}

// Solve narrows both bounds until they meet. Before a deadline it stops in time to prove what it has. If
// ctx ends otherwise, that takes a moment longer.
func Solve(ctx context.Context, graph *problem.Stochastic, opts stages.Options) (*Result, error) {
	return newMethod(graph, opts).run(ctx)
}

func newMethod(graph *problem.Stochastic, opts stages.Options) *method {
	m := &method{Policy: newPolicy(graph, opts.Threads), opts: opts, began: time.Now()}
	m.workers = m.newWorkers(2 * lanes)
	m.leaders = slices.Concat(m.workers[lanes/2:lanes], m.workers[lanes+lanes/2:])
	for k := range uint64(lanes) {
		m.lanes = append(m.lanes, &lane{goesBack: k%2 == 1, stop: stop{state: []float64{}}, random: rand.New(rand.NewPCG(k, 1))})
	}
	return m
}

func (m *method) run(ctx context.Context) (*Result, error) {
	best, err := stages.Run(ctx, m, m.graph.Sense, m.opts)
	if err != nil {
		return nil, err
	}
	r := &Result{Outcome: best.In(m.graph.Sense), Effort: best.Effort, Policy: m.Policy, Certificate: check.Certify(best.LowerProof, best.UpperProof)}
	r.Warnings = append(r.Warnings, m.warnings...)
	if best.Status == result.Infeasible {
		r.Conflict = best.LowerProof.Conflict
	}
	if best.Status == result.Unbounded {
		r.Ray = best.UpperProof.Moving
	}
	return r, nil
}

// A method works in rounds: it walks, solves again from the points that count most, lifts, and has the checker settle the values.
type method struct {
	*Policy
	opts    stages.Options
	workers []*worker // one for each side of each lane
	leaders []*worker // those of the cuts, by lane
	lanes   []*lane

	rounds       int
	added        int     // elements, in this round
	negligible   float64 // a gain that is not worth an element
	effortEach   float64 // of backing up one side at a node
	outcomesEach float64 // of a node
	coverLeft    int     // the states that this round may still solve from to widen a hull
	failedCovers int     // that ran out of states
	staleness    map[*check.Element]float64
	pivots       int
	warnings     []string

	areRaysFinal bool
	spur         *check.Element // the latest ray from no state at all, or nil

	idle         int // rounds in a row without progress
	lower, upper float64
	began        time.Time
	closing      time.Duration // how long the last round took after its walk
	stop         result.Reason // that the last round has given
}

func (m *method) work() (solves, pivots int, effort float64) {
	for _, w := range m.workers {
		morePivots, moreEffort := w.work()
		solves, pivots, effort = solves+w.solves, pivots+morePivots, effort+moreEffort
	}
	return solves, pivots, effort
}

// conflict is a feasibility cut that leaves the start nothing, or nil.
func (m *method) conflict() *check.Element {
	for _, cut := range m.pools[0][check.Cuts].cones.elements {
		if cut.Value > cut.Derivation().Margin() {
			return cut
		}
	}
	return nil
}

func (m *method) has(side check.Side) bool { return len(m.pools[0][side].wholes.elements) > 0 }

// open takes up a stored policy, and gives the nodes their first cuts and rays.
func (m *method) open(ctx context.Context) error {
	for _, node := range m.graph.Nodes {
		m.effortEach += float64(len(node.Outcomes)*(1000+10*len(node.Pattern.Index))) / float64(len(m.graph.Nodes))
		m.outcomesEach += float64(len(node.Outcomes)) / float64(len(m.graph.Nodes))
	}
	if m.opts.Resume != nil {
		m.resume(m.opts.Resume)
	}
	directions, err := m.findCuts(ctx)
	m.findRays(ctx, directions)
	return err
}

// resume takes up what still holds of a stored policy. The model may have changed, or begin later.
func (m *method) resume(stored *result.Certificate) {
	kept, all := 0, 0
	for side, evidence := range []*result.StoredPolicy{check.Cuts: stored.Cuts, check.Points: stored.Points} {
		if evidence == nil {
			continue
		}
		held, _ := check.OpenPolicy(m.graph, check.Side(side), evidence, m.threads) // the rest is found again
		if m.adopt(held); len(check.NewSystem(m.graph, m.live(check.Side(side))).Diverging()) > 0 {
			m.keep(check.Side(side), func(*check.Element) bool { return false })
			held.Derivations = nil
		}
		m.settle(check.Side(side))
		kept, all = kept+len(held.Derivations), all+len(evidence.Elements)
	}
	if kept < all/2 {
		m.warnings = append(m.warnings, fmt.Sprintf("most of the resumed policy does not hold for this model: %d of its %d cuts and points are left out", all-kept, all))
	}
}

// Next implements [stages.Method].
func (m *method) Next(whole context.Context, best *stages.Best) (c stages.Candidate, err error) {
	if m.rounds++; m.rounds == 1 {
		if err := m.open(whole); err != nil {
			return c, err
		}
	}
	steps := m.plan(best)
	ctx, cancel := m.leavingTime(whole, steps)
	defer cancel()
	m.lanes[1].restart() // with a discount near 1, the head would else wait too long
	growing := m.improveRays(ctx)
	if !m.has(check.Points) {
		m.cover(ctx, stop{state: []float64{}})
	}
	if m.has(check.Cuts) {
		m.walk(ctx, steps)
	}
	m.added += m.revisit(ctx, m.busiest(steps*lanes/2))
	m.keep(check.Points, everything)
	walked := time.Now()
	if cut := m.conflict(); cut != nil {
		c.Infeasible, _ = check.NewSystem(m.graph, []*check.Element{cut}).Infeasible(cut)
	} else if m.has(check.Points) && !m.has(check.Cuts) {
		for _, set := range append(growing, nil) {
			if c.Unbounded == nil {
				c.Unbounded = m.proveUnbounded(ctx, set)
			}
		}
	}
	c.Lower, c.Upper = m.prove(whole)
	m.closing, m.stop = time.Since(walked), m.reasonToStop(whole, ctx)
	solves, pivots, _ := m.work()
	c.Stage = result.Stage{Horizon: m.graph.Head, Cycle: m.graph.Cycle, Pivots: pivots - m.pivots, Truncation: math.NaN(), Pools: result.Pools{Solves: solves}}
	c.Pools.Cuts, c.Pools.Points, m.pivots = len(m.live(check.Cuts)), len(m.live(check.Points)), pivots
	return c, nil
}

// leavingTime ends early enough before a deadline to close the round, and to simulate.
func (m *method) leavingTime(ctx context.Context, steps int) (context.Context, context.CancelFunc) {
	deadline, isTimed := ctx.Deadline()
	if !isTimed {
		return context.WithCancel(ctx)
	}
	growth := 1 + float64(2*lanes*steps)/float64(m.elements()+1)
	closing := time.Duration(min(1.5*growth, 6) * float64(m.closing))
	return context.WithDeadline(ctx, deadline.Add(-deadline.Sub(m.began)/25-closing))
}

func (m *method) elements() int { return len(m.live(check.Cuts)) + len(m.live(check.Points)) }

// plan prepares a round, and returns its steps. Closing it takes about one solve for each live element.
func (m *method) plan(best *stages.Best) (steps int) {
	const solvesPerElement, leastSteps = 12, 8
	steps = max(leastSteps, int(solvesPerElement*float64(m.elements())/(2*lanes*(m.outcomesEach+1)))) << min(m.idle, mostIdle)
	m.added, m.coverLeft = 0, max(steps*lanes, 16*len(m.graph.Nodes)<<min(m.idle, mostIdle))
	if value := math.Abs(best.Value); value > 0 {
		periods := min(1/(1-m.graph.Discount), float64(m.opts.Horizon))
		if m.opts.Horizon == 0 {
			periods = 1 / (1 - m.graph.Discount)
		}
		m.negligible = 0.01 * m.opts.Tolerance * max(1, value) / periods
	}
	return steps
}

// prove lifts and settles both sides, and gives their bounds. Either may be nil.
func (m *method) prove(ctx context.Context) (lower, upper *check.Proof) {
	m.dropLooseFences()
	m.liftDominated(ctx, check.Cuts)
	m.liftDominated(ctx, check.Points)
	var systems [2]*check.System
	parallel.For(m.threads, len(systems), 1, func(_, side, _ int) { systems[side] = m.settle(check.Side(side)) })
	cut, point := m.pools[0][check.Cuts].best(), m.pools[0][check.Points].best()
	jobs := []func(){
		func() { upper, _ = systems[check.Points].Bound(point) },
		func() { m.age(systems[check.Points], point) },
		func() { lower, _ = systems[check.Cuts].Bound(cut) },
	}
	parallel.For(m.threads, len(jobs), 1, func(_, k, _ int) { jobs[k]() })
	return lower, upper
}

// mostIdle is how many rounds in a row, each twice as long, may leave the bounds where they are.
const mostIdle = 9

// reasonToStop is for a round that had the second context, within the first.
func (m *method) reasonToStop(whole, round context.Context) result.Reason {
	const minute = 1e11 // about the effort that two cores make in one
	_, isTimed := whole.Deadline()
	switch _, _, effort := m.work(); {
	case whole.Err() != nil:
		return result.Interruption(limit.Check(whole))
	case round.Err() != nil:
		return result.Reason{Cause: result.NearDeadline}
	case effort > minute && m.opts.IsToleranceDefault && !isTimed:
		return result.Reason{Cause: result.EffortLimit}
	}
	return result.Reason{}
}

// Review implements [stages.Method].
func (m *method) Review(best *stages.Best) (review stages.Review) {
	hasMoved := improves(check.Cuts, best.Lower, m.lower, m.negligible) || improves(check.Points, best.Upper, m.upper, m.negligible)
	if m.idle++; hasMoved && (m.has(check.Points) || !m.has(check.Cuts)) {
		m.idle = 0
	}
	m.lower, m.upper = best.Lower, best.Upper
	switch {
	case m.stop.Exists():
		review.Stop = m.stop
	case m.idle <= mostIdle:
	case !m.has(check.Cuts):
		review.Stop = result.Reason{Cause: result.NoPrices}
	case !m.has(check.Points) && !hasMoved:
		review.Stop = result.Reason{Cause: result.NoLastingPoints}
	case m.added == 0 && best.Gap() > 1e-6:
		review.Stop = result.Reason{Cause: result.Stalled}
	case m.added == 0:
		review.Stop = result.Reason{Cause: result.RoundingLimit}
	}
	return review
}
