package cli

import (
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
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
	if !cmd.Flags().Changed("horizon") && len(f.with) == 0 {
		return usageError("compare needs something to set beside the best plan", "add --horizon N, or a rule such as --with 'stock[t] = 0'")
	}
	if !cmd.Flags().Changed("periods") {
		f.periods = min(max(f.periods, f.horizon+(f.horizon+1)/2), mostPeriods)
	}
	l, err := f.prepare(path)
	if err != nil {
		return err
	}
	return s.guarded(cmd.Context(), l, func(g *guard) error {
		plain := f.plain()
		flags, outputs := plain.shaping(cmd), f.out
		var comparison *report.Comparison
		switch both, err := limit.Await(g.work, func() (rivals, error) { return f.loadRivals(cmd, path) }); {
		case limit.IsReached(err):
			comparison, outputs = report.ComparisonOf(report.OfUnread(err.Error()), f.horizon), s.onlyNew(outputs)
		case err != nil:
			return err
		default:
			opts, done := s.solveOptions(f, l.memory)
			comparison, err = compare.Models(g.work, both.model, both.rival, opts)
			if done(); err != nil {
				return err
			}
		}
		comparison.Rules, comparison.Best.Title, comparison.Best.Flags = append([]string{}, f.with...), filepath.Base(path), flags
		if s.exit = exitFor(comparison.Best.Outcome().Status); comparison.Reason != "" {
			s.exit = exitFor(problem.Stopped)
		}
		return deliver(s, g, comparison, outputs, f.json, func(c *report.Comparison) []string { return c.Warnings })
	})
}

// plain is the flags without those that make the rival.
func (f *solveFlags) plain() inputFlags {
	plain := f.inputFlags
	plain.horizon, plain.with = 0, nil
	return plain
}

// rivals are a model as it is, and with its rules and its horizon.
type rivals struct{ model, rival *compile.Model }

func (f *solveFlags) loadRivals(cmd *cobra.Command, path string) (rivals, error) {
	rival, err := f.load(cmd, path)
	if err != nil {
		return rivals{}, err
	}
	plain := f.plain()
	model, err := plain.read(cmd, path)
	switch {
	case err != nil:
		return rivals{}, err
	case model.finite != nil:
		return rivals{}, usageError(path+" has a last period, so there is no endless plan to compare with", "continue it with --discount A --cycle P")
	}
	return rivals{model.Model, rival.Model}, spare(slices.Concat(model.Files, rival.Files), "--out", f.out...)
}
