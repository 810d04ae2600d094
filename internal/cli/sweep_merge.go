package cli

import (
	"cmp"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/study/sweep"
)

type mergeFlags struct {
	out           []string
	json, partial bool
}

func (s *session) mergeCommand() *cobra.Command {
	var f mergeFlags
	cmd := &cobra.Command{
		Use:   "merge SHARD...",
		Short: "Join the shards of a sweep into one table",
		Long: `Join the shards of a sweep into the table that one machine would give.

A shard is the --out of sweep --shard K/N, the journal beside that, or a folder of them.`,
		Example: "  shadowlp merge shards --out table.csv",
		RunE: func(cmd *cobra.Command, args []string) error {
			return s.guarded(cmd.Context(), limits{memory: limit.DefaultMemory()}, func(g *guard) error { return s.merge(g, args, &f) })
		},
	}
	cmd.Flags().BoolVar(&f.partial, "partial", false, "give the rows so far, though shards are missing or unfinished")
	cmd.Flags().BoolVar(&f.json, "json", false, "print the rows as JSON")
	cmd.Flags().StringArrayVar(&f.out, "out", nil, sweepOutUsage)
	return cmd
}

func (s *session) merge(g *guard, shards []string, f *mergeFlags) error {
	if len(shards) == 0 {
		return diag.Usage("merge was given no shards", "name their files, or their folder")
	}
	journals, err := sweep.Journals(shards)
	if err != nil {
		return err
	}
	if err := cmp.Or(checkOut(f.out), spare(slices.Concat(shards, journals), "--out", f.out...)); err != nil {
		return err
	}
	table, err := limit.Await(g.work, func() (*report.Sweep, error) { return sweep.Merge(journals, f.partial) })
	if err != nil {
		return err
	}
	if len(table.Rows) < table.Combinations {
		s.exit = exitStopped
	}
	return errors.Join(s.saveAll(g.work, table, f.out), s.showSweep(g, table, f.json, len(f.out) > 0))
}
