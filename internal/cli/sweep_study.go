package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/study/sweep"
)

// A study is the sweep that a command line asks for.
type study struct {
	cmd     *cobra.Command
	flags   *sweepFlags
	limits  limits // of each row
	path    string
	isModel bool // and not a table or an LP file, whose discount and start are flags

	design   *sweep.Design
	sources  *sweep.Sources
	header   sweep.Header
	warnings []string

	failure atomic.Pointer[error] // of some solve, with more detail than its row has
}

// study reads all that a sweep needs, and finds the mistakes that its rows have in common.
func (f *sweepFlags) study(cmd *cobra.Command, path string, l limits) (*study, error) {
	var err error
	st := &study{cmd: cmd, flags: f, limits: l, path: path, isModel: isModelFile(path)}
	st.header = sweep.Header{Title: filepath.Base(path), Shard: sweep.Whole()}
	if cmd.Flags().Changed("shard") {
		if st.header.Shard, err = sweep.ParseShard(f.shard); err != nil {
			return nil, err
		}
	}
	outline, err := st.outline()
	if err != nil {
		return nil, err
	}
	if st.sources, err = sweep.Watch(path, outline.Data); err != nil {
		return nil, err
	}
	if err := st.lay(outline.Settable); err != nil {
		return nil, err
	}
	if err := cmp.Or(st.sweepOwnFlags(outline.Settable), st.spareInputs()); err != nil {
		return nil, err
	}
	if err := st.check(); err != nil || len(f.out) == 0 {
		return st, err
	}
	st.header.Fingerprint, err = st.sources.Fingerprint(st.design, st.bearingFlags())
	return st, err
}

// spareInputs fails if the sweep, or its journal, would overwrite a file that it reads.
func (st *study) spareInputs() error {
	if len(st.flags.out) == 0 {
		return nil
	}
	inputs := slices.Concat(st.sources.Paths(), []string{st.flags.cases})
	return cmp.Or(spare(inputs, "--out", st.flags.out...), spare(inputs, "the journal of --out", st.journalPath()))
}

func (st *study) journalPath() string { return st.flags.out[0] + sweep.JournalSuffix }

// fileFlags name files that shape the problem.
var fileFlags = []string{"time", "state"}

// outline adds the files that flags name to those that the model does.
func (st *study) outline() (sweep.Outline, error) {
	data, err := assignments("--data", "NAME=FILE", st.flags.data)
	if err != nil {
		return sweep.Outline{}, err
	}
	var replaced, files []string
	for _, a := range data {
		replaced, files = append(replaced, a.Name), append(files, a.Value)
	}
	st.cmd.Flags().Visit(func(flag *pflag.Flag) {
		switch list, isList := flag.Value.(pflag.SliceValue); {
		case !slices.Contains(fileFlags, flag.Name):
		case isList:
			files = append(files, list.GetSlice()...)
		default:
			files = append(files, flag.Value.String())
		}
	})
	outline := sweep.Outline{Settable: []string{"discount", "start"}}
	if st.isModel {
		outline, err = sweep.OutlineOf(st.path, replaced)
	}
	outline.Data = append(outline.Data, files...)
	return outline, err
}

// lay makes the design from --cases and --set.
func (st *study) lay(settable []string) error {
	lists, err := assignments("--set", "NAME=1,2,5 or NAME=0..1:0.1", st.flags.set)
	if err != nil {
		return err
	}
	axes := make([]sweep.Axis, len(lists))
	for k, list := range lists {
		if axes[k], err = sweep.ParseAxis(list.Name, list.Value); err != nil {
			return err
		}
	}
	var scenarios sweep.Scenarios
	if st.flags.cases != "" {
		if scenarios, err = sweep.ReadScenarios(st.flags.cases, settable); err != nil {
			return err
		}
	}
	if st.design, err = sweep.NewDesign(scenarios, axes); err != nil {
		return err
	}
	st.header.Names, st.header.Combinations, st.warnings = st.design.Names(), st.design.Len(), scenarios.Warnings
	return nil
}

