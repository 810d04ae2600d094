package cli

import (
	"cmp"
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/compare"
	"github.com/shadowlp/shadowlp/internal/problem"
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
	if err := cmp.Or(f.validate(), checkOut(path, f.out)); err != nil {
		return err
	}
	ctx, cancel, err := f.limited(cmd.Context())
	if err != nil {
		return err
	}
	defer cancel()
	rival, err := f.load(cmd, path)
	if err != nil {
		return err
	}
	plain := f.inputFlags
	plain.horizon, plain.with = 0, nil
	model, err := plain.read(cmd, path)
	if err != nil {
		return err
	}
	if model.finite != nil {
		return usageError(path+" has a last period, so there is no endless plan to compare with", "continue it with --discount A --cycle P")
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	opts, done := s.solveOptions(f)
	comparison, err := compare.Models(ctx, model.Model, rival.Model, opts)
	if done(); err != nil {
		return err
	}
	comparison.Rules, comparison.Best.Title, comparison.Best.Flags = f.with, filepath.Base(path), plain.shaping(cmd)
	if s.exit = exitFor(comparison.Best.Outcome().Status); comparison.Reason != "" {
		s.exit = exitFor(problem.Stopped)
	}
	saveErr := writeOut(comparison, f.out)
	if f.json {
		return errors.Join(saveErr, comparison.WriteJSON(s.stdout))
	}
	s.warn(comparison.Warnings)
	return errors.Join(saveErr, comparison.WriteText(s.stdout, terminalWidth(s.stdout)))
}
