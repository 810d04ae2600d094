package check

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// Prices proves a lower bound by weak duality. With prices y and reduced costs d = c - Aᵀy, any plan x costs
// y·Ax + d·x. Each price is taken at the worse limit of its row, and each d at that of its variable.
// The proof's prices have their reduced costs.
func (c *LP) Prices(prices *problem.Prices) (*Proof, error) { return c.dual(prices, c.Sense.Sign()) }

// Conflict checks Farkas's proof that there is no plan: prices that bound a cost of 0 from below by
// more than that. Without a cycle, they are undiscounted weights on the rows of a truncation.
func (c *LP) Conflict(prices *problem.Prices) (*Proof, error) {
	if rows := prices.Rows; rows.Cycle == 0 {
		if rows.Head < 1 || c.Truncation > 0 && rows.Head > c.Truncation || len(c.lemmas) > 0 {
			return nil, errors.New("the conflict lies outside the horizon")
		}
		c = NewLP(Undiscounted(c.LP), rows.Head).judgingAs(c)
	}
	proof, err := c.dual(prices, 0)
	if found, ok := errors.AsType[*crossing](err); ok {
		return &Proof{Evidence: Evidence{Prices: prices, Lemmas: c.lemmas}, Conflict: found.Conflict}, nil
	} else if err != nil {
		return nil, err
	}
	if least, _ := Bounds(proof, nil); !(least > 0) {
		return nil, errors.New("the rows that it names do not conflict")
	}
	variables, constraints := c.Members()
	proof.Conflict = result.Conflict{Rows: support(constraints, prices.LongRun, prices.Monotone, prices.Edge, prices.Rows), Bounds: support(variables, proof.Prices.Reduced)}
	return proof, nil
}

// support names the things that are not 0 throughout some schedules, in the order in which they first are not.
func support(members []problem.Member, schedules ...*problem.Schedule) (found []string) {
	seen := make([]bool, len(members))
	for _, s := range slices.DeleteFunc(schedules, func(s *problem.Schedule) bool { return s == nil }) {
		for at, value := range s.Values {
			k, inCycle := at%s.Width, at-s.Head*s.Width
			if !seen[k] && !members[k].IsHidden && (value != 0 || inCycle >= 0 && inCycle < len(s.Curves) && len(s.Curves[inCycle]) > 0) {
				seen[k], found = true, append(found, members[k].Name)
			}
		}
	}
	return found
}

// Undiscounted is the program for which the weights of a truncation's conflict are prices.
func Undiscounted(lp *problem.LP) *problem.LP {
	plain := *lp
	plain.Discount = 1
	return &plain
}

func (c *LP) judgingAs(other *LP) *LP {
	c.Tolerance, c.Longest = other.Tolerance, other.Longest
	return c
}

// A crossing is a variable or a row whose lower bound is above its upper, which is a conflict by itself.
type crossing struct{ result.Conflict }

func (*crossing) Error() string { return "a lower bound is above its upper" }

func crossedRow(row *problem.Constraint) error {
	return &crossing{result.Conflict{Rows: []string{row.Name}}}
}

func crossedBounds(v *problem.Variable) error {
	return &crossing{result.Conflict{Bounds: []string{v.Name}}}
}

func (c *LP) dual(prices *problem.Prices, sign float64) (*Proof, error) {
	rows := prices.Rows
	if c.Truncation > 0 && (rows.Head != c.Truncation || rows.Cycle > 0 || prices.LongRun != nil) {
		return nil, fmt.Errorf("the prices are not those of %d periods", c.Truncation)
	}
	extended, err := c.Extend(prices)
	if err != nil {
		return nil, err
	}
	reduced := problem.NewSchedule(len(c.Variables), rows.Head, rows.Cycle)
	isEndless := false
	proof, err := extended.scan(extended.Rows, func(w *scan) error {
		d := &dual{scan: w, sign: sign, reduced: reduced, shared: map[column]band{}}
		if err := w.each(d.countRows, d.countRowPhases); err != nil {
			return err
		}
		w.proof.misses = append(w.proof.misses, extended.misses...)
		if err := w.each(d.countColumns, d.countColumnPhases); err != nil || w.isFlat {
			return err
		}
		isEndless = d.isEndless
		return d.checkRemainders()
	})
	switch {
	case err != nil:
		return nil, err
	case isEndless && sign != 0:
		return nil, errDiverges
	case isEndless:
		proof.bound, proof.margin, proof.misses, proof.drifts = inf, 0, nil, nil
	}
	proof.Prices = new(*prices)
	proof.Prices.Reduced = reduced
	if err := c.chargeLemmas(proof); err != nil {
		return nil, err
	}
	return proof, nil
}

