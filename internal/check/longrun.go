package check

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// Prices that do not fade prove a row, the limit, which every plan keeps though the model does not state it.
//
// Cut time after each cycle. For prices that repeat undiscounted, let carry(K) be the priced terms by which
// the rows after a cut K read the periods up to it. The priced rows between two cuts K and K' add up to
//
//	carry(K) - carry(K') ≥ price·side + Σ reduced cost·x ≥ rate,
//
// with each variable of that cycle at its worse bound.
//
//  1. The monotone prices have a rate of at least 0, so their carry φ never rises.
//  2. The long-run prices are added up together with -φ(K'), and with their terms ρ·x of fixed periods set apart.
//     If their rate is γ and their carry ψ, then φ(K') + ρ·x ≥ γ + ψ(K') - ψ(K).
//  3. ψ is bounded below: less the edge prices on some rows about the cut, it presses only on variables' ranges.
//
// The mean of 2 over the J cycles after a cut K, with 1 and 3, is φ(K) + ρ·x ≥ γ - O(1/J). So the limit is
// φ(K) + ρ·x ≥ γ, at every cut. No plan has to settle, or to be bounded. Without monotone prices φ is 0, and
// the limit is a single row on the fixed periods.

// A block adds up the priced rows of the cycle after a cut.
type block struct {
	*LP
	cut, cycle int
	rate       sum
	// The priced terms. Periods are the model's in fixed, and else count from the cut.
	folded, carried, fixed sums
}

type sums map[column]sum

func (s sums) plus(at column, part sum) {
	total := s[at]
	total.merge(part)
	s[at] = total
}

// sorted makes sums over the columns come out the same each time.
func (s sums) sorted() []column {
	return slices.SortedFunc(maps.Keys(s), func(a, b column) int { return cmp.Or(a.variable-b.variable, a.period-b.period) })
}

func product(coef, price float64) (s sum) {
	s.add(coef, price, price)
	return s
}

// side is the bound at which a price takes a row in the periods t, t+cycle, …, which must all have the same terms.
func (b *block) side(row *problem.Constraint, t int, price float64) (float64, error) {
	if t >= 1 && !row.Once && row.Steady(t, b.cycle) {
		if side := b.worse(row.Lower, row.Upper, t, price); math.Abs(side) < inf {
			return side, nil
		}
	}
	return 0, fmt.Errorf("%s has no long-run average to bear its price", row.Name)
}

// worse is active for all the periods t, t+cycle, …
func (b *block) worse(lower, upper series.Series, t int, price float64) float64 {
	if price > 0 {
		return lower.Enclose(t, b.cycle).Low
	}
	return upper.Enclose(t, b.cycle).High
}

func (c *LP) blockOf(prices *problem.Schedule, cut int) (*block, error) {
	b := &block{LP: c, cut: cut, cycle: prices.Cycle, folded: sums{}, carried: sums{}, fixed: sums{}}
	for k := range b.cycle * len(c.Constraints) {
		row := &c.Constraints[k%len(c.Constraints)]
		t := cut + 1 + k/len(c.Constraints) - row.Lead()
		price := prices.Period(b.phase(t))[k%len(c.Constraints)]
		if price == 0 {
			continue
		}
		side, err := b.side(row, t, price)
		if err != nil {
			return nil, err
		}
		b.rate.add(side, price, price)
		b.rate.note(max(0, row.Addends.At(t)-math.Abs(side)) * price)
		for _, term := range row.Terms {
			switch coef := term.Coef.At(t); {
			case coef == 0:
			case term.Fixed:
				b.fixed.plus(column{term.Variable, term.Offset}, product(coef, price))
			default:
				b.enter(column{term.Variable, term.Period(t) - cut}, product(coef, price))
			}
		}
	}
	return b, nil
}

// phase is the period from 1 to the cycle that is whole cycles from t.
func (b *block) phase(t int) int { return 1 + ((t-1)%b.cycle+b.cycle)%b.cycle }

// enter adds a term of the cycle's rows. It is carried once for each of its copies that reads across the cut.
func (b *block) enter(at column, part sum) {
	b.folded.plus(column{at.variable, b.phase(at.period)}, part)
	for ; at.period <= 0; at.period += b.cycle {
		b.carried.plus(at, part)
	}
}

// isRounding reports whether only rounding keeps a sum from 0.
func (b *block) isRounding(s sum) bool {
	return math.Abs(s.total.Float()) <= b.Tolerance*s.size+twofold.Underflow
}

// boundVariables completes the rate, and passes on each reduced cost that it takes for 0.
func (b *block) boundVariables(excuse func(column, sum)) error {
	for _, at := range b.folded.sorted() {
		variable, terms := &b.Variables[at.variable], b.folded[at]
		reduced := terms.total.Scaled(-1)
		switch bound := b.worse(variable.Lower, variable.Upper, b.cut+at.period, reduced.Float()); {
		case !(terms.size < inf):
			return errDiverges
		case bound == 0:
		case b.isRounding(terms):
			excuse(at, terms)
		case math.Abs(bound) < inf:
			b.rate.total = b.rate.total.Plus(reduced.Scaled(bound))
			b.rate.note(terms.size * bound)
		default:
			return fmt.Errorf("the long-run reduced cost of %s has the wrong sign", variable.Name)
		}
	}
	return nil
}

// checkMonotone is step 1. A miss here adds up over any number of cycles, so none may hide a term.
func (b *block) checkMonotone() error {
	if len(b.fixed) > 0 {
		return errors.New("a row that reads a fixed period has a monotone price")
	}
	isHidden := false
	err := b.boundVariables(func(_ column, terms sum) { isHidden = isHidden || terms.drowns(math.Abs(terms.total.Float())) })
	if rise := -b.rate.total.Float(); err == nil && (isHidden || !(rise <= 0 || b.isRounding(b.rate) && !b.rate.drowns(rise))) {
		return errors.New("the monotone prices weigh a total that can rise")
	}
	return err
}

