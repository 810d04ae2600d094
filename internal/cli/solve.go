package cli

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"sync/atomic"
	"time"

	"github.com/samber/lo"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shadowlp/shadowlp/internal/base/activity"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/load"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

type solveFlags struct {
	inputFlags
	limitFlags
	tolerance             float64
	periods, maxHorizon   int
	paths                 int
	seed                  uint64
	method, trace, resume string
	out                   []string
	json, extendable      bool
	progress              bool
	subscripts            subscriptsFile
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
	f.registerResume(cmd.Flags())
	f.subscripts.register(cmd.Flags())
	return cmd
}

func (f *solveFlags) registerAll(cmd *cobra.Command, horizonUsage, outUsage string) {
	flags := cmd.Flags()
	flags.Float64Var(&f.tolerance, "tol", stages.DefaultTolerance, "stop when (upper - lower) / max(1, |value|) is at most `X`; with chance or whole numbers, 1e-4 unless given")
	flags.IntVar(&f.periods, "periods", stages.DefaultPeriods, "report `K` periods, each optimal in its own money")
	f.register(cmd.Flags(), horizonUsage)
	flags.IntVar(&f.maxHorizon, "max-horizon", stages.DefaultMaxHorizon, "stop at `N` periods, with the bounds so far")
	f.registerLimits(cmd)
	flags.StringVar(&f.method, "method", "auto", "`NAME` is auto, or simplex for the paper's algorithm")
	flags.StringVar(&f.trace, "trace", "", "print a line a stage on standard error; `WHAT` is stages or pivots")
	flags.Lookup("trace").NoOptDefVal = "stages"
	flags.BoolVar(&f.progress, "progress", false, "say how far a long run has come in whole lines, for a log or another program")
	flags.BoolVar(&f.extendable, "extendable", false, "vouch that every truncation's plan can be continued forever")
	f.registerPaths(flags)
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.StringArrayVar(&f.out, "out", nil, outUsage)
}

func (f *solveFlags) registerPaths(flags *pflag.FlagSet) {
	flags.IntVar(&f.paths, "paths", 0, "with chance, report means and quantiles over `N` simulated paths (default 1000)")
	flags.Uint64Var(&f.seed, "seed", 0, "draw those paths from this `NUMBER`")
}

func (f *solveFlags) registerResume(flags *pflag.FlagSet) {
	flags.StringVar(&f.resume, "resume", "", "with chance, go on from the policy in this `RESULT`.json")
}

// mostPeriods bounds --periods and --paths, so that a slip of the finger cannot fill the memory.
const mostPeriods = 1_000_000

func (f *solveFlags) validate() error {
	switch {
	case !(f.tolerance > 0 && f.tolerance <= 1):
		return diag.Usage(fmt.Sprintf("--tol is %g", f.tolerance), "give a relative gap above 0 and at most 1, such as 1e-6")
	case f.periods < 1 || f.periods > mostPeriods:
		return diag.Usage(fmt.Sprintf("--periods is %d", f.periods), fmt.Sprintf("give a number from 1 to %d", mostPeriods))
	case f.flags.Changed("paths") && (f.paths < 1 || f.paths > mostPeriods):
		return diag.Usage(fmt.Sprintf("--paths is %d", f.paths), fmt.Sprintf("give a number from 1 to %d", mostPeriods))
	case f.maxHorizon < 1:
		return diag.Usage(fmt.Sprintf("--max-horizon is %d", f.maxHorizon), "give a number of periods, 1 or more")
	case f.Horizon > f.maxHorizon:
		return diag.Usage(fmt.Sprintf("--horizon %d is above the limit of %d", f.Horizon, f.maxHorizon), "raise --max-horizon")
	case f.method != "auto" && f.method != "simplex":
		return diag.Usage(fmt.Sprintf("there is no --method %q", f.method), "choose auto or simplex")
	case f.trace != "" && f.trace != "stages" && f.trace != "pivots":
		return diag.Usage(fmt.Sprintf("there is no --trace=%s", f.trace), "write --trace or --trace=pivots")
	case f.trace == "pivots" && f.method != "simplex":
		return diag.Usage("only the paper's algorithm traces its pivots", "add --method simplex, or write --trace")
	}
	return nil
}

