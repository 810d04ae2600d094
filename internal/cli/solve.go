package cli

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve"
)

type solveFlags struct {
	inputFlags
	limitFlags
	tolerance           float64
	periods, maxHorizon int
	method, trace       string
	out                 []string
	json, extendable    bool
}

func (s *session) solveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve a model, an LP or MPS file, or a transition table",
		Long: `Solve a model, an LP or MPS file, or a transition table, with bounds on the optimum.

The exit status is 0 if optimal, 1 for bad input, 3 if infeasible, 4 if unbounded,
and 5 if the run stopped before the tolerance was proved.`,
		Args: oneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return s.solve(cmd, args[0], &f) },
	}
	f.registerAll(cmd, "solve the plain truncation of `N` periods instead",
		"also write the result to `FILE`: .json (with its certificate), .csv, .xlsx or .html")
	return cmd
}

func (f *solveFlags) registerAll(cmd *cobra.Command, horizonUsage, outUsage string) {
	flags := cmd.Flags()
	flags.Float64Var(&f.tolerance, "tol", problem.DefaultTolerance, "stop when (upper - lower) / max(1, |value|) is at most `X`")
	flags.IntVar(&f.periods, "periods", problem.DefaultPeriods, "report `K` periods, each optimal in its own money")
	f.register(cmd, horizonUsage)
	flags.IntVar(&f.maxHorizon, "max-horizon", problem.DefaultMaxHorizon, "stop at `N` periods, with the bounds so far")
	f.registerLimits(cmd)
	flags.StringVar(&f.method, "method", "auto", "`NAME` is auto, or simplex for the paper's algorithm")
	flags.StringVar(&f.trace, "trace", "", "print a line a stage on standard error; `WHAT` is stages or pivots")
	flags.Lookup("trace").NoOptDefVal = "stages"
	flags.BoolVar(&f.extendable, "extendable", false, "vouch that every truncation's plan can be continued forever")
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.StringArrayVar(&f.out, "out", nil, outUsage)
}

// mostPeriods bounds --periods, so that a slip of the finger cannot fill the memory.
const mostPeriods = 1_000_000

func (f *solveFlags) validate() error {
	switch {
	case !(f.tolerance > 0 && f.tolerance <= 1):
		return usageError(fmt.Sprintf("--tol is %g", f.tolerance), "give a relative gap above 0 and at most 1, such as 1e-6")
	case f.periods < 1 || f.periods > mostPeriods:
		return usageError(fmt.Sprintf("--periods is %d", f.periods), fmt.Sprintf("give a number from 1 to %d", mostPeriods))
	case f.maxHorizon < 1:
		return usageError(fmt.Sprintf("--max-horizon is %d", f.maxHorizon), "give a number of periods, 1 or more")
	case f.horizon > f.maxHorizon:
		return usageError(fmt.Sprintf("--horizon %d is above the limit of %d", f.horizon, f.maxHorizon), "raise --max-horizon")
	case f.method != "auto" && f.method != "simplex":
		return usageError(fmt.Sprintf("there is no --method %q", f.method), "choose auto or simplex")
	case f.trace != "" && f.trace != "stages" && f.trace != "pivots":
		return usageError(fmt.Sprintf("there is no --trace=%s", f.trace), "write --trace or --trace=pivots")
	case f.trace == "pivots" && f.method != "simplex":
		return usageError("only the paper's algorithm traces its pivots", "add --method simplex, or write --trace")
	}
	return nil
}

// prepare finds the mistakes that need no reading, and returns the limits.
func (f *solveFlags) prepare(path string) (limits, error) {
	l, err := f.limits()
	return l, cmp.Or(f.validate(), err, checkOut(f.out), f.spareNamed(path, "--out", f.out...))
}

func (s *session) solve(cmd *cobra.Command, path string, f *solveFlags) error {
	l, err := f.prepare(path)
	if err != nil {
		return err
	}
	return s.guarded(cmd.Context(), l, func(g *guard) error {
		flags, outputs := f.shaping(cmd), f.out
		var result *report.Result
		switch in, err := limit.Await(g.work, func() (*input, error) { return f.load(cmd, path) }); {
		case limit.IsReached(err):
			result, outputs = report.OfUnread(err.Error()), s.onlyNew(outputs)
		case err != nil:
			return err
		default:
			if err := spare(in.Files, "--out", outputs...); err != nil {
				return err
			}
			if result, err = s.solveInput(g.work, in, f, l.memory); err != nil {
				return err
			}
		}
		s.exit = exitFor(result.Outcome().Status)
		result.Title, result.Flags = filepath.Base(path), flags
		return deliver(s, g, result, outputs, f.json, func(r *report.Result) []string { return r.Warnings })
	})
}

// solveOptions makes a solve show its progress until done is called.
func (s *session) solveOptions(f *solveFlags, memory limit.Bytes) (opts problem.Options, done func()) {
	done = func() {}
	opts = problem.Options{
		Tolerance: f.tolerance, Periods: f.periods, Horizon: f.horizon, MaxHorizon: f.maxHorizon, MaxMemory: memory,
		Threads: f.threads, Paper: f.method == "simplex", Extendable: f.extendable,
	}
	switch {
	case f.trace != "":
		opts.OnStage = func(stage problem.Stage) { fmt.Fprintln(s.stderr, report.StageLine(stage)) }
	case isTerminal(s.stderr):
		meter := startMeter(s.stderr)
		done = meter.stop
		opts.OnStage = func(stage problem.Stage) { meter.show(report.ProgressLine(stage)) }
	}
	if f.trace == "pivots" {
		opts.OnPivot = func(pivot problem.Pivot) { fmt.Fprintln(s.stderr, report.PivotLine(pivot)) }
	}
	return opts, done
}

func (s *session) solveInput(ctx context.Context, in *input, f *solveFlags, memory limit.Bytes) (*report.Result, error) {
	opts, done := s.solveOptions(f, memory)
	defer done()
	if in.finite != nil {
		return solve.Finite(ctx, in.finite, in.Warnings)
	}
	return solve.Model(ctx, in.Model, opts)
}
