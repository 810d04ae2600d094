package check

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Mixed is a finite program with whole columns, as the checker judges cuts on it. It has no objective.
type Mixed struct {
	Lower, Upper []float64 // those of whole columns are whole
	Whole        []bool
	Rows         []Row
}

// A Row is Lower ≤ Terms·x ≤ Upper.
type Row struct {
	Terms        problem.Vector
	Lower, Upper float64
	Addends      float64 // as of a constraint
	// misses are the reduced costs that were excused in deriving it: it may be off by Σ misses·|x|.
	misses problem.Vector
}

// AddColumn appends a column. The bounds of a whole one are rounded as by the language's ceil and floor.
func (m *Mixed) AddColumn(lower, upper float64, isWhole bool) {
	if isWhole {
		lower, upper = series.Ceil.Apply(lower), series.Floor.Apply(upper)
	}
	m.Lower, m.Upper, m.Whole = append(m.Lower, lower), append(m.Upper, upper), append(m.Whole, isWhole)
}

const (
	// caseRounding is the share of its terms by which a case's reduced cost may miss. It is more than [Rounding], because a
	// sum that is made of prices leaves directions which cost nothing but for the rounding of all those prices.
	caseRounding = 0x1p-44
	// remote is the bound from which such a miss is carried along, and not charged at once.
	remote = 1e4
	// far is the quantity at which misses are charged in full before they can decide a conflict, or a whole unit.
	// It does not depend on the prices, since those can cancel and so make their terms as large as they like.
	far = 1e9
	// largestWhole is the number from which floating point cannot count.
	largestWhole = 1 << 52
	// deepest bounds the splits on the way to a case.
	deepest = 1 << 20
)

// WholeMargin is how far the bound on a whole sum must pass a whole number to count as the next.
const WholeMargin = 1e-3

// A Judge proves bounds on sums of a program's columns. Rows may be added to the program between its calls.
// It must not be used concurrently.
type Judge struct {
	*Mixed
	columns []reducedCost
	touched []int32

	lower, upper []float64 // of the case at hand
	splits       []Row     // of sums, on the way to it
	terms        *problem.Vector
	levels       []problem.Vector // the slopes of each priced case on the way, kept for their memory
	slopeAt      [][]float64      // the same by column
	misses       map[int32]float64
}

type reducedCost struct {
	twofold.Number
	size, miss float64
	isTouched  bool
}

// NewJudge prepares to judge cuts on a program.
func NewJudge(m *Mixed) *Judge {
	return &Judge{Mixed: m, columns: make([]reducedCost, len(m.Lower)), lower: slices.Clone(m.Lower), upper: slices.Clone(m.Upper)}
}

// Weigh is the least that a sum can be within some bounds, going by weak duality: -Inf if the prices show nothing, and +Inf
// if they are a true conflict. It adds to slopes, which may be nil, what that rises by as each column leaves its bound.
func (j *Judge) Weigh(terms *problem.Vector, prices *problem.CasePrices, lower, upper []float64, slopes *problem.Vector) float64 {
	defer j.forget()
	var bound sum
	if !prices.IsConflict {
		j.subtract(terms, -1)
	}
	for e, i := range prices.Index {
		price, row := prices.Value[e], j.row(i)
		if row == nil {
			return -inf
		}
		limit := row.Upper
		if price > 0 {
			limit = row.Lower
		}
		bound.total = bound.total.AddProduct(limit, price)
		bound.note(sizeOf(price, max(row.Addends, math.Abs(limit))))
		j.subtract(&row.Terms, price)
		for e, k := range row.misses.Index {
			j.touch(k).miss += sizeOf(price, row.misses.Value[e])
		}
	}
	var lost float64 // what the bound could fall by, as far out as the columns reach
	blur := blurOf(len(prices.Index) + 1)
	for _, k := range j.touched {
		c := &j.columns[k]
		value, limit := c.Float(), upper[k]
		if value > 0 {
			limit = lower[k]
		}
		isSlight := math.Abs(value) <= max(caseRounding, 2*blur)*c.size
		if isSlight { // not even its sign is sure
			lost += 2 * blur * c.size * reach(lower[k], upper[k])
		}
		switch {
		case value == 0:
		case isSlight && math.Abs(limit) > remote:
			c.miss += math.Abs(value)
		default:
			bound.total = bound.total.Plus(c.Scaled(limit))
			if bound.note(sizeOf(c.size, limit)); slopes != nil && !isSlight {
				slopes.Add(k, value-math.Copysign(Rounding*c.size, value))
			}
		}
		if prices.IsConflict {
			lost += c.miss * reach(lower[k], upper[k])
		}
	}
	least := bound.total.Float() - Rounding*bound.size - lost
	switch {
	case !(math.Abs(least) < inf), prices.IsConflict && least <= 0:
		return -inf
	case prices.IsConflict:
		return inf
	}
	for _, k := range j.touched {
		if miss := j.columns[k].miss; miss > 0 && j.misses != nil {
			j.misses[k] = max(j.misses[k], miss)
		}
	}
	return least
}

