// Package limit keeps work within the time and the memory that it is given.
//
// The solvers look at their context, and stop with all that they have. What cannot look, such as a
// reader or the building of one large matrix, runs under [Await], which stops waiting for it.
package limit

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"
)

// Reached is the error of work that a limit has ended. It is no fault of the input.
type Reached struct {
	Cause error // says which limit
}

func (r *Reached) Error() string { return r.Cause.Error() }

func (r *Reached) Unwrap() error { return r.Cause }

// IsReached reports whether an error is, or wraps, a [Reached].
func IsReached(err error) bool {
	_, is := errors.AsType[*Reached](err)
	return is
}

// Check returns a [Reached] if ctx has ended, and otherwise nil.
func Check(ctx context.Context) error {
	if ctx.Err() == nil {
		return nil
	}
	return &Reached{context.Cause(ctx)}
}

// Grace is how long work has to end by itself. A run that uses it up twice, in solving and in writing,
// still ends within a second.
const Grace = 300 * time.Millisecond

// Await returns what work returns, unless work outlasts ctx by more than a moment. It then returns a
// [Reached] and leaves work to end in the background, so the caller must not touch what work changes.
func Await[T any](ctx context.Context, work func() (T, error)) (T, error) {
	return AwaitFor(ctx, Grace, work)
}

// AwaitFor is [Await] with another grace.
func AwaitFor[T any](ctx context.Context, grace time.Duration, work func() (T, error)) (T, error) {
	if ctx.Done() == nil {
		return work()
	}
	var value T
	var err error
	var crash string
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() {
			if cause := recover(); cause != nil {
				crash = fmt.Sprintf("%v\n\n%s", cause, debug.Stack())
			}
		}()
		value, err = work()
	}()
	select {
	case <-done:
	case <-ctx.Done():
		select {
		case <-done:
		case <-time.After(grace):
			var none T
			return none, Check(ctx)
		}
	}
	if crash != "" {
		panic(crash) // on the caller's goroutine, which can recover
	}
	return value, err
}

// Do is [Await] for work without a value.
func Do(ctx context.Context, work func() error) error {
	_, err := Await(ctx, func() (struct{}, error) { return struct{}{}, work() })
	return err
}

// Linger is a context that ends some time after its parent does.
func Linger(parent context.Context, delay time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(context.WithoutCancel(parent))
	stop := context.AfterFunc(parent, func() { time.AfterFunc(delay, func() { cancel(context.Cause(parent)) }) })
	return ctx, func() { stop(); cancel(nil) }
}
