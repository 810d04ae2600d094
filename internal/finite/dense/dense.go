// Package dense is a bounded-variable simplex method for small programs that are solved millions of times,
//
//	minimize cᵀx  subject to  r = Ax,  l ≤ x ≤ u,  p ≤ r ≤ q.
//
// It keeps B⁻¹ as a dense matrix, so a pivot takes rows² steps. In return, a row or a column can be
// replaced without factoring again. A keeps the pattern that it was given. Variables are numbered columns first, then rows.
//
// Invariant: while the basis is factored, the values and the reduced costs are those of the current data.
package dense

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A Place is a variable's basis status.
type Place uint8

const (
	atLower Place = iota
	atUpper
	fixed
	free // at 0, and not basic
	basic
)

// A Solver holds a program, scaled by powers of two, and its basis. It is deterministic, and once made it allocates nothing.
type Solver struct {
	rows, cols      int
	stride          int           // of B⁻¹
	byRow, byColumn sparse.Matrix // [A -I]; a row's logical is its last entry
	inColumn, inRow []int32       // where each entry of the one lies in the other
	scale           []float64     // a variable's value in the program, over its value here
	costScale       float64

	lower, upper, cost []float64
	x, reduced         []float64
	place              []Place
	inward             []float64 // the sign of a move away from the bound; 0 for one that is basic or fixed, and either for one that is free
	loose              []int32   // the variables that have been free and not basic since the last factoring
	head               []int32   // the basic variable at each position
	position           []int32   // of each basic variable
	inverse            []float64 // B⁻¹, by positions

	isFactored  bool
	isPriced    bool    // no reduced cost has been shifted
	mayGain     bool    // some reduced cost may have the wrong sign
	wear        float64 // how much the updates may have magnified rounding
	tolerance   float64
	conceded    []float64 // how far each variable may be outside its bounds, since no pivot could mend that
	hasConceded bool
	blocked     int // the position of a conflict, or the entering variable of a ray
	random      uint64
	pivots      int

	row, column, sizes, work []float64
	candidates               []candidate
	listed                   []int32
}

// New makes a solver for a pattern, given by rows. It takes a typical magnitude for each column and for the objective.
// Every entry, bound and cost is 0 until it is set.
func New(pattern *sparse.Matrix, units []float64, costUnit float64) *Solver {
	rows, cols := pattern.Len(), len(units)
	list := func() []float64 { return make([]float64, rows+cols, kernel.Padded(rows+cols)) }
	s := &Solver{
		rows: rows, cols: cols, stride: kernel.Padded(rows), inward: list(), conceded: list(), scale: slices.Repeat([]float64{1}, rows+cols), costScale: powerOfTwo(costUnit), tolerance: usual,
		lower: list(), upper: list(), cost: list(), x: list(), reduced: list(), row: list(), work: list(),
		place: make([]Place, rows+cols), head: make([]int32, rows), position: make([]int32, rows+cols), inverse: make([]float64, rows*kernel.Padded(rows)),
		column: make([]float64, rows), sizes: make([]float64, rows), candidates: make([]candidate, 0, rows+cols), listed: make([]int32, 0, rows+cols),
	}
	for j, unit := range units {
		s.scale[j] = powerOfTwo(unit)
	}
	for i := range rows {
		for _, j := range pattern.Index[pattern.Start[i]:pattern.Start[i+1]] {
			s.byRow.Add(j, float64(len(s.byRow.Index)))
		}
		s.byRow.Add(int32(cols+i), float64(len(s.byRow.Index)))
		s.byRow.End()
	}
	s.byColumn = s.byRow.Transpose(rows + cols)
	s.inColumn, s.inRow = make([]int32, len(s.byRow.Index)), make([]int32, len(s.byRow.Index))
	for e, origin := range s.byColumn.Value {
		s.inRow[e], s.inColumn[int(origin)] = int32(origin), int32(e)
	}
	clear(s.byRow.Value)
	clear(s.byColumn.Value)
	for i := range rows {
		s.put(s.byRow.Start[i+1]-1, -1)
	}
	s.SetBasis(nil)
	return s
}

// powerOfTwo is within a factor of two of a magnitude, or 1 if there is none.
func powerOfTwo(x float64) float64 {
	if power := math.Float64frombits(math.Float64bits(x) & (0x7ff << 52)); power > 0 && power <= math.MaxFloat64 {
		return power
	}
	return 1
}

// put sets an entry, by its place in byRow.
func (s *Solver) put(e int32, value float64) {
	s.byRow.Value[e], s.byColumn.Value[s.inColumn[e]] = value, value
}

