package solve_test

import (
	"bytes"
	"context"
	"errors"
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
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/report/reason"
	"github.com/shadowlp/shadowlp/internal/solve"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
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

func eachExample(t *testing.T, test func(t *testing.T, load func(compile.Options) *problem.Model)) {
	paths, _ := filepath.Glob("../../examples/*.shadow")
	if len(paths) == 0 {
		t.Fatal("there are no examples")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			test(t, func(opts compile.Options) *problem.Model {
				m, err := compile.File(path, opts)
				if err != nil {
					t.Fatal(err)
				}
				return m
			})
		})
	}
}

func solvedWith(ctx context.Context, t *testing.T, m *problem.Model, opts stages.Options) *result.Result {
	t.Helper()
	opts, _ = opts.Completed()
	r, err := solve.Model(ctx, m, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// encloses reports whether a stopped run's bounds hold all that the whole run's leave open.
func encloses(stopped, whole result.Outcome) bool {
	slack := 2e-9 * max(1, math.Abs(whole.Value))
	return stopped.Lower <= whole.Lower+slack && stopped.Upper >= whole.Upper-slack &&
		!(stopped.Value < stopped.Lower || stopped.Value > stopped.Upper)
}

type document interface {
	WriteText(w io.Writer, width int) error
	WriteJSON(w io.Writer) error
	WriteCSV(w io.Writer) error
	WriteXLSX(w io.Writer, scratch string) error
	WriteHTML(w io.Writer) error
}

func writeAll(t *testing.T, doc document) {
	t.Helper()
	text := func(w io.Writer) error { return doc.WriteText(w, 80) }
	book := func(w io.Writer) error { return doc.WriteXLSX(w, t.TempDir()) }
	for _, write := range []func(io.Writer) error{text, doc.WriteJSON, doc.WriteCSV, book, doc.WriteHTML} {
		if err := write(io.Discard); err != nil {
			t.Error(err)
		}
	}
}

func TestAStopAtAnyPointLeavesTrueBounds(t *testing.T) {
	eachExample(t, func(t *testing.T, load func(compile.Options) *problem.Model) {
		whole := solvedWith(t.Context(), t, load(compile.Options{}), stages.Options{}).Outcome
		for _, opts := range []stages.Options{{}, {Paper: true, MaxHorizon: 15}} {
			eachStop(t, func(ctx context.Context, looks int) {
				r := solvedWith(ctx, t, load(compile.Options{}), opts)
				got := r.Outcome
				if !encloses(got, whole) || got.Status == result.Stopped && !got.Reason.Exists() || looks == 0 && !errors.Is(got.Reason.Err, context.Canceled) {
					t.Errorf("after %d looks: got %+v, beside %+v", looks, got, whole)
				}
				if err := (report.Result{Result: r}).WriteText(io.Discard, 80); err != nil {
					t.Error(err)
				}
			})
		}
	})
}

func TestAStoppedComparisonClaimsNothingFalse(t *testing.T) {
	eachExample(t, func(t *testing.T, load func(compile.Options) *problem.Model) {
		if m := load(compile.Options{}); m.Kind() == problem.KindStochastic {
			stopUnderChance(t, m)
			return
		}
		opts, _ := stages.Options{Horizon: 3}.Completed()
		compared := func(ctx context.Context) *result.Comparison {
			c, err := compare.Models(ctx, load(compile.Options{}), load(compile.Options{Horizon: 3}), opts)
			if err != nil {
				t.Fatal(err)
			}
			return c
		}
		whole := compared(t.Context())
		eachStop(t, func(ctx context.Context, looks int) {
			got := compared(ctx)
			isWhole := got.Cost == whole.Cost && (got.FirstDifference == 0) == (whole.FirstDifference == 0)
			if got.Cost != whole.Cost && !math.IsNaN(got.Cost) || !isWhole && got.Status() != result.Stopped {
				t.Errorf("after %d looks: got %+v, beside %+v", looks, got, whole)
			}
			if err := (report.Comparison{Comparison: got}).WriteText(io.Discard, 80); err != nil {
				t.Error(err)
			}
		})
	})
}

// stopUnderChance compares a model with its mean data, and with itself.
func stopUnderChance(t *testing.T, m *problem.Model) {
	opts, _ := stages.Options{Tolerance: 0.1, Paths: 10}.Completed()
	whole := solvedWith(t.Context(), t, m, stages.Options{}).Outcome
	eachStop(t, func(ctx context.Context, looks int) {
		onMeans, err := compare.Means(ctx, m, opts)
		same, sameErr := compare.Models(ctx, m, m, opts)
		if err != nil || sameErr != nil {
			t.Fatal(err, sameErr)
		}
		if !encloses(onMeans.Best.Outcome, whole) || math.IsNaN(onMeans.Cost) && onMeans.Status() != result.Stopped || same.Cost > 0 {
			t.Errorf("after %d looks: got %+v and %+v", looks, onMeans, same)
		}
		writeAll(t, report.Comparison{Comparison: onMeans})
		writeAll(t, report.Comparison{Comparison: same})
	})
}

func source(t *testing.T, text string) *problem.Model {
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
		whole := solvedWith(t.Context(), t, m, stages.Options{}).Outcome
		var ended atomic.Int64
		period := m.Problem.(*problem.Process).Compact
		m.Problem.(*problem.Process).Compact = func(n int) (*problem.Period, error) {
			if ended.CompareAndSwap(1, 2) {
				time.Sleep(time.Hour)
			}
			return period(n)
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		began := time.Now()
		r := solvedWith(ctx, t, m, stages.Options{OnStage: func(result.Stage) { ended.Add(1) }})
		if got := r.Outcome; got.Status != result.Stopped || !(got.Gap() < 1) || !encloses(got, whole) || time.Since(began) > time.Minute+time.Second {
			t.Errorf("got %+v after %v, beside %+v", got, time.Since(began), whole)
		}
		writeAll(t, report.Result{Result: r})
		writeAll(t, report.Comparison{Comparison: result.Uncompared(r, 3)})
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
		whole := solvedWith(t.Context(), t, source(t, test.model), stages.Options{Periods: test.periods})
		short := whole.Abridged(result.Interruption(context.DeadlineExceeded))
		if !whole.IsLong() || short.IsLong() || len(short.Periods) != test.kept || len(whole.Periods) != test.periods {
			t.Errorf("%s: %d of %d periods are kept", name, len(short.Periods), len(whole.Periods))
		}
		if short.Status != result.Stopped || short.Lower != whole.Lower || short.Upper != whole.Upper || !strings.Contains(fmt.Sprint(short.Warnings), "too long") {
			t.Errorf("%s: got %+v with %q", name, short.Outcome, short.Warnings)
		}
		if test.kept == 0 {
			writeAll(t, report.Result{Result: short})
			both := result.Uncompared(whole, 1)
			both.Rival, both.FirstDifference = whole, 1
			writeAll(t, report.Comparison{Comparison: both.Abridged(result.Interruption(context.DeadlineExceeded))})
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	same := func(t *testing.T, load func(compile.Options) *problem.Model) {
		var first []byte
		for _, threads := range []int{1, 2, 7} {
			r := solvedWith(t.Context(), t, load(compile.Options{Threads: threads}), stages.Options{Threads: threads, Periods: 2})
			r.Seconds = 0
			var text bytes.Buffer
			if err := (report.Result{Result: r}).WriteCertified(&text); err != nil {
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
	same(t, func(opts compile.Options) *problem.Model { // large enough to be built and swept in pieces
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
			opts := stages.Options{Paper: isPaper, OnStage: func(stage result.Stage) { check(stage.Lower, stage.Upper) }}
			got := solvedWith(ctx, t, source(t, model), opts).Outcome
			check(got.Lower, got.Upper)
		})
	}
}

func TestWhatCannotFitIsNotBegun(t *testing.T) {
	for says, test := range map[string]struct {
		model string
		opts  stages.Options
	}{
		"the policy of 5000 periods would need": {
			"discount 0.5; state s in 1..100, start 1; action a in 0..0; next s := s; minimize total{t}: s;", stages.Options{Horizon: 5000, Periods: 5000},
		},
		"one period needs more": {
			"discount 0.5; state s in 1..5000, start 1; action a in 0..0; random d ~ uniform(1..99); next s := 1 + s * d mod 5000; minimize total{t}: s;", stages.Options{},
		},
		"a horizon of 5000 would need": {"discount 0.5; var x{t} >= 1; minimize total{t}: x[t];", stages.Options{Horizon: 5000}},
		"would not fit in memory": {
			"discount 0.9999; var x{t} >= 2 + sin(t); minimize total{t}: (2 + cos(t * t)) * x[t];", stages.Options{},
		},
	} {
		test.opts.MaxMemory = 1 << 20
		if got := solvedWith(t.Context(), t, source(t, test.model), test.opts); got.Status != result.Stopped || !strings.Contains(reason.Command.Text(got.Reason), says) {
			t.Errorf("got %+v, want a stop with %q", got.Outcome, says)
		}
	}
}
