package sweep

import (
	"context"
	"slices"
	"sync"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/parallel"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report"
)

// A Job is the rows of a shard, and the way to solve them.
type Job struct {
	Design  *Design
	Shard   Shard
	Done    []report.SweepRow // by an earlier run
	Threads int

	// Solve is called from many threads at once, and is told how many it may use itself.
	Solve func(ctx context.Context, c Combination, threads int) (*result.Result, error)
	// Keep is given each new row, one at a time. Its error ends the job without that row.
	Keep func(report.SweepRow) error
}

// Run solves the rows that are not done, and returns all in order. If ctx ends first, it returns
// those that finished: a solve that was cut short is no row.
func (j *Job) Run(ctx context.Context) ([]report.SweepRow, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var mu sync.Mutex
	var failure error
	rows, left := slices.Clone(j.Done), j.left()
	threadsEach := max(1, j.Threads/max(1, len(left)))
	parallel.For(j.Threads, len(left), 1, func(_, k, _ int) {
		if ctx.Err() != nil {
			return
		}
		row := j.row(ctx, left[k], threadsEach)
		mu.Lock()
		defer mu.Unlock()
		if ctx.Err() != nil {
			return
		}
		failure = j.Keep(row)
		if failure != nil {
			cancel()
			return
		}
		rows = append(rows, row)
	})
	slices.SortFunc(rows, byNumber)
	return rows, failure
}

func (j *Job) left() []int {
	all := lo.Times(j.Shard.Len(j.Design.Len()), func(k int) int { return j.Shard.K + k*j.Shard.N })
	return lo.Without(all, lo.Map(j.Done, func(row report.SweepRow, _ int) int { return row.Number })...)
}

func (j *Job) row(ctx context.Context, number, threads int) report.SweepRow {
	c := j.Design.At(number)
	var row report.SweepRow
	if solved, err := j.Solve(ctx, c, threads); err != nil {
		row = report.FailedRow(err)
	} else {
		row = report.Result{Result: solved}.SweepRow()
	}
	row.Number, row.Scenario = number, c.Scenario
	for _, s := range c.Settings {
		row.Set = append(row.Set, result.Field{Name: s.Name, Value: s.Value.Shown})
	}
	return row
}