// prepare finds the mistakes that need no reading.
func (f *solveFlags) prepare(path, setForm string) (load.Options, limits, error) {
	l, limitErr := f.limits()
	opts, err := f.options(setForm)
	if err == nil && load.IsFinite(path) && opts.Discount == nil && opts.Cycle == 0 && f.flags.Changed("method") {
		err = load.NotFor(load.AsItIs, "method")
	}
	return opts, l, cmp.Or(f.validate(), limitErr, checkOut(f.out), spareNamed(path, opts, "--out", f.out...), spare([]string{f.resume}, "--out", f.out...), err)
}

func (s *session) solve(cmd *cobra.Command, path string, f *solveFlags) error {
	opts, l, err := f.prepare(path, oneValue)
	if err != nil {
		return err
	}
	return s.guarded(cmd.Context(), l, func(g *guard) error {
		outputs := f.out
		var r *result.Result
		switch read, err := limit.Await(g.work, func() (inputs, error) { return f.read(path, opts) }); {
		case limit.IsReached(err):
			r, outputs = result.Unread(result.Interruption(err)), s.onlyNew(outputs)
		case err != nil:
			return err
		default:
			ctx, solving, done := s.showingProgress(g.work, f, l)
			solving.Resume, solving.CycleWithin = read.policy, f.cycleWithin()
			r, err = solve.Model(ctx, read.model, solving)
			done()
			if err != nil {
				return err
			}
		}
		r.Title, r.Flags = filepath.Base(path), opts.Flags()
		s.exit = exitFor(r.Status)
		return s.deliverResult(g, r, f, outputs)
	})
}

// cycleWithin lets a page go on to the end of a cycle, unless its periods were chosen. Its reader cannot ask for more.
func (f *solveFlags) cycleWithin() int {
	if !f.flags.Changed("periods") && lo.SomeBy(f.out, func(path string) bool { return report.Ending(path) == ".html" }) {
		return report.MostCyclePeriods
	}
	return 0
}

// inputs are a model, and the stored policy to go on from, which may be nil.
type inputs struct {
	model  *problem.Model
	policy *result.Certificate
}

func (f *solveFlags) read(path string, opts load.Options) (in inputs, err error) {
	if in.model, err = load.File(path, opts); err != nil {
		return in, err
	}
	if err = cmp.Or(spare(in.model.Files, "--out", f.out...), f.suit(in.model)); err == nil && f.resume != "" {
		in.policy, err = saved.ReadPolicy(f.resume)
	}
	return in, err
}

// suit refuses the flags that do not apply to a model's kind.
func (f *solveFlags) suit(m *problem.Model) error {
	kind, idle := "this problem, only to a linear program with random", []string{"paths", "seed", "resume"}
	if m.Kind() == problem.KindStochastic {
		kind, idle = "a linear program with chance", []string{"method", "extendable"}
	}
	if name, isGiven := lo.Find([]string{"method", "extendable"}, f.flags.Changed); isGiven && m.HasWhole() {
		return load.NotFor("a program with whole numbers, without --relax", name)
	}
	if name, isGiven := lo.Find(idle, f.flags.Changed); isGiven {
		return load.NotFor(kind, name)
	}
	return nil
}

func (f *solveFlags) solving(l limits) stages.Options {
	return stages.Options{
		Tolerance: f.tolerance, Periods: f.periods, Horizon: f.Horizon, MaxHorizon: f.maxHorizon, MaxMemory: l.memory,
		Threads: f.Threads, Paper: f.method == "simplex", Extendable: f.extendable,
		IsToleranceDefault: !f.flags.Changed("tol"), Paths: f.paths, Seed: f.seed,
	}
}

// showingProgress makes a solve show its progress until done is called.
func (s *session) showingProgress(ctx context.Context, f *solveFlags, l limits) (_ context.Context, opts stages.Options, done func()) {
	opts, done = f.solving(l), func() {}
	switch {
	case f.trace != "":
		opts.OnStage = func(stage result.Stage) { fmt.Fprintln(s.stderr, report.StageLine(stage)) }
	case f.progress || isTerminal(s.stderr):
		var last atomic.Pointer[result.Stage]
		var board *activity.Board
		ctx, board = activity.Follow(ctx)
		opts.OnStage = func(stage result.Stage) { last.Store(&stage) }
		done = startMeter(s.stderr, f.progress, func(elapsed time.Duration) string {
			return fmt.Sprintf("%.0f s: %s (Ctrl-C keeps the bounds)", elapsed.Seconds(), report.ProgressLine(last.Load(), board.State()))
		})
	}
	if f.trace == "pivots" {
		opts.OnPivot = func(pivot result.Pivot) { fmt.Fprintln(s.stderr, report.PivotLine(pivot)) }
	}
	return ctx, opts, done
}