// sizeOf is that of a product, and so much more that its rounding also covers an underflow.
func sizeOf(a, x float64) float64 {
	if a == 0 || x == 0 {
		return 0
	}
	return math.Abs(a*x) + twofold.Underflow
}

// blurOf is the share of their size by which a sum of so many products can be wrong in twice the precision (Ogita, Rump and Oishi, 2005).
func blurOf(count int) float64 { return float64(count) * float64(count) * 0x1p-104 }

// reach is how far from 0 a column is followed between some bounds.
func reach(lower, upper float64) float64 { return min(max(-lower, upper), far) }

// row is nil if there is none such.
func (j *Judge) row(i int32) *Row {
	switch {
	case i >= 0 && int(i) < len(j.Rows):
		return &j.Rows[i]
	case i < 0 && int(-1-i) < len(j.splits):
		return &j.splits[-1-i]
	}
	return nil
}

func (j *Judge) touch(k int32) *reducedCost {
	c := &j.columns[k]
	if !c.isTouched {
		c.isTouched, j.touched = true, append(j.touched, k)
	}
	return c
}

func (j *Judge) subtract(terms *problem.Vector, factor float64) {
	for e, k := range terms.Index {
		c, a := j.touch(k), terms.Value[e]
		c.Number, c.size = c.AddProduct(a, -factor), c.size+sizeOf(a, factor)
	}
}

func (j *Judge) forget() {
	for _, k := range j.touched {
		j.columns[k] = reducedCost{}
	}
	j.touched = j.touched[:0]
}

var errUnsound = errors.New("a derivation splits what need not be whole, or names a column twice or one that does not exist")

// Prove returns the row that a cut's proof shows. Its lower limit is -Inf if that is nothing, and +Inf if the program has no solution.
func (j *Judge) Prove(cut *problem.Cut) (Row, error) {
	if !j.has(&cut.Terms) {
		return Row{}, errUnsound
	}
	j.terms, j.misses = &cut.Terms, map[int32]float64{}
	defer func() { j.misses = nil }()
	least, err := j.least(cut.Proof, inherited{bound: j.Weigh(j.terms, &problem.CasePrices{}, j.lower, j.upper, nil)}, 0)
	row, sure := Row{Terms: cut.Terms, Lower: least, Upper: inf}, least
	for _, k := range slices.Sorted(maps.Keys(j.misses)) {
		row.misses.Add(k, j.misses[k])
		sure -= j.misses[k] * reach(j.lower[k], j.upper[k])
	}
	if next := math.Ceil(sure - WholeMargin); next > least && j.IsWhole(j.terms) {
		row.Lower, row.misses = next, problem.Vector{}
	}
	return row, err
}

// inherited is the bound of the last prices on the way to a case, with all that the splits since have added to it.
type inherited struct {
	bound  float64
	slopes []float64 // by column, or nil
	level  int       // how many such lists are in use
}

