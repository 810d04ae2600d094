// Package activity lets long work say what it is doing, to whoever follows it through a context.
package activity

import (
	"context"
	"sync/atomic"
)

// A Task is a kind of work within a stage.
type Task uint8

// The tasks of a linear program's stage.
const (
	Building Task = iota
	Pivoting
	Stepping // through the interior
	CrossingOver
	Checking
)

// A State is the latest word from the work.
type State struct {
	Horizon int // of the stage under way, or 0 if that has said nothing
	Task    Task
	Count   int // of the pivots or steps so far
}

// A Board holds a state. Any goroutine may read it.
type Board struct{ horizon, task, count atomic.Int64 }

type key struct{}

// Follow returns a context whose work writes on a new board.
func Follow(parent context.Context) (context.Context, *Board) {
	b := new(Board)
	return context.WithValue(parent, key{}, b), b
}

// Of is a context's board. It may be nil, and then ignores what it is told.
func Of(ctx context.Context) *Board {
	b, _ := ctx.Value(key{}).(*Board)
	return b
}

// Begin notes that a stage begins.
func (b *Board) Begin(horizon int) {
	if b != nil {
		b.horizon.Store(int64(horizon))
		b.Tell(Building, 0)
	}
}

// Tell notes how far a task has come.
func (b *Board) Tell(task Task, count int) {
	if b != nil {
		b.task.Store(int64(task))
		b.count.Store(int64(count))
	}
}

// State is what was last noted.
func (b *Board) State() State {
	return State{int(b.horizon.Load()), Task(b.task.Load()), int(b.count.Load())}
}
