package future

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A cone holds the rays d of a program that cost nothing or less, and grow by one factor 1/θ from each
// cycle to the next. They outgrow the discount if θ ≤ α^P. A ray is given by one late cycle, within ±1,
// and reads those before it as θ^k·d.
//
// That is not linear in θ. For an interval of θ, each such reading may lie anywhere between its values at
// the two ends. This relaxation rules out most programs at once, and bisection narrows it for the rest.
type cone struct {
	*problem.LP
	first, cycle int // the periods that stand for all
}

const (
	// narrow is the relative width at which an interval of θ counts as a point.
	narrow = 1e-7
	// least is the burden, beside the largest, that a ray must carry. A relaxation so narrow cannot fake it.
	least = 1e-5
	// mostIntervals ends the search.
	mostIntervals = 200
)

// carrying names the variables through which some ray carries a burden, or is nil if none is found.
func (c cone) carrying(ctx context.Context, burdens map[lagged]float64) []string {
	heavy := slices.SortedFunc(maps.Keys(burdens), func(a, b lagged) int { return cmp.Or(a.variable-b.variable, a.lag-b.lag) })
	all := c.relaxed(0, math.Pow(c.Discount, float64(c.cycle)))
	if !slices.ContainsFunc(heavy, func(at lagged) bool {
		lower, upper := all.room(at.variable, c.first+c.cycle-1-at.lag%c.cycle)
		return max(lower*burdens[at], upper*burdens[at]) > 0
	}) {
		return nil
	}
	intervals := [][2]float64{{all.low, all.high}}
	for tried := 0; len(intervals) > 0 && tried < mostIntervals; tried++ {
		low, high := intervals[len(intervals)-1][0], intervals[len(intervals)-1][1]
		intervals = intervals[:len(intervals)-1]
		switch names := c.relaxed(low, high).heaviest(ctx, heavy, burdens); {
		case names == nil:
		case high-low <= narrow*high:
			return names
		default:
			intervals = append(intervals, [2]float64{low, (low + high) / 2}, [2]float64{(low + high) / 2, high})
		}
	}
	return nil
}

// A relaxation is the finite program of a cone for an interval of θ.
type relaxation struct {
	cone
	low, high float64
	program   problem.Finite
	columns   map[[2]int]int  // by variable and period
	leaning   map[int]float64 // by variable, the side on which it is a burden
}

func (c cone) relaxed(low, high float64) *relaxation {
	return &relaxation{cone: c, low: low, high: high, columns: map[[2]int]int{}, leaning: map[int]float64{}}
}

// isOpen reports whether a bound on one side, 1 or -1, lets some ray of the interval go that way in period t and
// whole cycles later. It does if it is infinite, or recedes as fast as the ray grows.
func (r *relaxation) isOpen(bound series.Series, side float64, t int) bool {
	if at := bound.At(t); math.IsInf(at, 0) || bound.Finite() {
		return math.IsInf(at, 0)
	}
	curve, _, isExact := bound.Bounds(t, r.cycle)
	return isExact && len(curve) > 0 && side*curve[0].Coef > 0 && r.high*math.Pow(curve[0].Ratio, float64(r.cycle)) >= 1
}

// room is how far a ray may move a variable in a period: by 1 on each side that is open.
func (r *relaxation) room(v, t int) (lower, upper float64) {
	variable := &r.Variables[v]
	if !variable.Once && r.isOpen(variable.Lower, -1, t) {
		lower = -1
	}
	if !variable.Once && r.isOpen(variable.Upper, 1, t) {
		upper = 1
	}
	return lower, upper
}

// column stands for a variable in a period up to the cycle's last.
func (r *relaxation) column(v, t int) int {
	if j, ok := r.columns[[2]int{v, t}]; ok {
		return j
	}
	back := (r.first + r.cycle - 1 - t) / r.cycle
	lower, upper := r.room(v, t+back*r.cycle)
	j := r.program.Cols.Len()
	r.columns[[2]int{v, t}] = j
	r.program.Cols.Add(problem.Entry{Lower: lower, Upper: upper})
	if back == 0 || lower == upper {
		return j
	}
	// Which end of the interval gives the larger reading depends on the sign, so a free variable must keep to one.
	like, sign := r.column(v, t+back*r.cycle), cmp.Or(lower+upper, r.leaning[v], 1)
	r.addRow(map[int]float64{j: sign, like: -sign * math.Pow(r.low, float64(back))}, 0, math.Inf(1))
	r.addRow(map[int]float64{j: sign, like: -sign * math.Pow(r.high, float64(back))}, math.Inf(-1), 0)
	return j
}

func (r *relaxation) addRow(entries map[int]float64, lower, upper float64) {
	for _, j := range slices.Sorted(maps.Keys(entries)) {
		if entries[j] != 0 {
			r.program.Matrix.Add(int32(j), entries[j])
		}
	}
	r.program.Matrix.End()
	r.program.Rows.Add(problem.Entry{Lower: lower, Upper: upper})
}

// gather adds a multiple of some terms at t to a row's entries. A ray does not move what is decided in a fixed period.
func (r *relaxation) gather(entries map[int]float64, terms []problem.Term, t int, factor float64) {
	for _, term := range terms {
		if coef := term.Coef.At(t); coef != 0 && !term.Fixed {
			entries[r.column(term.Variable, t+term.Offset)] += factor * coef
		}
	}
}

func (r *relaxation) addRows() {
	homogeneous := func(bound series.Series, side float64, t int) float64 {
		if r.isOpen(bound, side, t) {
			return math.Inf(int(side))
		}
		return 0
	}
	cost := map[int]float64{}
	for phase := range r.cycle {
		r.gather(cost, r.Objective.Terms, r.first+phase, r.Sense.Sign()*math.Pow(r.Discount, float64(phase)))
		for _, row := range r.Constraints {
			if t := r.first + phase - row.Lead(); !row.Once && row.Exists(t) {
				entries := map[int]float64{}
				r.gather(entries, row.Terms, t, 1)
				r.addRow(entries, homogeneous(row.Lower, -1, t), homogeneous(row.Upper, 1, t))
			}
		}
	}
	r.addRow(cost, math.Inf(-1), 0)
}

// heaviest finds the ray whose past carries the most burden, and names the variables that add to it.
func (r *relaxation) heaviest(ctx context.Context, heavy []lagged, burdens map[lagged]float64) (names []string) {
	largest := 0.0
	for _, at := range heavy {
		largest = max(largest, math.Abs(burdens[at]))
		r.leaning[at.variable] = cmp.Or(r.leaning[at.variable], math.Copysign(1, burdens[at]))
	}
	r.addRows()
	for _, at := range heavy {
		j := r.column(at.variable, r.first-1-at.lag)
		r.program.Cols.Cost[j] = -burdens[at] / largest
	}
	sol, err := finite.Solve(ctx, &r.program, finite.Options{})
	if err != nil || sol.Status != simplex.Optimal || -sol.Objective <= least {
		return nil
	}
	for _, at := range heavy {
		j, name := r.column(at.variable, r.first-1-at.lag), r.Variables[at.variable].Name
		if r.program.Cols.Cost[j]*sol.X[j] < sol.Objective/float64(10*len(heavy)) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
