package solve

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/report"
)

// A Progress keeps what a solve has proved, so that another goroutine can report that without
// waiting for the solve to end.
type Progress struct {
	model *compile.Model
	opts  problem.Options

	mu        sync.Mutex
	began     time.Time
	run       report.Run
	outcome   problem.Outcome
	abandoned bool
}

// NewProgress prepares to follow a solve of a model.
func NewProgress(m *compile.Model, opts problem.Options) *Progress {
	return &Progress{
		model: m, opts: opts, began: time.Now(), outcome: problem.Unsolved(),
		run: report.Run{Periods: opts.Periods, Skipped: m.Skipped, Label: m.Label, Truncated: opts.Horizon > 0},
	}
}

// Begin starts the clock, and returns the options with which to solve.
func (p *Progress) Begin() problem.Options {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.began, p.run.Warnings = time.Now(), p.model.Warnings
	opts := p.opts
	opts.OnStage = p.record
	return opts
}

func (p *Progress) record(stage problem.Stage) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.abandoned {
		return
	}
	p.run.History = append(p.run.History, stage)
	p.outcome = problem.Outcome{Lower: stage.Lower, Upper: stage.Upper, Value: p.valueOf(stage), Extendable: stage.Extendable}
	if p.opts.OnStage != nil {
		p.opts.OnStage(stage)
	}
}

// valueOf is the bound that a plan attains, or NaN.
func (p *Progress) valueOf(stage problem.Stage) float64 {
	value, m := stage.Upper, p.model
	if m.LP != nil && m.LP.Sense == problem.Maximize || m.Process != nil && m.Process.Sense == problem.Maximize {
		value = stage.Lower
	}
	if math.IsInf(value, 0) {
		return math.NaN()
	}
	return value
}

// End notes how the solve ended, and returns what its report needs.
func (p *Progress) End(outcome problem.Outcome) report.Run {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.outcome = outcome
	p.run.Warnings, p.run.Seconds = p.model.Warnings, time.Since(p.began).Seconds() // a solve may add warnings
	return p.run
}

// Abandon reports the bounds so far. No later stage reaches the options' OnStage.
func (p *Progress) Abandon(reason string) *report.Result {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.abandoned = true
	outcome, run := p.outcome, p.run
	outcome.Stop(reason)
	run.History, run.Seconds = slices.Clone(run.History), time.Since(p.began).Seconds()
	return report.OfBounds(p.model, outcome, run)
}
