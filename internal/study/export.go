package study

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/base/wholefile"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/lpfile"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
)

// An Export says which finite LP to make of an infinite-horizon problem.
type Export struct {
	Horizon int
	Close   string // "lower" or "upper" for a closure, and "" for the truncation
	Cycle   int    // of the closure; 0 for that of the data
	Negate  bool   // minus the objective, with the opposite sense
	Memory  limit.Bytes
}

var lpWriters = map[string]func(io.Writer, *problem.Finite) error{".mps": lpfile.WriteMPS, ".lp": lpfile.WriteLP}

// IsExportable reports whether a name is that of an MPS or LP file.
func IsExportable(path string) bool { return lpWriters[report.Ending(path)] != nil }

// Write saves that LP under such a name. It is called after the file that the problem came from.
func (e Export) Write(ctx context.Context, p problem.Problem, source, path string) (*problem.Finite, error) {
	lp, err := limit.Await(ctx, func() (*problem.Finite, error) { return e.program(ctx, p) })
	if err != nil {
		return nil, cmp.Or(limit.Check(ctx), err)
	}
	lp.Name = strings.TrimSuffix(filepath.Base(source), filepath.Ext(source))
	if e.Negate {
		lp = lp.In(lp.Sense.Opposite())
	}
	return lp, wholefile.WriteContext(ctx, path, func(w io.Writer, _ string) error { return lpWriters[report.Ending(path)](w, lp) })
}

// program makes the LP. Of a decision process, it is the paper's.
func (e Export) program(ctx context.Context, p problem.Problem) (*problem.Finite, error) {
	if process, ok := p.(*problem.Process); ok {
		if e.Close != "" {
			return nil, diag.Usage("--close applies to a linear program, and this is a decision process", "leave it out, to write the paper's LP of the first periods")
		}
		return bellman.Program(ctx, process, e.Horizon)
	}
	if p.Kind() == problem.KindStochastic {
		return nil, diag.Usage("a linear program with chance cannot be exported, as its scenario tree multiplies with each period", "make each random a param, to export one scenario")
	}
	m := closure.Analyze(p.(*problem.LP))
	if err := shadow.CheckSize(m, e.Horizon, e.Memory); err != nil {
		return nil, err
	}
	if e.Close != "" {
		return e.closure(ctx, m)
	}
	program, err := m.Truncation(e.Horizon)
	if err != nil {
		return nil, err
	}
	return program.Finite(), nil
}

func (e Export) closure(ctx context.Context, m *closure.Model) (*problem.Finite, error) {
	cycle := cmp.Or(e.Cycle, m.Cycle)
	switch {
	case cycle%m.Cycle != 0:
		return nil, diag.Usage(fmt.Sprintf("--cycle is %d, but the data have a cycle of %d periods", cycle, m.Cycle), fmt.Sprintf("give a multiple of %d", m.Cycle))
	case e.Horizon < m.ShortestHead:
		return nil, diag.Usage(fmt.Sprintf("the model cannot be closed after %s, as its rows reach further", diag.Count(e.Horizon, "period")),
			fmt.Sprintf("give --horizon %d or more", m.ShortestHead))
	}
	return shadow.Closure(ctx, m, e.Horizon, cycle, e.Close == "upper")
}
