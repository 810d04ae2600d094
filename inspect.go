package shadowlp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/load"
	"github.com/shadowlp/shadowlp/internal/read/saved"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/study"
	"github.com/shadowlp/shadowlp/internal/study/verify"
)

// Describe writes what the command's check prints, in lines of some width: the model's size, how its data go on,
// and what was read for the named parameters and sets.
func Describe(w io.Writer, m *Model, width int, show ...string) error {
	if err := m.check(); err != nil {
		return fmt.Errorf("shadowlp: %w", err)
	}
	m.solving.Lock()
	defer m.solving.Unlock()
	outline, outlineErr := study.Outline(m.compiled, m.source.Horizon)
	exhibits, err := load.Exhibits(m.source.path, m.source.Options, show)
	if err = cmp.Or(outlineErr, err); err != nil {
		return err
	}
	return cmp.Or(outline.WriteText(w, width), report.WriteExhibits(w, width, exhibits))
}

// ErrNotVerified is in the error of a stored result whose claims do not follow.
var ErrNotVerified = errors.New("not verified")

// Verify rechecks a result that was saved as JSON against the model, which must be loaded as it was for that solve.
// It solves nothing, and lists the claims that a certificate cannot show.
func Verify(ctx context.Context, m *Model, path string) (unchecked []string, err error) {
	if err := m.check(); err != nil {
		return nil, fmt.Errorf("shadowlp: %w", err)
	}
	stored, err := saved.Read(path)
	if err != nil {
		return nil, err
	}
	if stored.Kind != m.compiled.Kind() || stored.Certificate.Truncation != m.source.Horizon {
		return nil, fmt.Errorf("%w: %s is the result of another kind of problem, or another horizon", ErrNotVerified, path)
	}
	m.solving.Lock()
	defer m.solving.Unlock()
	verdict, err := verify.Result(ctx, m.compiled, stored)
	if _, isWrong := errors.AsType[verify.Wrong](err); isWrong {
		return nil, fmt.Errorf("%w: %w", ErrNotVerified, err)
	} else if err != nil {
		return nil, err
	}
	return verdict.Unchecked, nil
}

// ExportOptions say which finite program to write.
type ExportOptions struct {
	Horizon int    // the model is cut off, or closed, after so many periods
	Close   string // "lower" or "upper" adds the endless tail, so that the file's optimum is such a bound
	Cycle   int    // of that tail; the data's if 0
	Negate  bool   // write minus the objective, with the opposite sense
}

// Export writes a model's first periods for any solver, as an .mps or .lp file.
func Export(ctx context.Context, m *Model, path string, opts ExportOptions) error {
	switch err := m.check(); {
	case err != nil:
		return fmt.Errorf("shadowlp: %w", err)
	case m.compiled.Kind() == problem.KindFinite:
		return errors.New("shadowlp: the program is finite already")
	case opts.Horizon < 1 || opts.Cycle < 0 || !slices.Contains([]string{"", "lower", "upper"}, opts.Close):
		return errors.New(`shadowlp: an export needs a horizon of 1 or more, and can only be closed as "lower" or "upper"`)
	case m.source.Horizon > 0 && (opts.Horizon > m.source.Horizon || opts.Close != ""):
		return errors.New("shadowlp: the model was loaded for a shorter horizon")
	case !study.IsExportable(path):
		return fmt.Errorf("shadowlp: %s does not end in .mps or .lp", path)
	}
	m.solving.Lock()
	defer m.solving.Unlock()
	_, err := study.Export{Horizon: opts.Horizon, Close: opts.Close, Cycle: opts.Cycle, Negate: opts.Negate, Memory: limit.DefaultMemory()}.Write(ctx, m.compiled.Problem, m.source.path, path)
	return err
}
