package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/problem"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/shadow"
	"github.com/shadowlp/shadowlp/internal/solve"
)

type solveFlags struct {
	inputFlags
	tolerance                float64
	periods, maxHorizon      int
	timeLimit, method, trace string
	out                      []string
	json, extendable         bool
}

func (s *session) solveCommand() *cobra.Command {
	var f solveFlags
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Solve a model, an MPS file or a transition table",
		Long: `Solve a model, an MPS file or a transition table, with bounds on the optimum.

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
	flags.Float64Var(&f.tolerance, "tol", 1e-9, "stop when (upper - lower) / max(1, |value|) is at most `X`")
	flags.IntVar(&f.periods, "periods", 12, "report `K` periods, each optimal in its own money")
	f.register(cmd, horizonUsage)
	flags.IntVar(&f.maxHorizon, "max-horizon", 1_000_000, "stop at `N` periods, with the bounds so far")
	flags.StringVar(&f.timeLimit, "time-limit", "", "stop after this `TIME` (30s, 5m), with the bounds so far")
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

// limited returns a context that ends at the time limit.
func (f *solveFlags) limited(ctx context.Context) (context.Context, context.CancelFunc, error) {
	if f.timeLimit == "" {
		return ctx, func() {}, nil
	}
	text := f.timeLimit
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	limit, err := time.ParseDuration(text)
	if err != nil || limit <= 0 {
		return nil, nil, usageError(fmt.Sprintf("cannot read --time-limit %q", f.timeLimit), "write a time such as 30s, 5m or 1h30m")
	}
	ctx, cancel := context.WithTimeoutCause(ctx, limit, fmt.Errorf("the time limit of %v is up; raise --time-limit", limit))
	return ctx, cancel, nil
}

// interruptible returns a context that the first Ctrl-C ends. The second ends the program.
func interruptible(parent context.Context) (context.Context, context.CancelFunc) {
	signalled, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	ctx, cancel := context.WithCancelCause(parent)
	context.AfterFunc(signalled, func() {
		stop()
		cancel(errors.New("interrupted"))
	})
	return ctx, stop
}

func (s *session) solve(cmd *cobra.Command, path string, f *solveFlags) error {
	if err := cmp.Or(f.validate(), checkOut(path, f.out)); err != nil {
		return err
	}
	ctx, cancel, err := f.limited(cmd.Context())
	if err != nil {
		return err
	}
	defer cancel()
	in, err := f.load(cmd, path)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	result, err := s.solveInput(ctx, in, f)
	if err != nil {
		return err
	}
	s.exit = exitFor(result.Outcome().Status)
	result.Title, result.Flags = filepath.Base(path), f.shaping(cmd)
	saveErr := writeOut(result, f.out) // the result is shown even if it cannot be saved
	if f.json {
		return errors.Join(saveErr, result.WriteJSON(s.stdout))
	}
	s.warn(result.Warnings)
	return errors.Join(saveErr, result.WriteText(s.stdout, terminalWidth(s.stdout)))
}

// solveOptions makes a solve show its progress until done is called.
func (s *session) solveOptions(f *solveFlags) (opts problem.Options, done func()) {
	done = func() {}
	opts = problem.Options{
		Tolerance: f.tolerance, Periods: f.periods, Horizon: f.horizon, MaxHorizon: f.maxHorizon,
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

func (s *session) solveInput(ctx context.Context, in *input, f *solveFlags) (*report.Result, error) {
	opts, done := s.solveOptions(f)
	defer done()
	if in.finite == nil {
		return solve.Model(ctx, in.Model, opts)
	}
	began := time.Now()
	solved, err := shadow.SolveFinite(ctx, in.finite)
	if err != nil {
		return nil, err
	}
	return report.OfFinite(in.finite, solved, report.Run{Warnings: in.Warnings, Seconds: time.Since(began).Seconds(), Ties: solved.Ties(ctx)}), nil
}