// sweepOwnFlags lets --set stand for --discount and --start where the file is no model.
func (st *study) sweepOwnFlags(settable []string) error {
	if st.isModel {
		return nil
	}
	flags := st.cmd.Flags()
	flags.Lookup("set").Changed = false
	for _, name := range st.design.Names() {
		if !slices.Contains(settable, name) {
			return usageError(fmt.Sprintf("%s is not a model, so it has no %s to set", st.path, name), "sweep its discount or its start")
		}
		flags.Lookup(name).Changed = true
	}
	return nil
}

// rows is the number that this run is to give.
func (st *study) rows() int { return st.header.Shard.Len(st.design.Len()) }

// flagsFor returns the flags that would solve one combination.
func (st *study) flagsFor(c sweep.Combination, threads int) (*solveFlags, error) {
	f := st.flags.solveFlags
	f.set, f.threads, f.trace = nil, threads, ""
	for _, s := range c.Settings {
		switch {
		case st.isModel:
			f.set = append(f.set, s.Name+"="+s.Value.Source)
		case s.Name == "start":
			f.start = s.Value.Shown.Text
			if !s.Value.Shown.IsText {
				f.start = strconv.FormatFloat(s.Value.Shown.Number, 'f', -1, 64)
			}
		case s.Value.Shown.IsText:
			return nil, usageError(fmt.Sprintf("the discount %s is not a number", s.Value.Source), "give a factor such as 0.95")
		default:
			f.discount = s.Value.Shown.Number
		}
	}
	return &f, nil
}

// check reports a mistake that is common to the combinations, and learns the objective's sense.
func (st *study) check() error {
	return st.design.Check(func(c sweep.Combination) error {
		f, err := st.flagsFor(c, st.flags.threads)
		if err != nil {
			return err
		}
		in, err := f.load(st.cmd, st.path)
		switch {
		case err != nil:
		case in.finite != nil:
			st.header.Sense = in.finite.Sense.String()
		case in.Process != nil:
			st.header.Sense = in.Process.Sense.String()
		default:
			st.header.Sense = in.LP.Sense.String()
		}
		return err
	})
}

// solve reads a combination to the end even past its time limit, lest readers pile up in the background.
func (st *study) solve(ctx context.Context, c sweep.Combination, threads int) (*report.Result, error) {
	timed, cancel := st.limits.timed(ctx)
	defer cancel()
	f, err := st.flagsFor(c, threads)
	if err != nil {
		return nil, err
	}
	in, err := limit.Await(ctx, func() (*input, error) { return f.load(st.cmd, st.path) })
	if err != nil {
		return nil, err
	}
	quiet := session{stdout: io.Discard, stderr: io.Discard}
	result, err := quiet.solveInput(timed, in, f, st.limits.memory)
	if err != nil {
		st.failure.Store(&err)
	}
	return result, err
}

// commonFailure is the mistake, if there is one, that only solving shows and that every row of the
// whole sweep has.
func (st *study) commonFailure(rows []report.SweepRow) error {
	differs := func(row report.SweepRow) bool {
		return row.Status != report.StatusError || row.Reason != rows[0].Reason
	}
	if failure := st.failure.Load(); failure != nil && len(rows) == st.design.Len() && !slices.ContainsFunc(rows, differs) {
		return *failure
	}
	return nil
}

func (st *study) openJournal() (*sweep.Journal, error) {
	return sweep.OpenJournal(st.journalPath(), st.header, st.flags.restart)
}

// bearingFlags lists the flags that may change a row: all but those that are known not to. Files,
// and the values that are swept, are in a fingerprint by their contents.
func (st *study) bearingFlags() []string {
	idle := []string{"set", "cases", "shard", "threads", "max-memory", "trace", "restart", "json", "out"}
	var flags []string
	st.cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		switch value := flag.Value.String(); {
		case value == flag.DefValue || slices.Contains(idle, flag.Name):
		case slices.Contains(fileFlags, flag.Name):
			flags = append(flags, "--"+flag.Name)
		case flag.Name == "data":
			data, _ := assignments("--data", "", st.flags.data) // outline has read them
			for _, a := range data {
				flags = append(flags, "--data="+a.Name)
			}
		default:
			flags = append(flags, "--"+flag.Name+"="+value)
		}
	})
	return flags
}
