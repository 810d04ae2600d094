package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"github.com/shadowlp/shadowlp/internal/base/limit"
)

// An answer is the document of a solve or of a comparison.
type answer[T any] interface {
	document
	WriteText(w io.Writer, width int) error
	IsLong() bool
	Abridged(reason string) T
}

// A delivery saves and shows an answer. A short one is written whatever the limits. A long one gives
// way to its abridgement as soon as one is reached.
type delivery[T answer[T]] struct {
	*session
	*guard
	answer T
}

// deliver shows the answer even if it cannot be saved, and one failure does not stop the rest.
func deliver[T answer[T]](s *session, g *guard, a T, outputs []string, asJSON bool, warnings func(T) []string) error {
	d := &delivery[T]{s, g, a}
	var failures []error
	for _, path := range outputs {
		failures = append(failures, d.try(func(ctx context.Context, a T) error { return save(ctx, a, path) }))
	}
	if asJSON {
		shown := d.try(func(ctx context.Context, a T) error { return s.print(ctx, a.WriteJSON) })
		return errors.Join(append(failures, shown)...)
	}
	width, warned := terminalWidth(s.stdout), 0
	shown := d.try(func(ctx context.Context, a T) error {
		s.warn(warnings(a)[warned:]) // an abridgement adds one
		warned = len(warnings(a))
		return s.print(ctx, func(w io.Writer) error { return a.WriteText(w, width) })
	})
	return errors.Join(append(failures, shown)...)
}

func (d *delivery[T]) try(write func(context.Context, T) error) error {
	if !d.answer.IsLong() {
		return write(d.farewell, d.answer)
	}
	if d.work.Err() == nil {
		if err := write(d.work, d.answer); !limit.IsReached(err) || errors.Is(err, errCutShort) {
			return err
		}
	}
	d.answer, d.exit = d.answer.Abridged(context.Cause(d.work).Error()), exitStopped
	return write(d.farewell, d.answer)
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
	if out.isShut.Store(true); limit.IsReached(err) && out.isUsed.Load() {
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
	if g.isUsed.Store(true); g.isShut.Load() {
		return 0, errCutShort
	}
	return g.w.Write(text)
}