// checkDrift is step 3. The edge's periods end with the cycle after the cut.
func (b *block) checkDrift(edge *problem.Schedule, ranges *Ranges, excuse func(column, sum)) error {
	for k, price := range edge.Values {
		if price == 0 {
			continue
		}
		row := &b.Constraints[k%edge.Width]
		t := b.cut + b.cycle + 1 - edge.Head + k/edge.Width - row.Lead()
		if _, err := b.side(row, t, price); err != nil {
			return err
		}
		for _, term := range row.Terms {
			if !term.Fixed {
				b.carried.plus(column{term.Variable, term.Period(t) - b.cut}, product(term.Coef.At(t), -price))
			}
		}
	}
	for _, at := range b.carried.sorted() {
		terms, span := b.carried[at], ranges.At(at.variable, b.cut+at.period)
		switch weight := terms.total.Float(); {
		case weight >= 0 && span.Lower > -inf || weight <= 0 && span.Upper < inf:
		case b.isRounding(terms):
			excuse(at, terms)
		default:
			return fmt.Errorf("the long-run prices do not hold a plan in which %s drifts", b.Variables[at.variable].Name)
		}
	}
	return nil
}

// A limitRow is the row that prices which do not fade prove.
type limitRow struct {
	row    problem.Constraint
	misses []miss // for each unit of its price, in periods that count from the cut
}

func (c *LP) limitOf(prices *problem.Prices) (*limitRow, error) {
	head, cycle := prices.Rows.Head, prices.LongRun.Cycle
	monotone := cmp.Or(prices.Monotone, problem.NewSchedule(len(c.Constraints), 0, cycle))
	edge := cmp.Or(prices.Edge, &problem.Schedule{})
	hasPlace := prices.Rows.Cycle > 0 || head > 0 && prices.Monotone == nil // for the limit's price
	if !hasPlace || cycle == 0 || prices.LongRun.Head > 0 || monotone.Cycle != cycle || monotone.Head > 0 || edge.Cycle > 0 {
		return nil, errors.New("the long-run prices do not hold together")
	}
	falling, err := c.blockOf(monotone, head+cycle)
	if err != nil {
		return nil, err
	}
	if err := falling.checkMonotone(); err != nil {
		return nil, err
	}
	// Any cut will do for a mean, and the data are best enclosed at a late one.
	later := 3*prices.Rows.Cycle + c.lastFixed + 5*c.reach + edge.Head + 1
	mean, err := c.blockOf(prices.LongRun, head+(later/cycle+1)*cycle)
	if err != nil {
		return nil, err
	}
	for _, at := range falling.carried.sorted() {
		part := falling.carried[at]
		part.total = part.total.Scaled(-1)
		mean.enter(column{at.variable, at.period + cycle}, part)
	}
	l := &limitRow{}
	excuse := func(at column, terms sum) {
		m := miss{index: int32(at.variable), t: int32(mean.phase(at.period) - cycle), amount: math.Abs(terms.total.Float()), exactLoss: inf}
		if terms.drowns(m.amount) {
			m.leastPrice = c.quantityInData(at.variable, mean.cut+at.period)
		}
		l.misses = append(l.misses, m)
	}
	if err := cmp.Or(mean.boundVariables(excuse), mean.checkDrift(edge, RangesOf(c.LP, head+1, cycle, true), excuse)); err != nil {
		return nil, err
	}
	for _, at := range mean.folded.sorted() { // the rounding of the coefficients, the limit's own among them
		l.misses = append(l.misses, miss{index: int32(at.variable), t: int32(at.period - cycle), amount: Rounding * mean.folded[at].size, exactLoss: inf})
	}
	least := mean.rate.total.Add(-dataRounding * mean.rate.size).Float()
	if !(math.Abs(least) < inf) {
		return nil, errDiverges
	}
	l.row = problem.Constraint{
		Member: problem.Single("the long-run limit"), Once: prices.Monotone == nil, Lower: series.Const(least), Upper: series.Const(inf),
		Terms: append(falling.carried.terms(false), mean.fixed.terms(true)...),
	}
	if !l.row.Once {
		l.row.Lower = series.Repeating(slices.Repeat([]float64{-inf}, head), append(slices.Repeat([]float64{-inf}, cycle-1), least))
	}
	return l, nil
}

// terms writes each sum as a coefficient, or as two if part of it has cancelled, since a reduced cost is
// judged by the size of its terms.
func (s sums) terms(isFixed bool) (terms []problem.Term) {
	for _, at := range s.sorted() {
		net, size, cancelled := s[at].total.Float(), s[at].size, 0.0
		if size > 2*math.Abs(net) {
			cancelled = size / 2
		}
		for _, coef := range []float64{net + cancelled, -cancelled} {
			if coef != 0 {
				terms = append(terms, problem.Term{Variable: at.variable, Fixed: isFixed, Offset: at.period, Coef: series.Const(coef)})
			}
		}
	}
	return terms
}

// quantityInData is the most of a variable that one of its rows asks for by itself, at the start or in period s.
func (c *LP) quantityInData(v, s int) (most float64) {
	for _, u := range c.uses[v] {
		if u.row == objective || u.Fixed || s <= u.Offset {
			continue
		}
		row, t := &c.Constraints[u.row], s-u.Offset
		for _, side := range []float64{row.Lower.At(1), row.Upper.At(1), row.Lower.At(t), row.Upper.At(t)} {
			if quantity := math.Abs(side / u.Coef.At(t)); quantity < inf {
				most = max(most, quantity)
			}
		}
	}
	return most
}
