package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/report/reason"
	"github.com/shadowlp/shadowlp/internal/study/sweep"
)

type sweepFlags struct {
	solveFlags
	cases, shard string
	restart      bool
}

func (s *session) sweepCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep FILE",
		Short: "Solve a model for every combination of some values",
		Long: `Solve a model for every combination of some values, and give a row for each.

With --out, rows are saved as they finish, and the same command resumes a run that was stopped.
The exit status is 0 if every combination was run, 1 for bad input, and 5 after Ctrl-C or at --max-memory.`,
		Example: `  shadowlp sweep production.shadow --set capacity=110,130 --set discount=0.9..0.99:0.01
  shadowlp sweep production.shadow --cases scenarios.csv --out table.csv`,
		Args: oneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return s.sweep(cmd, args[0], &f) },
	}
	f.registerAll(cmd, "solve the plain truncation of `N` periods instead", sweepOutUsage)
	flags := cmd.Flags()
	flags.Lookup("set").Usage = "the values of the discount, a parameter or a start: `NAME=1,2,5` or NAME=0..1:0.1"
	flags.Lookup("time-limit").Usage = "stop each solve after this `TIME` (30s, 5m), with the bounds so far"
	flags.Lookup("trace").Usage = "print a line on standard error as each row finishes; `WHAT` can only be stages"
	f.periods, flags.Lookup("periods").DefValue = 1, "1" // a row shows no more
	flags.StringVar(&f.cases, "cases", "", "take named scenarios from the rows of `FILE`")
	flags.StringVar(&f.shard, "shard", "", "solve only every Nth row from the Kth, for merge: `K/N`")
	flags.BoolVar(&f.restart, "restart", false, "discard the rows that an earlier run left for --out")
	return cmd
}

// validateSweep finds the mistakes that only a sweep can have.
func (f *sweepFlags) validateSweep() error {
	switch {
	case len(f.set) == 0 && f.cases == "":
		return diag.Usage("there is nothing to sweep", "add --set NAME=1,2,5 or --cases FILE.csv")
	case f.trace == "pivots":
		return diag.Usage("a sweep traces its rows, not their pivots", "write --trace, or solve one combination")
	}
	return nil
}

func (s *session) sweep(cmd *cobra.Command, path string, f *sweepFlags) error {
	opts, l, err := f.prepare(path, "NAME=1,2,5 or NAME=0..1:0.1")
	request := sweep.Request{Path: path, Load: opts, Solve: f.solving(l), Cases: f.cases, Shard: sweep.Whole(), Timed: l.timed}
	if err == nil && cmd.Flags().Changed("shard") {
		request.Shard, err = sweep.ParseShard(f.shard)
	}
	if err := cmp.Or(f.validateSweep(), err); err != nil {
		return err
	}
	// The time limit is each row's own.
	return s.guarded(cmd.Context(), limits{memory: l.memory}, func(g *guard) error {
		st, err := limit.Await(g.work, func() (*sweep.Study, error) { return sweep.Prepare(request) })
		if err != nil {
			return err
		}
		return s.sweepWithin(g, st, f)
	})
}

// openJournal fails if the sweep, or its journal, would overwrite a file that it reads.
func (f *sweepFlags) openJournal(ctx context.Context, st *sweep.Study) (*sweep.Journal, error) {
	inputs, path, header := append([]string{f.cases}, st.Sources.Paths...), f.out[0]+sweep.JournalSuffix, st.Header
	err := cmp.Or(spare(inputs, "--out", f.out...), spare(inputs, "the journal of --out", path))
	if err == nil {
		header.Fingerprint, err = limit.Await(ctx, func() (sweep.Fingerprint, error) { return st.Sources.Fingerprint(st.Design, f.bearing(st)) })
	}
	if err != nil {
		return nil, err
	}
	return sweep.OpenJournal(path, header, f.restart)
}

// bearing lists the flags that may change a row: all but those that are known not to. Files, and the
// values that are swept, are in a fingerprint by their contents.
func (f *sweepFlags) bearing(st *sweep.Study) (flags []string) {
	idle := []string{"set", "cases", "shard", "threads", "max-memory", "trace", "progress", "restart", "json", "out"}
	f.flags.VisitAll(func(flag *pflag.Flag) {
		switch value := flag.Value.String(); {
		case value == flag.DefValue || slices.Contains(idle, flag.Name):
		case flag.Name == "time" || flag.Name == "state":
			flags = append(flags, "--"+flag.Name)
		case flag.Name == "data":
			for _, a := range st.Load.Data {
				flags = append(flags, "--data="+a.Name)
			}
		default:
			flags = append(flags, "--"+flag.Name+"="+value)
		}
	})
	return flags
}

func (s *session) sweepWithin(g *guard, st *sweep.Study, f *sweepFlags) (err error) {
	s.warn(st.Warnings)
	var journal *sweep.Journal
	if len(f.out) > 0 {
		if journal, err = f.openJournal(g.work, st); err != nil {
			return err
		}
	}
	rows, err := s.runStudy(g.work, st, journal, f)
	table := st.Header.Sweep(rows)
	switch common := st.CommonFailure(rows); {
	case err != nil:
		return errors.Join(err, journal.Close())
	case common != nil:
		return errors.Join(common, journal.Discard())
	case len(rows) < st.Rows():
		s.exit = exitStopped
		defer s.sayStopped(context.Cause(g.work), f.out)
		return errors.Join(journal.Close(), s.showSweep(g, table, f.json, len(f.out) > 0))
	}
	// The rows are shown, and their journal is kept, if the table cannot be saved.
	if err = s.saveAll(g.work, table, f.out); err != nil || f.shard != "" {
		return errors.Join(err, journal.Close(), s.showSweep(g, table, f.json, len(f.out) > 0))
	}
	return errors.Join(journal.Discard(), s.showSweep(g, table, f.json, len(f.out) > 0))
}

// runStudy solves the rows that the journal lacks, and shows how far it has come.
func (s *session) runStudy(ctx context.Context, st *sweep.Study, journal *sweep.Journal, f *sweepFlags) ([]report.SweepRow, error) {
	done := len(journal.Rows())
	if done > 0 {
		fmt.Fprintf(s.stderr, "Resuming with %d of %s done.\n", done, diag.Count(st.Rows(), "row"))
	}
	tell := func(report.SweepRow) {}
	switch {
	case f.trace != "":
		tell = func(row report.SweepRow) { fmt.Fprintln(s.stderr, row.Line()) }
	case f.progress || isTerminal(s.stderr):
		bar := &bar{resumed: done, total: st.Rows()}
		stop := startMeter(s.stderr, f.progress, bar.line)
		defer stop()
		tell = func(report.SweepRow) { bar.advance() }
	}
	return st.Run(ctx, journal, tell)
}

func (s *session) sayStopped(cause error, outputs []string) {
	stopped := "Interrupted"
	if !errors.Is(cause, errInterrupted) {
		fmt.Fprintf(s.stderr, "Stopped: %s, or lower --threads, as the rows share it.\n", reason.Command.Interruption(cause))
		stopped = "Rows are missing"
	}
	if len(outputs) == 0 {
		fmt.Fprintf(s.stderr, "%s. With --out, a sweep can be resumed.\n", stopped)
		return
	}
	fmt.Fprintf(s.stderr, "%s, so %s is not written yet. The same command resumes the sweep.\n", stopped, outputs[0])
}
