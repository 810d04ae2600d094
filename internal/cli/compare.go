package cli

import (
	"path/filepath"
	"slices"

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
	cmd := &cobra.Command{
		Use:   "compare FILE (--horizon N | --with ROW)",
		Short: "Say what a short horizon, or a rule of thumb, gets wrong",
		Long: `Say what a short horizon, or a rule of thumb, gets wrong: which decisions, from when, and at what cost.

The cost of a horizon is that of following its plan, and doing the best from there.`,
		Args: oneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return s.compare(cmd, args[0], &f) },
	}
	f.registerAll(cmd, "compare with the plain truncation of `N` periods", "also write the comparison to `FILE`: .json, .csv, .xlsx or .html")
	return cmd
}

func (s *session) compare(cmd *cobra.Command, path string, f *solveFlags) error {
	if !cmd.Flags().Changed("horizon") && len(f.With) == 0 {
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
	plain.Horizon, plain.With = 0, nil
	return s.guarded(cmd.Context(), l, func(g *guard) error {
		outputs := f.out
		var c *result.Comparison
		switch both, err := limit.Await(g.work, func() (rivals, error) { return loadRivals(path, plain, opts, outputs) }); {
		case limit.IsReached(err):
			c, outputs = result.Uncompared(result.Unread(result.Interruption(err)), f.Horizon), s.onlyNew(outputs)
		case err != nil:
			return err
		default:
			ctx, solving, done := s.showingProgress(g.work, f, l)
			c, err = compare.Models(ctx, both.model, both.rival, solving)
			done()
			if err != nil {
				return err
			}
		}
		c.Rules, c.Best.Title, c.Best.Flags = f.With, filepath.Base(path), plain.Flags()
		s.exit = exitFor(c.Status())
		return deliver(s, g, c, f, outputs, func(c *result.Comparison) (answer, []string) { return report.Comparison{Comparison: c}, c.Warnings })
	})
}

// rivals are a model as it is, and with its rules and its horizon.
type rivals struct{ model, rival *problem.Model }

func loadRivals(path string, plain, limited load.Options, outputs []string) (both rivals, err error) {
	if both.rival, err = load.File(path, limited); err != nil {
		return both, err
	}
	if both.model, err = load.File(path, plain); err != nil {
		return both, err
	}
	return both, spare(slices.Concat(both.model.Files, both.rival.Files), "--out", outputs...)
}