// SetRow replaces the first entries of a row, makes any others 0, and scales it. Its bounds must then be set again.
// If the row is basic, the basis stays factored.
func (s *Solver) SetRow(i int, values []float64) {
	logical, first := s.cols+i, s.byRow.Start[i]
	index, largest := s.byRow.Index[first:s.byRow.Start[i+1]-1], 0.0
	for e, value := range values {
		largest = max(largest, math.Abs(value)*s.scale[index[e]])
	}
	s.scale[logical] = powerOfTwo(largest)
	for e, j := range index {
		value := 0.0
		if e < len(values) {
			value = values[e] * s.scale[j] / s.scale[logical]
		}
		s.put(first+int32(e), value)
	}
	if s.isFactored = s.isFactored && s.place[logical] == basic; !s.isFactored {
		return
	}
	own, activity := s.inverseRow(int(s.position[logical])), 0.0
	clear(own)
	for e, j := range index {
		value := s.byRow.Value[first+int32(e)]
		if activity += value * s.x[j]; s.place[j] == basic {
			kernel.AddScaled(own, value, s.inverseRow(int(s.position[j])))
		}
	}
	own[i], s.x[logical] = -1, activity
}

// SetColumn replaces the entries and the cost of a column, scales it, and makes its bounds 0 and +Inf.
// If the column is 0 and not basic, the basis stays factored.
func (s *Solver) SetColumn(j int, values []float64, cost float64) {
	first, largest := s.byColumn.Start[j], 0.0
	index := s.byColumn.Index[first:s.byColumn.Start[j+1]]
	for e, i := range index {
		largest = max(largest, math.Abs(values[e])/s.scale[s.cols+int(i)])
	}
	s.scale[j] = 1 / powerOfTwo(largest)
	s.cost[j] = cost * s.scale[j] / s.costScale
	reduced := s.cost[j]
	for e, i := range index {
		value := values[e] * s.scale[j] / s.scale[s.cols+int(i)]
		s.put(s.inRow[first+int32(e)], value)
		reduced -= value * s.reduced[s.cols+int(i)]
	}
	s.lower[j], s.upper[j], s.reduced[j], s.mayGain = 0, math.Inf(1), reduced, true
	if s.isFactored = s.isFactored && s.place[j] != basic && s.x[j] == 0; s.place[j] != basic {
		s.rest(j, atLower)
	}
}

// SetBounds changes the bounds of a variable, which must not cross.
func (s *Solver) SetBounds(j int, lower, upper float64) {
	lower, upper = lower/s.scale[j], upper/s.scale[j]
	if lower == s.lower[j] && upper == s.upper[j] {
		return
	}
	if s.lower[j], s.upper[j] = lower, upper; s.hasConceded {
		clear(s.conceded)
		s.hasConceded = false
	}
	if !s.isFactored || s.place[j] == basic {
		return
	}
	if s.place[j] == fixed && s.reduced[j] < 0 {
		s.place[j] = atUpper
	}
	before := s.x[j]
	s.rest(j, s.place[j])
	s.mayGain = s.mayGain || s.gain(j) > 0
	if change := s.x[j] - before; change != 0 {
		s.ftran(j)
		s.move(change)
	}
}

// SetCost changes the cost of a column.
func (s *Solver) SetCost(j int, cost float64) {
	if cost *= s.scale[j] / s.costScale; cost != s.cost[j] {
		s.cost[j], s.isPriced = cost, false
	}
}

// Basis appends the place of each variable to a list.
func (s *Solver) Basis(places []Place) []Place { return append(places, s.place...) }

// SetBasis has the next solve begin from some places, or from the rows if there are none. It mends a singular basis.
func (s *Solver) SetBasis(places []Place) {
	s.isFactored = false
	if copy(s.place, places) > 0 {
		return
	}
	clear(s.place)
	for i := range s.rows {
		s.place[s.cols+i] = basic
	}
}

// IsBasic reports whether a variable is.
func (s *Solver) IsBasic(j int) bool { return s.place[j] == basic }

// Pivots counts those of all solves so far.
func (s *Solver) Pivots() int { return s.pivots }

// rest puts a nonbasic variable at the wanted bound, or else at one that it has.
func (s *Solver) rest(j int, wanted Place) {
	lower, upper := s.lower[j], s.upper[j]
	hasLower, hasUpper := lower > math.Inf(-1), upper < math.Inf(1)
	switch {
	case lower == upper:
		s.place[j], s.x[j], s.inward[j] = fixed, lower, 0
	case hasUpper && (wanted == atUpper || !hasLower):
		s.place[j], s.x[j], s.inward[j] = atUpper, upper, -1
	case hasLower:
		s.place[j], s.x[j], s.inward[j] = atLower, lower, 1
	default:
		s.place[j], s.x[j], s.loose = free, 0, append(s.loose, int32(j))
		s.inward[j] = -math.Copysign(1, s.reduced[j])
	}
}

// above lists the variables whose rates, times a sign, are above a floor as they move inward. A free one is turned to make that so.
func (s *Solver) above(rates []float64, sign, floor float64) []int32 {
	for _, j := range s.loose {
		if s.place[j] == free {
			s.inward[j] = math.Copysign(1, sign*rates[j])
		}
	}
	return kernel.Above(s.listed, rates[:cap(rates)], s.inward[:cap(rates)], sign, floor)
}

// gain is the rate at which moving a variable inward would lower the objective.
func (s *Solver) gain(j int) float64 { return -s.reduced[j] * s.inward[j] }
