package bellman

import (
	"context"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/problem"
)

// A chain is the cycle under one policy: its periods with at most one pair for each state.
type chain struct {
	phases []*tableau
	values [][]float64 // by phase: room for a sweep
	size   int
}

func (c *cycle) chain() *chain {
	ch := &chain{}
	for _, f := range c.phases {
		p := following(f.Period, f.choice)
		ch.phases, ch.values = append(ch.phases, c.tableau(p)), append(ch.values, make([]float64, p.States()))
		ch.size += p.Size()
	}
	return ch
}

// following is a period with only the chosen pairs.
func following(p *problem.Period, choice []int32) *problem.Period {
	own := &problem.Period{
		First: make([]int32, 1, len(choice)+1), Cost: make([]float64, 0, len(choice)), Target: make([]int32, 0, len(choice)),
		Draws: p.Draws, Next: p.Next,
	}
	for _, pair := range choice {
		if pair != DeadEnd {
			own.Cost, own.Target = append(own.Cost, p.Cost[pair]), append(own.Target, p.Target[pair])
		}
		own.First = append(own.First, int32(len(own.Cost)))
	}
	keepUsedRows(own)
	return own
}

// sweep follows the policy for one cycle before the given values. Its result is valid until the next.
func (ch *chain) sweep(values []float64) []float64 {
	for k, t := range slices.Backward(ch.phases) {
		t.load(values)
		values = ch.values[k]
		for s := range values {
			if values[s] = math.Inf(1); t.First[s] < t.First[s+1] {
				values[s] = t.q(t.First[s])
			}
		}
	}
	return values
}

const (
	// roughly is how far a policy that is still changing is evaluated, as a share of the last span.
	roughly = 0.01
	// window is the number of sweeps over which the rate of mixing is measured.
	window = 8
	// manySweeps is the most that are made in place of one linear solve.
	manySweeps = 400
)

// evaluate returns the values of the current policy at the cycle's start, up to a constant, with a
// span of TV-V near the goal. It picks its way from the policy: a walk where nothing is random,
// sweeps where the states mix quickly, and otherwise sparse factors, unless those fill in.
func (c *cycle) evaluate(ctx context.Context, goal float64) ([]float64, error) {
	ch, guess := c.chain(), slices.Clone(c.guess)
	if successors, isCertain := ch.successors(); isCertain {
		return corrected(guess, walk(successors, residuals(ch.sweep(guess), guess), c.share)), nil
	}
	enough, earlier := goal/4, c.high-c.low
	if c.switches > 0 {
		enough = max(enough, roughly*earlier*min(1, 10*float64(c.switches)/float64(len(guess)*len(c.phases))))
	}
	copy(guess, c.phases[0].value)
	for sweeps := 1; ctx.Err() == nil; sweeps++ {
		next := ch.sweep(guess)
		low, high := extremes(next, guess)
		span := high - low
		if sweeps%window == 0 {
			if span >= earlier && span < 1000*goal {
				return guess, nil // only rounding is left
			}
			rate := min(math.Log(span/earlier)/window, math.Log1p(-c.share))
			if left := math.Log(goal/span) / rate; left > manySweeps {
				if correction, ok := c.direct.solve(ctx, ch, residuals(next, guess), left); ok {
					return corrected(guess, correction), nil
				}
			}
			if earlier = span; float64(sweeps)*c.share > 40 {
				return guess, nil // the discount alone has left nothing of the first guess
			}
		}
		if copy(guess, next); span <= enough {
			return guess, nil
		}
	}
	return nil, errInterrupted
}

// residuals is a - b, and 0 in the dead ends.
func residuals(a, b []float64) []float64 {
	result := make([]float64, len(a))
	for s, x := range a {
		if !isDead(x) {
			result[s] = x - b[s]
		}
	}
	return result
}

func corrected(values, correction []float64) []float64 {
	for s := range values {
		values[s] += correction[s]
	}
	return values
}

// successors returns the state that each leads to after one cycle, if nothing on the way is random.
// A dead end leads to itself.
func (ch *chain) successors() ([]int32, bool) {
	successors := make([]int32, ch.phases[0].States())
	for s := range successors {
		at := int32(s)
		for _, t := range ch.phases {
			if t.First[at] == t.First[at+1] {
				break
			}
			if at = certainOutcome(t.Period, t.First[at]); at < 0 {
				return nil, false
			}
		}
		successors[s] = at
	}
	return successors, true
}

// certainOutcome is the one state that a pair can lead to, or -1 if there are several.
func certainOutcome(p *problem.Period, pair int32) int32 {
	at := p.Target[pair]
	for k := range p.Draws {
		outcomes, _ := p.Draws[k].Vector(int(at))
		if len(outcomes) != 1 {
			return -1
		}
		at = outcomes[0]
	}
	return at
}

// walk solves x[s] = right[s] + β·x[successor[s]], with share = 1-β. Every path ends in a loop,
// which is a geometric series.
func walk(successor []int32, right []float64, share float64) []float64 {
	const fresh, onPath, solved = 0, 1, 2
	x, state := make([]float64, len(right)), make([]uint8, len(right))
	var path []int32
	for start := range int32(len(right)) {
		s := start
		for path = path[:0]; state[s] == fresh; s = successor[s] {
			path, state[s] = append(path, s), onPath
		}
		if state[s] == onPath {
			loop, lap := path[slices.Index(path, s):], 0.0
			for _, member := range slices.Backward(loop) {
				lap += right[member] - share*lap
			}
			x[s] = lap / -math.Expm1(float64(len(loop))*math.Log1p(-share))
		}
		for _, member := range slices.Backward(path) {
			later := x[successor[member]]
			x[member], state[member] = later+(right[member]-share*later), solved
		}
	}
	return x
}