type dual struct {
	*scan
	sign      float64 // of the objective, or 0 to leave it out
	reduced   *problem.Schedule
	shared    map[column]band // what curves add to a fixed period's reduced cost, in present value
	isEndless bool            // some part of the bound sums to +Inf
}

type column struct{ variable, period int }

// counts reports whether the objective, or a constraint, has a sum at t.
func (d *dual) counts(row, t int) bool {
	return t >= 1 && (d.Truncation == 0 || t <= d.Truncation) && (t == 1 || row == objective || !d.Constraints[row].Once)
}

// active is the bound that a price, or a reduced cost, of some sign is taken at.
func active(lower, upper series.Series, t int, price float64) float64 {
	if price > 0 {
		return lower.At(t)
	}
	return upper.At(t)
}

// crosses reports, in a conflict, whether a lower bound is above its upper by more than rounding.
func (d *dual) crosses(lowerData, upperData series.Series, t int) bool {
	if d.sign != 0 {
		return false
	}
	lower, upper := lowerData.At(t), upperData.At(t)
	return lower-upper > d.Tolerance*min(math.Abs(lower)+math.Abs(upper), math.MaxFloat64)
}

func (d *dual) countRows(t int) error {
	var bound sum
	bound.add(d.sign, d.Objective.Constant.At(t), d.Objective.Constant.At(t))
	for c, price := range d.values[t] {
		row := &d.Constraints[c]
		if !d.counts(c, t) || price == 0 && d.sign != 0 {
			continue
		}
		if d.Truncation > 0 && t+d.reach+d.lastFixed > d.Truncation && problem.Reach(row.Terms, t) > d.Truncation {
			if price != 0 {
				return fmt.Errorf("%s has a price, and lies beyond the horizon", d.place(row.Name, t))
			}
			continue
		}
		switch limit := active(row.Lower, row.Upper, t, price); {
		case d.crosses(row.Lower, row.Upper, t):
			return crossedRow(row)
		case price == 0:
		case math.Abs(limit) < inf:
			bound.add(limit, price, d.sizes[t][c])
			bound.note(max(0, row.Addends.At(t)-math.Abs(limit)) * price)
		default:
			return fmt.Errorf("the price of %s has the wrong sign", d.place(row.Name, t))
		}
	}
	d.count(bound.total, bound.size, t)
	return nil
}

// reducedAt is the reduced cost of variable v in period s, in current value.
func (d *dual) reducedAt(v, s int) (reduced sum) {
	add := func(u use, t int, factor twofold.Number) {
		price, size := d.sign, d.sign
		if u.row != objective {
			price, size = -d.values[t][u.row], d.sizes[t][u.row]
		}
		switch {
		case size == 0:
		case t == s && factor == twofold.Of(1):
			reduced.add(u.Coef.At(t), price, size)
		default:
			coef := factor.Scaled(u.Coef.At(t))
			reduced.total = reduced.total.Plus(coef.Scaled(price))
			reduced.note(coef.Float() * size)
		}
	}
	for _, u := range d.usesAt(v, 0) {
		if t := s - u.Offset; d.counts(u.row, t) {
			add(u, t, u.factor)
		}
	}
	for _, u := range d.usesAt(v, s) {
		for t := 1; d.counts(u.row, t) && (t <= d.end || d.isFlat && t <= d.end+d.cycle); t++ {
			if u.Coef.At(t) != 0 {
				add(u, t, d.fixedFactor(t, s))
			}
		}
	}
	return reduced
}

