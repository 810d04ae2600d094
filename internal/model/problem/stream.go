package problem

import (
	"context"

	"github.com/shadowlp/shadowlp/internal/base/limit"
)

// Formulas work out a process's pairs on demand, so that its periods need not be stored.
type Formulas interface {
	// States is the number of states, which all periods share.
	States() int
	// Census counts period 1, and looks for mistakes in so many periods. It takes a moment, whatever their size.
	Census(periods int) (Census, error)
	// Footprint foresees the memory that the pairs of some periods take, if they are all stored.
	Footprint(first, last int) limit.Bytes
	// Stream is period t, with the same states and pairs as [Process.Period] gives.
	Stream(t int) (*Stream, error)
}

// A Census is the size of a process.
type Census struct {
	States      int
	Pairs       int64 // of period 1, or -1 if even one state is too large to go through
	IsEstimated bool  // the pairs were counted in a sample of the states
	IsPartial   bool  // some state of some period was not searched for mistakes
}

// A Stream is a period whose draws are stored, but whose pairs are worked out anew in each pass.
type Stream struct {
	Draws []Draw
	// Scan shows every state to keep, and returns the period that has only the pairs it keeps.
	Scan func(ctx context.Context, keep Sieve) (*Period, error)
}

// A Sieve is given a block: the states from the first on, as a period of their own that is valid only during the
// call. It returns some of the block's pairs, in order. It is called concurrently.
type Sieve func(first int, block *Period) []int32
