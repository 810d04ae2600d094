package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/load"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/study"
	"github.com/shadowlp/shadowlp/internal/study/verify"
)

func (s *session) simulateCommand() *cobra.Command {
	f := solveFlags{tolerance: stages.DefaultTolerance, maxHorizon: 1, method: "auto"}
	var draws string
	cmd := &cobra.Command{
		Use:   "simulate MODEL RESULT.json",
		Short: "Run a saved policy on new paths, or on history",
		Long: `Run the policy that solve --out saved for a linear program with chance, on new paths or on the draws of a file.

The result is verified first. The exit status is 0 if the policy was run, 6 if the result is not
one of this model, and 1 for bad input.`,
		Args: twoFiles,
		RunE: func(cmd *cobra.Command, args []string) error { return s.simulate(cmd, args[0], args[1], draws, &f) },
	}
	flags := cmd.Flags()
	f.flags, flags.SortFlags = flags, false
	flags.StringVar(&draws, "draws", "", "follow the history in this `FILE`: a row for each period t, and a column for each draw")
	flags.IntVar(&f.periods, "periods", stages.DefaultPeriods, "simulate `K` periods")
	f.registerPaths(flags)
	f.registerOverrides(flags)
	flags.IntVar(&f.Threads, "threads", runtime.GOMAXPROCS(0), "use `N` threads; results do not depend on it")
	f.registerLimits(cmd)
	f.subscripts.register(flags)
	flags.BoolVar(&f.json, "json", false, "print the result as JSON")
	flags.StringArrayVar(&f.out, "out", nil, "also write the result to `FILE`: .json, .csv, .xlsx or .html")
	return cmd
}

func (s *session) simulate(cmd *cobra.Command, path, resultPath, draws string, f *solveFlags) error {
	_, l, err := f.prepare(path, oneValue)
	for _, name := range []string{"periods", "paths", "seed"} {
		if draws != "" && f.flags.Changed(name) {
			err = cmp.Or(err, load.NotFor("a history, which is one path of its own length", name))
		}
	}
	if err = cmp.Or(err, spare([]string{resultPath, draws}, "--out", f.out...)); err != nil {
		return err
	}
	return s.guarded(cmd.Context(), l, func(g *guard) error {
		r, err := limit.Await(g.work, func() (*result.Result, error) {
			m, stored, opts, err := loadSolved(path, resultPath, &f.inputFlags)
			if err == nil {
				err = spare(m.Files, "--out", f.out...)
			}
			if err != nil {
				return nil, err
			}
			r, err := study.Simulate(g.work, m, stored, draws, f.solving(l))
			if err == nil {
				r.Title, r.Flags = filepath.Base(path), opts.Flags()
			}
			return r, err
		})
		if _, isWrong := errors.AsType[verify.Wrong](err); isWrong {
			s.exit = exitWrong
			fmt.Fprintf(s.stderr, "not verified: %s\n  hint: if the model has changed, go on from this policy with solve --resume\n", diag.Printable(err.Error()))
			return nil
		} else if err != nil {
			return err
		}
		return s.deliverResult(g, r, f, f.out)
	})
}