// fixedFactor brings the current value of t, with that of its repeats if it is a phase, to that of s.
func (d *dual) fixedFactor(t, s int) twofold.Number {
	factor := d.weights[max(t-s, s-t)]
	if t < s {
		factor = twofold.Of(1).Over(factor)
	}
	if t > d.end {
		factor = factor.Over(d.weights[d.cycle].Scaled(-1).Add(1))
	}
	return factor
}

// shown is the share of its terms from which a reduced cost is reported as more than rounding.
const shown = 1e-11

func (d *dual) countColumns(s int) error {
	var bound sum
	for v := range d.Variables {
		variable := &d.Variables[v]
		if s > 1 && variable.Once {
			continue
		}
		reduced, allowance := d.reducedAt(v, s), d.allowance(s)
		candidates := [2]twofold.Number{reduced.total, reduced.total}
		if s <= d.lastFixed {
			if shared, ok := d.shared[column{v, s}]; ok {
				grown := 1 / d.weights[s-1].Float()
				candidates = [2]twofold.Number{reduced.total.Add(grown * shared.low.At(0)), reduced.total.Add(grown * shared.high.At(0))}
				reduced.note(grown * shared.size.At(0))
				allowance = d.allowance(d.end)
			}
		}
		if d.crosses(variable.Lower, variable.Upper, s) {
			return crossedBounds(variable)
		}
		worst, limit := d.worseCorner(v, s, candidates, allowance*reduced.size+twofold.Underflow)
		value := worst.Float()
		if s <= d.reduced.Head+d.reduced.Cycle && math.Abs(value) > shown*reduced.size {
			d.reduced.Period(s)[v] = value
		}
		m := miss{amount: (allowance - d.Tolerance) * reduced.size, exactLoss: inf}
		switch {
		case value == 0 || limit == 0:
		case math.Abs(value) <= allowance*reduced.size+twofold.Underflow:
			m.amount += math.Abs(value)
			if !d.isLate(s) {
				m.exactLoss = max(0, -value*limit)
			}
			if reduced.drowns(math.Abs(value)) {
				m.leastPrice = d.largestQuantity(v, s)
			}
		case math.Abs(limit) < inf:
			bound.total = bound.total.Plus(worst.Scaled(limit))
			bound.note(value * limit)
		default:
			return fmt.Errorf("the reduced cost of %s has the wrong sign", d.place(variable.Name, s))
		}
		if m.amount > 0 {
			d.excuse(m, v, s)
		}
	}
	d.count(bound.total, bound.size, s)
	return nil
}

// worseCorner picks the end of a reduced cost's range, and its variable's bound, with the lower product.
// An end within the allowance counts as 0.
func (d *dual) worseCorner(v, s int, ends [2]twofold.Number, allowance float64) (worst twofold.Number, limit float64) {
	variable, least := &d.Variables[v], inf
	for k, end := range ends {
		if k > 0 && end == ends[0] {
			break
		}
		value := end.Float()
		bound := active(variable.Lower, variable.Upper, s, value)
		if math.IsInf(bound, 0) && d.ranges != nil && !variable.Once {
			bound = d.ranges.active(v, s, value)
		}
		product := value * bound
		if math.Abs(value) <= allowance {
			product = 0
		}
		if k == 0 || !(product >= least) {
			worst, limit, least = end, bound, product
		}
	}
	return worst, limit
}

// largestQuantity is the most of a variable that one of its priced rows could ask for by itself.
func (d *dual) largestQuantity(v, s int) (most float64) {
	for _, u := range d.uses[v] {
		t := s - u.Offset
		if u.Fixed {
			t = 1
		}
		if u.row == objective || !d.counts(u.row, t) || d.values[t][u.row] == 0 || u.Coef.At(t) == 0 {
			continue
		}
		row := &d.Constraints[u.row]
		most = max(most, math.Abs(active(row.Lower, row.Upper, t, d.values[t][u.row])/u.Coef.At(t)))
	}
	return most
}
