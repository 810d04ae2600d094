// Package shadowlp solves planning models that have no last period, with proved bounds on the optimum.
//
// Load reads a linear program or a decision process in the model language, and Solve solves it.
// To give a problem in Go instead, use package lp or package mdp.
package shadowlp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"sync"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/load"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A Model is a model that has been read and checked. It can be solved any number of times.
type Model struct {
	compiled *problem.Model
	source   source

	solving sync.Mutex // a process builds its periods as they are needed
}

// LoadOptions change a model as it is read, like the command's flags of the same names.
type LoadOptions struct {
	Set       map[string]string // values for the discount, parameters and starts: "cost[chair]": "5"
	Data      map[string]string // files for parameters and sets
	Normalize bool              // rescale probabilities however far from 1 they sum

	// HoldAfter is the number or the label of a period, after which each parameter over t repeats its
	// last Cycle values. If Cycle is 0, it is that of the data.
	HoldAfter string
	Cycle     int

	// From is the number or the label of the period in which the plan begins. State names saved plans that give the periods before it.
	From  string
	State []string
	// Given fixes draws of the first period that have been seen: "weather": "dry".
	Given map[string]string

	With    []string // further constraints: "stock[t] >= 20"
	Horizon int      // if above 0, only so many periods count
	Relax   bool     // drop whole numbers
	Average bool     // judge a decision process by its value per period in the long run

	// For [Open]. A transition table needs a Discount or Average, and an LP or MPS file is continued forever if it has that and a Cycle.
	Discount           float64
	Time, Start, Axes  string
	Maximize, Minimize bool
}

func (o LoadOptions) inner() (inner load.Options) {
	inner.Set, inner.Data, inner.Given, inner.Threads = listed(o.Set), listed(o.Data), listed(o.Given), runtime.GOMAXPROCS(0)
	inner.Normalize, inner.HoldAfter, inner.Cycle, inner.From, inner.State = o.Normalize, o.HoldAfter, o.Cycle, o.From, o.State
	inner.With, inner.Horizon, inner.Relax, inner.Discount = o.With, o.Horizon, o.Relax, lo.EmptyableToPtr(o.Discount)
	inner.Time, inner.Start, inner.Axes, inner.Maximize, inner.Minimize = o.Time, o.Start, o.Axes, o.Maximize, o.Minimize
	inner.Average = o.Average
	return inner
}

func listed(values map[string]string) (list []load.Assignment) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		list = append(list, load.Assignment{Name: name, Value: values[name]})
	}
	return list
}

// A source is how a model is read.
type source struct {
	path string
	load.Options
	reader func(string, load.Options) (*problem.Model, error)
}

func (s source) read(ctx context.Context) (*Model, error) {
	if err := limit.Check(ctx); err != nil {
		return nil, err
	}
	if s.Horizon < 0 || s.Cycle < 0 {
		return nil, errors.New("shadowlp: a horizon or a cycle is below 0")
	}
	compiled, err := limit.Await(ctx, func() (*problem.Model, error) { return s.reader(s.path, s.Options) })
	if err != nil {
		return nil, err
	}
	return &Model{compiled: compiled, source: s}, nil
}

// Load reads the model at path, and its data. An error gives the place of the mistake, and a hint.
func Load(path string, opts LoadOptions) (*Model, error) {
	return LoadContext(context.Background(), path, opts)
}

// LoadContext is like Load. When ctx ends it returns the cause as its error, and the reading ends
// in the background.
func LoadContext(ctx context.Context, path string, opts LoadOptions) (*Model, error) {
	return source{path, opts.inner(), load.Model}.read(ctx)
}

// Open is like LoadContext, but reads what the file's ending says that it is, as the command does: a model,
// an LP or MPS file, or a transition table.
func Open(ctx context.Context, path string, opts LoadOptions) (*Model, error) {
	return source{path, opts.inner(), load.File}.read(ctx)
}

// Options steer a solve. Each zero field takes its default.
type Options struct {
	Tolerance  float64 // stop when (Upper-Lower) / max(1, |Value|) is at most this; 1e-9, or 1e-4 with chance or whole numbers
	Periods    int     // how many periods to report, each optimal in its own money; 12
	MaxHorizon int     // stop after so many periods, with the bounds so far; 1,000,000
	MaxMemory  int64   // likewise before a stage that is expected to need more bytes; half the machine's
	Threads    int     // results do not depend on it; all cores

	// Extendable vouches that every truncation's plan can be continued forever. A result that rests
	// on it says so among its Assumptions.
	Extendable bool
	Simplex    bool // use the paper's algorithm: one period a stage, and one pivot at a time

	// A linear program with chance reports its policy on so many simulated paths, 1,000 by default. Resume names a saved result
	// whose policy it goes on from. With neither a tolerance nor a deadline, its solve stops after about a minute's work.
	Paths  int
	Seed   uint64
	Resume string

	// OnStage, if set, is told of each stage as it ends: perhaps on another goroutine, but never
	// after Solve has returned.
	OnStage func(Stage)
}

func (o Options) inner() (stages.Options, error) {
	return stages.Options{
		Tolerance: o.Tolerance, Periods: o.Periods, MaxHorizon: o.MaxHorizon, MaxMemory: limit.Bytes(o.MaxMemory),
		Threads: o.Threads, Extendable: o.Extendable, Paper: o.Simplex, Paths: o.Paths, Seed: o.Seed,
	}.Completed()
}

// A Stage is the progress of a solve. A bound that is not yet known is infinite.
type Stage struct {
	Horizon      int
	Lower, Upper float64
}

// Solve solves a model. When ctx ends, it returns the bounds so far with the status Stopped.
// A step that cannot be broken off then ends in the background. Solves of the same model take turns.
func Solve(ctx context.Context, m *Model, opts Options) (*Result, error) {
	inner, err := m.solveOptions(opts)
	if err != nil {
		return nil, err
	}
	full, err := solve.InTurn(ctx, m.compiled, inner, &m.solving)
	if err != nil {
		return nil, err
	}
	return m.resultOf(full), nil
}

func (m *Model) check() error {
	if m == nil || m.compiled == nil {
		return errors.New("the model has not been loaded")
	}
	return nil
}

func (m *Model) solveOptions(opts Options) (stages.Options, error) {
	inner, err := opts.inner()
	if err = cmp.Or(m.check(), err); err != nil {
		return inner, fmt.Errorf("shadowlp: %w", err)
	}
	if inner.Horizon = m.source.Horizon; opts.OnStage != nil {
		inner.OnStage = func(s result.Stage) { opts.OnStage(Stage{s.Horizon, s.Lower, s.Upper}) }
	}
	if opts.Resume != "" && m.compiled.Kind() != problem.KindStochastic {
		return inner, errors.New("shadowlp: only a linear program with chance can be resumed")
	} else if opts.Resume != "" {
		inner.Resume, err = saved.ReadPolicy(opts.Resume)
	}
	return inner, err
}
