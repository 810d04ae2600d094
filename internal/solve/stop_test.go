package solve_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/study/compare"
)

// A fuse is a context that ends when it has been looked at so many times.
type fuse struct {
	context.Context
	left atomic.Int64
	blow context.CancelFunc
}

func newFuse(t *testing.T, looks int) *fuse {
	f := &fuse{}
	f.Context, f.blow = context.WithCancel(t.Context())
	f.left.Store(int64(looks))
	return f
}

func (f *fuse) look() context.Context {
	if f.left.Add(-1) < 0 {
		f.blow()
	}
	return f.Context
}

func (f *fuse) Err() error            { return f.look().Err() }
func (f *fuse) Done() <-chan struct{} { return f.look().Done() }

// eachStop runs work with ever longer fuses, until one is long enough.
func eachStop(t *testing.T, work func(ctx context.Context, looks int)) {
	for looks := 0; ; looks += 1 + looks/2 {
		ctx := newFuse(t, looks)
		if work(ctx, looks); ctx.Context.Err() == nil {
			return
		}
	}
}

func eachExample(t *testing.T, test func(t *testing.T, load func(compile.Options) *compile.Model)) {
	paths, _ := filepath.Glob("../../examples/*.shadow")
	if len(paths) == 0 {
		t.Fatal("there are no examples")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			test(t, func(opts compile.Options) *compile.Model {
				m, err := compile.File(path, opts)
				if err != nil {
					t.Fatal(err)
				}
				return m
			})
		})
	}
}

