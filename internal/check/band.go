package check

import (
	"fmt"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

const (
	// tolerance is the share of its terms by which a row, a reduced cost or a bound may miss.
	tolerance = 1e-9
	// cancelled is the share of its terms below which a reduced cost is 0, whatever it multiplies.
	cancelled = 1e-12
	// ambient is the share of a period's largest number that counts among the terms of any of its
	// sums, since each number comes from equations in the others.
	ambient = 1e-3
	// leastLargest stands in for that number in a period of zeros.
	leastLargest = 100.0
	// longest is the most periods that are checked one by one.
	longest = 4_000_000
)

// A band holds a quantity between two functions of time, and the size of the terms that made it.
type band struct{ low, high, size series.Poly }

func exactly(p series.Poly) band { return band{p, p, p.Magnitude()} }

func number(x float64) band { return exactly(series.Flat(x)) }

// between is the band from the least of one limit to the most of another.
func between(lower, upper band) band { return band{low: lower.low, high: upper.high} }

func (b band) plus(c band) band {
	return band{b.low.Plus(c.low), b.high.Plus(c.high), b.size.Plus(c.size)}
}

func (b band) scaled(k float64) band {
	if k < 0 {
		b.low, b.high = b.high, b.low
	}
	return band{b.low.Scaled(k), b.high.Scaled(k), b.size.Scaled(math.Abs(k))}
}

// infinity is +1 or -1 for a poly that is infinite, 0 for a finite one, and NaN for any other.
func infinity(p series.Poly) float64 {
	if p.IsFinite() {
		return 0
	}
	if c, isFlat := p.Constant(); isFlat && math.IsInf(c, 0) {
		return math.Copysign(1, c)
	}
	return math.NaN()
}

// A scan goes through an LP: singly through the periods up to end, and then through each phase of a
// cycle, which stands for all its later periods at once.
type scan struct {
	*problem.LP
	sums             [][]problem.Term // of the objective, and then of each constraint
	head, end, cycle int
	plain            *problem.Schedule // the first periods of the schedule, written out
	ranges           *Ranges           // if not nil, they stand in for missing bounds

	step    int // 0 for a single period, and the cycle for a phase
	unsure  int // how many periods must pass before every sign that was relied on holds
	longest int // lag or lead
}

// untilSignsHold runs a check, with ever more single periods until all that it says of the phases holds.
func untilSignsHold(lp *problem.LP, s *problem.Schedule, most int, check func(*scan) (float64, error)) (float64, error) {
	w := scan{LP: lp, head: s.Head, cycle: max(1, s.Cycle, s.ImpliedCycle)}
	w.sums = [][]problem.Term{lp.Objective.Terms}
	for _, row := range lp.Constraints {
		w.sums = append(w.sums, row.Terms)
	}
	last := s.Head + s.Cycle
	for _, terms := range w.sums {
		for _, term := range terms {
			if term.Fixed {
				last = max(last, term.Offset)
			} else {
				w.longest = max(w.longest, term.Offset, -term.Offset)
			}
		}
	}
	if s.ImpliedFrom > 0 {
		w.ranges = RangesOf(lp, s.ImpliedFrom, s.ImpliedCycle, false)
		last = max(last, w.ranges.From())
	}
	last += 4*w.longest + 1
	if last <= most {
		w.plain = problem.NewSchedule(s.Width, last, 0)
		for t := 1; t <= last && (s.Cycle > 0 || t <= s.Head); t++ {
			copy(w.plain.Period(t), s.Period(t))
		}
	}
	for ; last <= most; last = w.end + w.unsure {
		w.end, w.unsure = s.Head+(last-s.Head+w.cycle-1)/w.cycle*w.cycle, 0
		if bound, err := check(&w); err != nil || w.unsure == 0 {
			return bound, err
		}
	}
	return 0, fmt.Errorf("its signs do not settle within %d periods", most)
}

// each visits the single periods and then the phases.
func (w *scan) each(visit func(t int) error) error {
	for t := 1; t <= w.end+w.cycle; t++ {
		w.step = 0
		if t > w.end {
			w.step = w.cycle
		}
		if err := visit(t); err != nil {
			return err
		}
	}
	return nil
}

func (w *scan) place(name string, t int) string {
	if w.step > 0 {
		return fmt.Sprintf("%s in the periods %d, %d, …", name, t, t+w.step)
	}
	return fmt.Sprintf("%s in period %d", name, t)
}

func (w *scan) datum(data series.Series, t int) band {
	if w.step == 0 {
		return number(data.At(t))
	}
	low, high, exact := data.Bounds(t, w.step)
	if first := w.head + 1 + (t-w.head-1)%w.step; !exact && first > w.head {
		// A bound that grows may be looser for starting later, so it starts where the certificate's cycle does.
		_, early, _ := data.Bounds(first, w.step)
		if _, isFlat := high.Constant(); !isFlat && early.IsFinite() {
			high = early.Later(t - first)
		}
	}
	if !low.IsFinite() {
		return band{low: low, high: high}
	}
	return band{low, high, low.Magnitude()}
}

// entry is thing k of a schedule, which is 0 after a head with no cycle.
func (w *scan) entry(s *problem.Schedule, k, t int) series.Poly {
	switch {
	case t <= s.Head+s.Cycle:
		return series.Flat(s.Period(t)[k])
	case w.step == 0:
		return series.Flat(s.Curve(k, t).At(0))
	}
	return s.Curve(k, t)
}

// noise is what the size of any sum in period t starts from.
func (w *scan) noise(s *problem.Schedule, t int) band {
	largest, size := leastLargest, series.Poly(nil)
	for k := range s.Width {
		if t <= w.plain.Head && s.Head > 0 {
			largest = max(largest, math.Abs(w.plain.Period(t)[k]))
			continue
		}
		entry := w.entry(s, k, t)
		if c, isFlat := entry.Constant(); isFlat {
			largest = max(largest, math.Abs(c))
		} else {
			size = size.Plus(entry.Magnitude())
		}
	}
	return band{size: size.Plus(series.Flat(largest)).Scaled(ambient)}
}

// limits holds every value that variable v can have in period t.
func (w *scan) limits(v, t int) band {
	variable := &w.Variables[v]
	b := between(w.datum(variable.Lower, t), w.datum(variable.Upper, t))
	if w.ranges != nil && !variable.Once {
		if implied := w.ranges.At(v, t); t >= implied.From {
			b.low, b.high = finiteOr(b.low, implied.Lower), finiteOr(b.high, implied.Upper)
		}
	}
	return b
}

func finiteOr(p series.Poly, other float64) series.Poly {
	if p.IsFinite() {
		return p
	}
	return series.Flat(other)
}

// holds reports whether p ≥ 0 in the end, within the tolerance of its size, and notes from when.
func (w *scan) holds(p, size series.Poly) bool {
	if !p.IsFinite() || !size.IsFinite() {
		return infinity(p) > 0
	}
	p = p.Plus(size.Scaled(tolerance))
	sign, _ := p.Sign()
	return sign >= 0 && w.rely(p) >= 0
}

// rely returns the sign that p has in the end, and notes how long it takes to get it.
func (w *scan) rely(p series.Poly) float64 {
	const mostTried = 4096
	sign, from := p.Sign()
	for from > 0 && from <= mostTried && sign*p.At(from-1) >= 0 {
		from--
	}
	w.unsure = max(w.unsure, from)
	return sign
}

// least bounds a·x from below, by the least of the four corners. Where x has no bound, a must have
// the sign that makes that harmless.
func (w *scan) least(a, x band) series.Poly {
	if p, q := a.low, x.low; slices.Equal(p, a.high) && slices.Equal(q, x.high) && p.IsFinite() && q.IsFinite() {
		return p.Times(q)
	}
	if c, isFlat := a.low.Constant(); isFlat && c != 0 && slices.Equal(a.low, a.high) {
		active := x.low
		if c < 0 {
			active = x.high
		}
		if active.IsFinite() && a.low.IsFinite() && w.step == 0 {
			return a.low.Times(active)
		}
	}
	var least, size series.Poly
	found := false
	for _, p := range []series.Poly{a.low, a.high} {
		for _, q := range []series.Poly{x.low, x.high} {
			switch {
			case p.IsFinite() && q.IsFinite():
				corner := p.Times(q)
				size = size.Plus(a.size.Plus(p.Magnitude()).Times(q.Magnitude()))
				gain := least.Minus(corner).Above(tolerance, size)
				if !found || w.rely(gain) > 0 || len(gain) == 0 && corner.At(0) < least.At(0) {
					least, found = corner, true
				}
			case !q.IsFinite() && w.holds(p.Scaled(infinity(q)), a.size):
			case q.IsFinite() && w.holds(q.Scaled(infinity(p)), x.size):
			default:
				return series.Flat(math.Inf(-1))
			}
		}
	}
	return least
}

func (w *scan) times(a, x band) band {
	return band{w.least(a, x), w.least(a.scaled(-1), x).Scaled(-1), a.size.Times(x.size)}
}

// worth is the sum of an amount over the periods that t stands for, in present value.
func (w *scan) worth(amount series.Poly, t int) float64 {
	sum := amount.At(0)
	if w.step > 0 && amount.IsFinite() {
		sum = amount.Sum(w.Discount, w.step)
	}
	return sum * max(math.Pow(w.Discount, float64(t-1)), math.SmallestNonzeroFloat64)
}
