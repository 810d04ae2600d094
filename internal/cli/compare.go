package cli

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/load"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/study/compare"
)

func (s *session) compareCommand() *cobra.Command {
	var f solveFlags
	var onMeans bool
	cmd := &cobra.Command{
		Use:   "compare FILE (--horizon N | --with ROW | --mean)",
		Short: "Say what a short horizon, a rule of thumb or mean data get wrong",
		Long: `Say what a short horizon, or a rule of thumb, gets wrong: which decisions, from when, and at what cost.

The cost of a horizon is that of following its plan, and doing the best from there. That of mean data,
for a linear program with chance, is estimated by planning on them again in each period of simulated paths.`,
		Args: oneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return s.compare(cmd, args[0], &f, onMeans) },
	}
	f.registerAll(cmd, "compare with the plain truncation of `N` periods", "also write the comparison to `FILE`: .json, .csv, .xlsx or .html")
	cmd.Flags().BoolVar(&onMeans, "mean", false, "with chance, compare with planning on mean data")
	f.registerResume(cmd.Flags())
	return cmd
}

func (s *session) compare(cmd *cobra.Command, path string, f *solveFlags, onMeans bool) error {
	if !cmd.Flags().Changed("horizon") && len(f.With) == 0 && !onMeans {
		return diag.Usage("compare needs something to set beside the best plan", "add --horizon N, or a rule such as --with 'stock[t] = 0'")
	}
	if !cmd.Flags().Changed("periods") {
		f.periods = min(max(f.periods, f.Horizon+(f.Horizon+1)/2), mostPeriods)
	}
	opts, l, err := f.prepare(path, oneValue)
	if err != nil {
		return err
	}
	plain := opts
	if !onMeans { // which both sides of that comparison keep
		plain.Horizon, plain.With = 0, nil
	}
	return s.guarded(cmd.Context(), l, func(g *guard) error {
		outputs := f.out
		var c *result.Comparison
		switch both, err := limit.Await(g.work, func() (rivals, error) { return f.readRivals(path, plain, opts) }); {
		case limit.IsReached(err):
			c, outputs = result.Uncompared(result.Unread(result.Interruption(err)), f.Horizon), s.onlyNew(outputs)
		case err != nil:
			return err
		default:
			ctx, solving, done := s.showingProgress(g.work, f, l)
			if solving.Resume = both.policy; onMeans {
				c, err = compare.Means(ctx, both.model, solving)
			} else {
				c, err = compare.Models(ctx, both.model, both.rival, solving)
			}
			done()
			if err != nil {
				return err
			}
		}
		c.Rules, c.Best.Title, c.Best.Flags = f.With[len(plain.With):], filepath.Base(path), plain.Flags()
		s.exit = exitFor(c.Status())
		return deliver(s, g, c, f, outputs, func(c *result.Comparison) (answer, []string) { return report.Comparison{Comparison: c}, c.Warnings })
	})
}

// rivals are a model as it is, and with its rules and its horizon.
type rivals struct {
	inputs
	rival *problem.Model
}

func (f *solveFlags) readRivals(path string, plain, limited load.Options) (both rivals, err error) {
	if both.rival, err = load.File(path, limited); err != nil {
		return both, err
	}
	if both.inputs, err = f.read(path, plain); err != nil {
		return both, err
	}
	return both, spare(both.rival.Files, "--out", f.out...)
}
