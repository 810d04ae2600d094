package solve

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A Progress keeps what a solve has proved, so that another goroutine can report that without
// waiting for the solve to end.
type Progress struct {
	model *problem.Model
	opts  stages.Options

	mu        sync.Mutex
	asBegun   problem.Model // a copy, since a solve may add warnings
	began     time.Time
	seconds   float64
	history   []result.Stage
	outcome   result.Outcome
	abandoned bool
}

// NewProgress prepares to follow a solve of a model.
func NewProgress(m *problem.Model, opts stages.Options) *Progress {
	return &Progress{model: m, opts: opts, asBegun: problem.Model{Problem: m.Problem}, began: time.Now(), outcome: result.Unsolved()}
}

// Begin starts the clock, and returns the options with which to solve.
func (p *Progress) Begin() stages.Options {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.began, p.asBegun = time.Now(), *p.model
	opts := p.opts
	opts.OnStage = p.record
	return opts
}

func (p *Progress) record(stage result.Stage) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.abandoned {
		return
	}
	p.history = append(p.history, stage)
	p.outcome = result.Outcome{Lower: stage.Lower, Upper: stage.Upper, Value: math.NaN(), Extendable: stage.Extendable}
	if attained := p.outcome.In(p.model.Goal()).Upper; !math.IsInf(attained, 0) {
		p.outcome.Value = p.model.Goal().Sign() * attained
	}
	if p.opts.OnStage != nil {
		p.opts.OnStage(stage)
	}
}

// End notes how the solve ended, and stops the clock.
func (p *Progress) End(outcome result.Outcome) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.outcome, p.seconds = outcome, time.Since(p.began).Seconds()
}

// timed adds the time and the stages to the result of a solve that has ended.
func (p *Progress) timed(r *result.Result) *result.Result {
	r.Seconds, r.History = p.seconds, p.history
	return r
}

// Abandon gives the bounds so far, with no plan and no certificate. No later stage reaches the options' OnStage.
func (p *Progress) Abandon(reason result.Reason) *result.Result {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.abandoned = true
	var effort result.Effort
	for _, stage := range p.history {
		effort = result.Effort{Horizon: stage.Horizon, Stages: stage.Number, Pivots: effort.Pivots + stage.Pivots, Nodes: effort.Nodes + stage.Nodes, Pools: stage.Pools}
	}
	r := newResult(&p.asBegun, p.outcome, effort, p.opts)
	r.Stop(reason)
	r.Seconds, r.History = time.Since(p.began).Seconds(), slices.Clone(p.history)
	return r
}
