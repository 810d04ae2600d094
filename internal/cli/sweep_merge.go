package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/sweep"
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
		RunE:    func(_ *cobra.Command, args []string) error { return s.merge(args, &f) },
	}
	cmd.Flags().BoolVar(&f.partial, "partial", false, "give the rows so far, though shards are missing or unfinished")
	cmd.Flags().BoolVar(&f.json, "json", false, "print the rows as JSON")
	cmd.Flags().StringArrayVar(&f.out, "out", nil, sweepOutUsage)
	return cmd
}

func (s *session) merge(shards []string, f *mergeFlags) error {
	if len(shards) == 0 {
		return usageError("merge was given no shards", "name their files, or their folder")
	}
	journals, err := sweep.Journals(shards)
	if err != nil {
		return err
	}
	if err := checkSweepOut(journals, f.out); err != nil {
		return err
	}
	table, err := sweep.Merge(journals, f.partial)
	if err != nil {
		return err
	}
	if len(table.Rows) < table.Combinations {
		s.exit = exitStopped
	}
	return errors.Join(writeOut(table, f.out), s.showSweep(table, f.json, len(f.out) > 0))
}