func solvedWith(ctx context.Context, t *testing.T, m *compile.Model, opts problem.Options) *report.Result {
	t.Helper()
	opts, _ = opts.Completed()
	result, err := solve.Model(ctx, m, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// encloses reports whether a stopped run's bounds hold all that the whole run's leave open.
func encloses(stopped, whole problem.Outcome) bool {
	slack := 2e-9 * max(1, math.Abs(whole.Value))
	return stopped.Lower <= whole.Lower+slack && stopped.Upper >= whole.Upper-slack &&
		!(stopped.Value < stopped.Lower || stopped.Value > stopped.Upper)
}

type document interface {
	WriteText(w io.Writer, width int) error
	WriteJSON(w io.Writer) error
	WriteCSV(w io.Writer) error
	WriteXLSX(w io.Writer) error
	WriteHTML(w io.Writer) error
}

func writeAll(t *testing.T, doc document) {
	t.Helper()
	text := func(w io.Writer) error { return doc.WriteText(w, 80) }
	for _, write := range []func(io.Writer) error{text, doc.WriteJSON, doc.WriteCSV, doc.WriteXLSX, doc.WriteHTML} {
		if err := write(io.Discard); err != nil {
			t.Error(err)
		}
	}
}

func TestAStopAtAnyPointLeavesTrueBounds(t *testing.T) {
	eachExample(t, func(t *testing.T, load func(compile.Options) *compile.Model) {
		whole := solvedWith(t.Context(), t, load(compile.Options{}), problem.Options{}).Outcome()
		for _, opts := range []problem.Options{{}, {Paper: true, MaxHorizon: 15}} {
			eachStop(t, func(ctx context.Context, looks int) {
				result := solvedWith(ctx, t, load(compile.Options{}), opts)
				got := result.Outcome()
				if !encloses(got, whole) || got.Status == problem.Stopped && got.Reason == "" || looks == 0 && got.Reason != "context canceled" {
					t.Errorf("after %d looks: got %+v, beside %+v", looks, got, whole)
				}
				if err := result.WriteText(io.Discard, 80); err != nil {
					t.Error(err)
				}
			})
		}
	})
}

func TestAStoppedComparisonClaimsNothingFalse(t *testing.T) {
	eachExample(t, func(t *testing.T, load func(compile.Options) *compile.Model) {
		opts, _ := problem.Options{Horizon: 3}.Completed()
		compared := func(ctx context.Context) *report.Comparison {
			c, err := compare.Models(ctx, load(compile.Options{}), load(compile.Options{Horizon: 3}), opts)
			if err != nil {
				t.Fatal(err)
			}
			return c
		}
		whole := compared(t.Context())
		eachStop(t, func(ctx context.Context, looks int) {
			got := compared(ctx)
			isWhole := got.Cost == whole.Cost && (got.FirstDifference == nil) == (whole.FirstDifference == nil)
			if got.Cost != whole.Cost && !math.IsNaN(float64(got.Cost)) || !isWhole && got.Status != "stopped" {
				t.Errorf("after %d looks: got %+v, beside %+v", looks, got, whole)
			}
			if err := got.WriteText(io.Discard, 80); err != nil {
				t.Error(err)
			}
		})
	})
}

func source(t *testing.T, text string) *compile.Model {
	t.Helper()
	m, err := compile.Source("test.shadow", []byte(text), compile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestASolveThatHangsLeavesItsLastStage(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := source(t, "discount 0.9; state s in 0..1, start 0; action a in 0..1; next s := a; minimize total{t}: a + 2 + sin(t);")
		whole := solvedWith(t.Context(), t, m, problem.Options{}).Outcome()
		var stages atomic.Int64
		period := m.Process.Period
		m.Process.Period = func(n int) (*problem.Period, error) {
			if stages.Load() > 0 {
				time.Sleep(time.Hour)
			}
			return period(n)
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		began := time.Now()
		result := solvedWith(ctx, t, m, problem.Options{OnStage: func(problem.Stage) { stages.Add(1) }})
		if got := result.Outcome(); got.Status != problem.Stopped || !(got.Gap() < 1) || !encloses(got, whole) || time.Since(began) > time.Minute+time.Second {
			t.Errorf("got %+v after %v, beside %+v", got, time.Since(began), whole)
		}
		writeAll(t, result)
		writeAll(t, report.ComparisonOf(result, 3))
		time.Sleep(time.Hour)
	})
}

func TestAnAbridgedResultKeepsItsBounds(t *testing.T) {
	const process = "discount 0.5; state s in 1..%d, start 1; action a in 0..1; next s := max(1, s - a); minimize total{t}: s + a;"
	for name, test := range map[string]struct {
		model         string
		periods, kept int
	}{
		"many states":     {fmt.Sprintf(process, 70_000), 12, 2},
		"too many states": {fmt.Sprintf(process, 210_000), 1, 0},
		"many periods":    {"discount 0.5; var x{i in 1..500, t} >= i; minimize total{t}: sum{i in 1..500} x[i,t];", 300, 200},
	} {
		whole := solvedWith(t.Context(), t, source(t, test.model), problem.Options{Periods: test.periods})
		short := whole.Abridged("time is up")
		if !whole.IsLong() || short.IsLong() || len(short.Periods) != test.kept || len(whole.Periods) != test.periods {
			t.Errorf("%s: %d of %d periods are kept", name, len(short.Periods), len(whole.Periods))
		}
		if short.Status != "stopped" || short.Lower != whole.Lower || short.Upper != whole.Upper || !strings.Contains(fmt.Sprint(short.Warnings), "too long") {
			t.Errorf("%s: got %+v with %q", name, short.Outcome(), short.Warnings)
		}
		if test.kept == 0 {
			writeAll(t, short)
			both := report.ComparisonOf(whole, 1)
			both.Rival, both.FirstDifference = whole, new(1)
			writeAll(t, both.Abridged("time is up"))
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	same := func(t *testing.T, load func(compile.Options) *compile.Model) {
		var first []byte
		for _, threads := range []int{1, 2, 7} {
			result := solvedWith(t.Context(), t, load(compile.Options{Threads: threads}), problem.Options{Threads: threads, Periods: 2})
			result.Seconds = 0
			var text bytes.Buffer
			if err := result.WriteCertified(&text); err != nil {
				t.Fatal(err)
			}
			if threads == 1 {
				first = text.Bytes()
			} else if !bytes.Equal(text.Bytes(), first) {
				t.Errorf("%d threads give\n%.500s\nand one gives\n%.500s", threads, &text, first)
			}
		}
	}
	eachExample(t, same)
	same(t, func(opts compile.Options) *compile.Model { // large enough to be built and swept in pieces
		opts.Set = []compile.Assignment{{Name: "room", Value: "2000"}}
		m, err := compile.File("../../bench/models/inventory.shadow", opts)
		if err != nil {
			t.Fatal(err)
		}
		return m
	})
}

func TestOneFutureBoundsNoOther(t *testing.T) {
	// The optimum is 1 + p for some p from 0 to 10. The paper's stages bound it for p = 5.
	const model = `discount 0.5; param price{t} := [1] then unknown 0..10;
		state s in 0..0, start 0; action a in 0..0; next s := a; minimize total{t}: price[t];`
	for _, isPaper := range []bool{false, true} {
		eachStop(t, func(ctx context.Context, looks int) {
			check := func(lower, upper float64) {
				if lower > 1 || upper < 11 {
					t.Errorf("after %d looks the bounds are %v and %v", looks, lower, upper)
				}
			}
			opts := problem.Options{Paper: isPaper, OnStage: func(stage problem.Stage) { check(stage.Lower, stage.Upper) }}
			got := solvedWith(ctx, t, source(t, model), opts).Outcome()
			check(got.Lower, got.Upper)
		})
	}
}

func TestWhatCannotFitIsNotBegun(t *testing.T) {
	for reason, test := range map[string]struct {
		model string
		opts  problem.Options
	}{
		"the policy of 5000 periods would need": {
			"discount 0.5; state s in 1..100, start 1; action a in 0..0; next s := s; minimize total{t}: s;", problem.Options{Horizon: 5000, Periods: 5000},
		},
		"one period needs more": {
			"discount 0.5; state s in 1..5000, start 1; action a in 0..99; next s := s; minimize total{t}: s * a;", problem.Options{},
		},
		"a horizon of 5000 would need": {"discount 0.5; var x{t} >= 1; minimize total{t}: x[t];", problem.Options{Horizon: 5000}},
		"would not fit in memory": {
			"discount 0.9999; var x{t} >= 2 + sin(t); minimize total{t}: (2 + cos(t * t)) * x[t];", problem.Options{},
		},
	} {
		test.opts.MaxMemory = 1 << 20
		if got := solvedWith(t.Context(), t, source(t, test.model), test.opts); got.Status != "stopped" || !strings.Contains(got.Reason, reason) {
			t.Errorf("got %+v, want a stop with %q", got.Outcome(), reason)
		}
	}
}
