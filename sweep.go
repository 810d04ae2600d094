package shadowlp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/study/sweep"
)

// SweepOptions say which combinations to solve, and how.
type SweepOptions struct {
	Load      LoadOptions // each value of its Set is a list or a range: "1,2,5" or "0..1:0.1"
	Solve     Options
	Cases     string        // a file with a named scenario in each row
	TimeLimit time.Duration // of each solve; none if 0
}

// A Table has a row for each combination of a sweep.
type Table struct {
	Rows []Row
	full *report.Sweep
}

// A Row is the result of one combination.
type Row struct {
	Scenario string
	Set      map[string]string

	Status              Status // "error" if the model refuses the combination
	Reason              string // why it is not optimal
	Lower, Upper, Value float64
	First               map[string]string // the first period's decisions
	Assumptions         []string
}

// Sweep solves a file, which it reads like [Open], for every combination of some values. When ctx ends,
// it returns the rows that have finished, and the cause as its error.
func Sweep(ctx context.Context, path string, opts SweepOptions) (*Table, error) {
	solving, err := opts.Solve.inner()
	if err != nil {
		return nil, fmt.Errorf("shadowlp: %w", err)
	}
	request := sweep.Request{Path: path, Load: opts.Load.inner(), Solve: solving, Cases: opts.Cases, Shard: sweep.Whole(), Timed: context.WithCancel}
	request.Load.Threads, request.Solve.Horizon = solving.Threads, opts.Load.Horizon
	if opts.TimeLimit > 0 {
		request.Timed = func(ctx context.Context) (context.Context, context.CancelFunc) {
			return context.WithTimeout(ctx, opts.TimeLimit)
		}
	}
	st, err := limit.Await(ctx, func() (*sweep.Study, error) { return sweep.Prepare(request) })
	if err != nil {
		return nil, err
	}
	rows, err := st.Run(ctx, nil, func(report.SweepRow) {})
	if err = cmp.Or(err, st.CommonFailure(rows)); err != nil {
		return nil, err
	}
	if len(rows) < st.Rows() {
		err = context.Cause(ctx)
	}
	return &Table{Rows: lo.Map(rows, rowOf), full: st.Header.Sweep(rows)}, err
}

func rowOf(row report.SweepRow, _ int) Row {
	return Row{
		Scenario: row.Scenario, Set: texts(row.Set), Status: Status(row.Status), Reason: row.Reason,
		Lower: float64(row.Lower), Upper: float64(row.Upper), Value: float64(row.Value), First: texts(row.First), Assumptions: row.Assumptions,
	}
}

// Save is like [Result.Save].
func (t *Table) Save(path string) error {
	if t.full == nil {
		return errors.New("shadowlp: the table does not come from Sweep")
	}
	return report.Save(context.Background(), t.full, path)
}
