package check

import (
	"context"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Scanner lets a sweep go through the periods of one process without storing them. It sees every pair,
// and on the way keeps those that its caller wants. No bound rests on which those are.
type Scanner struct {
	// Sieve makes the sieve of period t, given upper bounds on what each target of its pairs is worth.
	Sieve func(t int, worth []float64) problem.Sieve
	Kept  map[int]*problem.Period // by period, as of its last scan

	deadEnds []float64 // those of the cycle's first period that are proved so far
}

// scan is BackUp for period t, a block of states at a time.
func (c Process) scan(ctx context.Context, t int, next problem.Box) (box problem.Box, err error) {
	stream, err := c.Formulas.Stream(t)
	if err != nil {
		return box, err
	}
	worth := problem.Box{Upper: c.ahead(stream.Draws, next.Upper, 1)}
	if box.Upper = make([]float64, len(next.Upper)); next.Lower != nil {
		box.Lower, worth.Lower = make([]float64, len(next.Upper)), c.ahead(stream.Draws, next.Lower, -1)
	}
	keep := c.Scanner.Sieve(t, worth.Upper)
	kept, err := stream.Scan(ctx, func(first int, block *problem.Period) []int32 {
		end := first + block.States()
		if leastQ(box.Upper[first:end], block, 0, worth.Upper, 1); box.Lower != nil {
			leastQ(box.Lower[first:end], block, 0, worth.Lower, -1)
		}
		return keep(first, block)
	})
	if err != nil {
		return box, err
	}
	if c.Scanner.Kept == nil {
		c.Scanner.Kept = map[int]*problem.Period{}
	}
	c.Scanner.Kept[t] = kept
	return box, nil
}

// scanCycle is repeating for periods that are not stored. A sweep from values that are infinite only in dead ends
// gives such values, so each proves more of them. One that finds any moves a value without limit, and gives no upper bound.
func (c Process) scanCycle(ctx context.Context, horizon int, guess problem.Box) ([]problem.Box, error) {
	if c.Scanner.deadEnds == nil {
		c.Scanner.deadEnds = make([]float64, c.Formulas.States())
	}
	start, err := withDeadEnds(guess, c.Scanner.deadEnds)
	if err != nil {
		return nil, err
	}
	boxes, box := make([]problem.Box, c.Cycle), start
	for k := range slices.Backward(boxes) {
		if box, err = c.scan(ctx, horizon+1+k, box); err != nil {
			return nil, err
		}
		boxes[k] = box
	}
	for s, value := range box.Lower {
		if isDead(value) {
			c.Scanner.deadEnds[s] = inf
		}
	}
	return c.forever(start, boxes), nil
}
