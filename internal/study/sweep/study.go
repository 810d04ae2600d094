package sweep

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/load"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
)

// A Request is the sweep that is asked for.
type Request struct {
	Path  string
	Load  load.Options // each value of its Set is a list or a range
	Solve stages.Options
	Cases string // the file of scenarios, or ""
	Shard Shard

	// Timed puts the time limit of one row on a context.
	Timed func(context.Context) (context.Context, context.CancelFunc)
}

// A Study is a request whose files have been read.
type Study struct {
	Request
	Design   *Design
	Sources  *Sources
	Header   Header // without its fingerprint
	Warnings []string

	failure atomic.Pointer[error] // of some solve, with more detail than its row has
}

// Prepare reads all that a sweep needs, and finds the mistakes that its rows have in common.
func Prepare(request Request) (*Study, error) {
	st := &Study{Request: request, Header: Header{Title: filepath.Base(request.Path), Shard: request.Shard}}
	outline, err := load.OutlineOf(st.Path, st.Load)
	if err != nil {
		return nil, err
	}
	if st.Sources, err = Watch(st.Path, outline.Files); err != nil {
		return nil, err
	}
	if err := st.lay(outline.Settable); err != nil {
		return nil, err
	}
	return st, st.Design.Check(func(c Combination) error {
		m, err := st.load(c, st.Load.Threads)
		if err == nil {
			st.Header.Sense, st.Header.Conditions = m.Goal().String(), st.conditions(m)
		}
		return err
	})
}

func (st *Study) conditions(m *problem.Model) report.SweepConditions {
	common := st.Load
	common.Set = nil
	return report.SweepConditions{
		Average: common.Average, Flags: common.Flags(), Rules: common.With, Horizon: common.Horizon, Kind: m.Kind(), Forecast: m.HasUnknownFuture() && common.Horizon == 0,
	}
}

// lay makes the design from the scenarios and the lists of values.
func (st *Study) lay(settable []string) (err error) {
	axes := make([]Axis, len(st.Load.Set))
	for k, list := range st.Load.Set {
		if axes[k], err = ParseAxis(list.Name, list.Value); err != nil {
			return err
		}
	}
	var scenarios Scenarios
	if st.Cases != "" {
		if scenarios, err = ReadScenarios(st.Cases, settable); err != nil {
			return err
		}
	}
	if st.Design, err = NewDesign(scenarios, axes); err != nil {
		return err
	}
	st.Header.Names, st.Header.Combinations, st.Warnings = st.Design.Names(), st.Design.Len(), scenarios.Warnings
	for _, name := range st.Design.Names() {
		if !load.IsModel(st.Path) && !slices.Contains(settable, name) {
			return diag.Usage(fmt.Sprintf("%s is not a model, so it has no %s to set", st.Path, name), "sweep its discount or its start")
		}
	}
	return nil
}

// Rows is the number that this run is to give.
func (st *Study) Rows() int { return st.Shard.Len(st.Design.Len()) }

// load reads one combination. Where the file is no model, its discount and its start are options.
func (st *Study) load(c Combination, threads int) (*problem.Model, error) {
	opts := st.Load
	opts.Set, opts.Threads = nil, threads
	for _, s := range c.Settings {
		switch value := s.Value.Shown; {
		case load.IsModel(st.Path):
			opts.Set = append(opts.Set, load.Assignment{Name: s.Name, Value: s.Value.Source})
		case s.Name == "start" && value.IsText:
			opts.Start = value.Text
		case s.Name == "start":
			opts.Start = strconv.FormatFloat(value.Number, 'f', -1, 64)
		case value.IsText:
			return nil, diag.Usage(fmt.Sprintf("the discount %s is not a number", s.Value.Source), "give a factor such as 0.95")
		default:
			opts.Discount = &value.Number
		}
	}
	return load.File(st.Path, opts)
}

// Run solves the rows that a journal lacks, until the last or the end of ctx, and tells of each.
func (st *Study) Run(ctx context.Context, journal *Journal, tell func(report.SweepRow)) ([]report.SweepRow, error) {
	job := Job{Design: st.Design, Shard: st.Shard, Done: journal.Rows(), Threads: st.Load.Threads, Solve: st.solve}
	job.Keep = func(row report.SweepRow) error {
		if err := st.Sources.Unchanged(); err != nil {
			return err
		}
		defer tell(row)
		return journal.Add(row)
	}
	return job.Run(ctx)
}

// solve reads a combination to the end even past its time limit, lest readers pile up in the background.
func (st *Study) solve(ctx context.Context, c Combination, threads int) (*result.Result, error) {
	timed, cancel := st.Timed(ctx)
	defer cancel()
	m, err := limit.Await(ctx, func() (*problem.Model, error) { return st.load(c, threads) })
	if err != nil {
		return nil, err
	}
	opts := st.Solve
	opts.Threads, opts.Terse = threads, true
	solved, err := solve.Model(timed, m, opts)
	if err != nil {
		st.failure.Store(&err)
	}
	return solved, err
}

// CommonFailure is the mistake, if there is one, that only solving shows and that every row of the
// whole sweep has.
func (st *Study) CommonFailure(rows []report.SweepRow) error {
	differs := func(row report.SweepRow) bool {
		return row.Status != report.StatusError || row.Reason != rows[0].Reason
	}
	if failure := st.failure.Load(); failure != nil && len(rows) == st.Design.Len() && !slices.ContainsFunc(rows, differs) {
		return *failure
	}
	return nil
}