// least is the bound of a case.
func (j *Judge) least(c *problem.Case, from inherited, depth int) (float64, error) {
	if c == nil || from.bound == inf {
		return from.bound, nil
	}
	before := from.bound
	switch {
	case c.Prices != nil && (!c.IsSplit || c.Prices.IsConflict):
		return max(before, j.Weigh(j.terms, c.Prices, j.lower, j.upper, nil)), nil
	case !c.IsSplit:
		return before, nil
	case depth > deepest || c.At != math.Floor(c.At) || math.Abs(c.At) >= largestWhole:
		return 0, errUnsound
	case c.Prices != nil:
		var release func()
		from, release = j.reprice(c.Prices, from.level)
		defer release()
	}
	split := j.splitColumn
	if c.Sum != nil {
		split = j.splitSum
	}
	parts, err := split(c, from, depth+1)
	return max(before, parts), err
}

// reprice weighs prices that later cases may inherit, until release is called.
func (j *Judge) reprice(prices *problem.CasePrices, level int) (_ inherited, release func()) {
	if level == len(j.levels) {
		j.levels, j.slopeAt = append(j.levels, problem.Vector{}), append(j.slopeAt, make([]float64, len(j.columns)))
	}
	listed, slopes := problem.Vector{Index: j.levels[level].Index[:0], Value: j.levels[level].Value[:0]}, j.slopeAt[level]
	bound := j.Weigh(j.terms, prices, j.lower, j.upper, &listed)
	j.levels[level] = listed
	for e, k := range listed.Index {
		slopes[k] = listed.Value[e]
	}
	return inherited{bound, slopes, level + 1}, func() {
		for _, k := range listed.Index {
			slopes[k] = 0
		}
	}
}

func (j *Judge) splitColumn(c *problem.Case, from inherited, depth int) (float64, error) {
	k, least := c.Column, inf
	if k < 0 || int(k) >= len(j.Whole) || !j.Whole[k] {
		return 0, errUnsound
	}
	lower, upper := j.lower[k], j.upper[k]
	defer func() { j.lower[k], j.upper[k] = lower, upper }()
	for side, part := range [2]*problem.Case{c.Below, c.Above} {
		j.lower[k], j.upper[k] = lower, min(upper, c.At)
		moved, narrowed := j.upper[k]-upper, from
		if side == 1 {
			j.lower[k], j.upper[k] = max(lower, c.At+1), upper
			moved = j.lower[k] - lower
		}
		if j.lower[k] > j.upper[k] {
			continue
		}
		if from.slopes != nil && from.slopes[k]*moved > 0 && from.bound > -inf {
			rise := from.slopes[k] * moved
			narrowed.bound += rise - Rounding*(rise+math.Abs(from.bound))
		}
		bound, err := j.least(part, narrowed, depth)
		if err != nil {
			return 0, err
		}
		least = min(least, bound)
	}
	return least, nil
}

func (j *Judge) splitSum(c *problem.Case, from inherited, depth int) (float64, error) {
	if !j.has(c.Sum) || !j.IsWhole(c.Sum) {
		return 0, errUnsound
	}
	last := len(j.splits)
	defer func() { j.splits = j.splits[:last] }()
	j.splits = append(j.splits, Row{Terms: *c.Sum, Lower: -inf, Upper: c.At})
	below, belowErr := j.least(c.Below, from, depth)
	j.splits[last].Lower, j.splits[last].Upper = c.At+1, inf
	above, err := j.least(c.Above, from, depth)
	return min(below, above), cmp.Or(belowErr, err)
}

// has reports whether some terms are in distinct columns of the program.
func (j *Judge) has(terms *problem.Vector) bool {
	defer j.forget()
	for _, k := range terms.Index {
		if k < 0 || int(k) >= len(j.Whole) || j.columns[k].isTouched {
			return false
		}
		j.touch(k)
	}
	return true
}

// IsWhole reports whether a sum is whole in every solution.
func (m *Mixed) IsWhole(terms *problem.Vector) bool {
	for e, k := range terms.Index {
		if a := terms.Value[e]; !m.Whole[k] || a != math.Floor(a) || math.IsInf(a, 0) {
			return false
		}
	}
	return true
}
