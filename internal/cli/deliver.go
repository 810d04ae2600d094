package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report"
)

// An answer is the document of a solve or of a comparison.
type answer interface {
	report.Document
	WriteText(w io.Writer, width int) error
}

// Findings are a result or a comparison.
type findings[T any] interface {
	IsLong() bool
	Abridged(result.Reason) T
}

// deliver saves and shows some findings, as the document and the warnings that present makes of them.
// One failure does not stop the rest. Short findings are written whatever the limits, and long ones
// give way to their abridgement as soon as one is reached.
func deliver[T findings[T]](s *session, g *guard, found T, f *solveFlags, outputs []string, present func(T) (answer, []string)) error {
	try := func(write func(context.Context) error) error {
		if !found.IsLong() {
			return write(g.farewell)
		}
		if g.work.Err() == nil {
			if err := write(g.work); !limit.IsReached(err) || errors.Is(err, errCutShort) {
				return err
			}
		}
		found, s.exit = found.Abridged(result.Interruption(context.Cause(g.work))), exitStopped
		return write(g.farewell)
	}
	var failures []error
	for _, path := range outputs {
		failures = append(failures, try(func(ctx context.Context) error {
			doc, _ := present(found)
			return s.save(ctx, doc, path)
		}))
	}
	warned := 0
	shown := try(func(ctx context.Context) error {
		doc, warnings := present(found)
		if f.json {
			return s.print(ctx, doc.WriteJSON)
		}
		s.warn(warnings[warned:]) // an abridgement adds one
		warned = len(warnings)
		return s.print(ctx, func(w io.Writer) error { return doc.WriteText(w, terminalWidth(s.stdout)) })
	})
	return errors.Join(append(failures, shown)...)
}

func (s *session) deliverResult(g *guard, r *result.Result, f *solveFlags, outputs []string) error {
	present := func(r *result.Result) (answer, []string) { return report.Result{Result: r}, r.Warnings }
	return errors.Join(f.subscripts.write(r), deliver(s, g, r, f, outputs, present))
}

var errCutShort = errors.New("the output is cut short")

// print writes to standard output until ctx ends. Under a time limit the text is first put together
// in memory, so that the script which set the limit gets all of it or none.
func (s *session) print(ctx context.Context, write func(io.Writer) error) error {
	if _, isTimed := ctx.Deadline(); isTimed {
		var text bytes.Buffer
		if err := limit.Do(ctx, func() error { return write(&text) }); err != nil {
			return err
		}
		write = func(w io.Writer) error { _, err := text.WriteTo(w); return err }
	}
	out := &gate{w: s.stdout}
	err := limit.Do(ctx, func() error { return write(out) })
	out.isShut.Store(true)
	s.hasPrinted = s.hasPrinted || out.isUsed.Load()
	if limit.IsReached(err) && out.isUsed.Load() {
		return &limit.Reached{Cause: fmt.Errorf("%w: %w", errCutShort, err)}
	}
	return err
}

// A gate passes writes on until it is shut.
type gate struct {
	w              io.Writer
	isUsed, isShut atomic.Bool
}

func (g *gate) Write(text []byte) (int, error) {
	g.isUsed.Store(true)
	if g.isShut.Load() {
		return 0, errCutShort
	}
	return g.w.Write(text)
}
