// Package average solves a decision process that has no discount, for its gain or for its total.
//
// Every plan ends in one of the graph's loops. So the best gain is that of each loop, and then a choice of where to
// stop. The best bias is the same again, one level down: among the pairs that keep the best gain, the loops that lose
// nothing on it, what staying in each is worth, and where to stop (Veinott, 1966). A total is the bias of a gain of 0.
//
// Everything here minimizes.
package average

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A Method is the stages of a solve. The first ones find the gain of each loop, and the last does all the rest.
type Method struct {
	Graph *check.Graph // nil until the first stage
	Plan  *Plan        // that of the last stage, or nil

	process *problem.Process
	opts    stages.Options
	*equations
	anyPlan *check.Course
	loops   *circling
	tie     float64 // the share of their terms within which two actions are taken to be as good
	rounds  int     // of the next stage
	pivots  int
	isOver  bool
}

// A Plan is a policy with its values, by state of the graph.
type Plan struct {
	Choice      []int32   // a pair, or None in a dead end
	Gain, Value []float64 // the value is the total or the bias; it is NaN if not known
	Ties        []int32   // the start's other pairs that are as good
	Warnings    []string
}

// Gains that differ by the rounding of the data are ties. Where that loses too much, as it can by a faint leak, only noise is.
const looseTie, strictTie = 1e-13, 10 * faint

// New prepares to solve a process.
func New(process *problem.Process, opts stages.Options) *Method {
	return &Method{process: process, opts: opts, tie: looseTie, rounds: 4}
}

// Next implements [stages.Method].
func (m *Method) Next(ctx context.Context, _ *stages.Best) (candidate stages.Candidate, err error) {
	if m.Graph == nil {
		if err := m.begin(ctx); err != nil {
			return candidate, err
		}
	}
	if candidate.Infeasible = m.Graph.Infeasible(); candidate.Infeasible == nil {
		candidate, err = m.advance(ctx)
	}
	candidate.Stage = result.Stage{Horizon: m.process.Head, Cycle: m.process.Cycle, Pivots: m.pivots + m.loops.switches, Truncation: math.NaN()}
	m.pivots, m.loops.switches = 0, 0
	if _, isRejected := errors.AsType[check.Rejection](err); isRejected {
		err = simplex.ErrBreakdown
	}
	return candidate, err
}

func (m *Method) begin(ctx context.Context) error {
	g, err := check.NewGraph(ctx, m.process, m.opts.Memory())
	if err != nil {
		return err
	}
	if m.anyPlan, err = g.AnyPlan(ctx); err != nil {
		return err
	}
	loops, err := g.Loops(ctx, g.Living)
	if err == nil && !m.process.Average {
		loops, err = gainful(ctx, g, loops)
	}
	if err != nil {
		return err
	}
	m.Graph, m.equations = g, newEquations(g)
	m.loops = m.circle(loops, func(pair int32) twofold.Number { return twofold.Of(g.Cost[pair]) }, g.NewPotential(), m.noChoice(), 0)
	return nil
}

func (m *Method) noChoice() []int32 { return slices.Repeat([]int32{check.None}, int(m.Graph.States)) }

func (m *Method) advance(ctx context.Context) (candidate stages.Candidate, err error) {
	if m.isOver, err = m.loops.run(ctx, m.rounds); err != nil {
		return candidate, err
	}
	m.rounds *= 2
	var plan *Plan
	switch {
	case m.process.Average && m.isOver:
		plan, candidate, err = m.gain(ctx)
	case m.process.Average:
		plan, candidate, err = m.firstGuess(ctx)
	case m.isOver:
		plan, candidate, err = m.total(ctx)
	}
	if candidate.Supersedes = true; candidate.Upper != nil {
		m.Plan = plan
	}
	return candidate, err
}

// Review implements [stages.Method].
func (m *Method) Review(best *stages.Best) stages.Review {
	switch {
	case !m.isOver:
		return stages.Review{Unfinished: true}
	case m.tie == looseTie && !(best.Gap() <= m.opts.Tolerance):
		m.tie = strictTie
		return stages.Review{Unfinished: true}
	}
	return stages.Review{Stop: result.Reason{Cause: result.RoundingLimit}}
}

// Refuse fails unless a process can be solved with no discount.
func Refuse(process *problem.Process, opts stages.Options) error {
	switch {
	case process.Cycle == 0 || process.Forecast != nil:
		return diag.Usage("with no discount the data must repeat in the end, and these do not", "stop them changing with --hold-after, or give a discount below 1")
	case opts.Paper:
		return diag.Usage("the paper's algorithm needs a discount below 1", "leave out --method")
	}
	return nil
}

// run finishes a stopping, and counts its switches.
func (m *Method) run(ctx context.Context, s *stopping, floor float64) error {
	err := s.finish(ctx, floor)
	m.pivots += s.switches
	return err
}
