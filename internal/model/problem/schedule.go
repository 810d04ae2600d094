package problem

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Schedule gives each of several things a number in every period: explicitly through a head,
// and from there by a cycle, whose numbers repeat or follow curves. Without a cycle it ends with its head.
type Schedule struct {
	Width       int // the number of things
	Head, Cycle int
	Values      []float64 // by period, then by thing, for Head+Cycle periods
	// Curves, if not nil, gives each number of the cycle as a function of the time since its first period.
	Curves []series.Poly
	// Enclosed says that the cycle was made for a range of data, and so is only a safe way to go on.
	Enclosed bool
	// Absorbers depart from a plan's curves, one after the other, in each period after the head.
	Absorbers []Absorber
	// Widths, if not nil, says how far above its curve each absorber may go. It has the cycle, and no head.
	Widths *Schedule
	// ImpliedFrom, if above 0, says that what follows the head is bounded by the Ranges from that
	// period, with that cycle.
	ImpliedFrom, ImpliedCycle int
}

// An Absorber is a variable that takes whatever value puts a constraint on its lower bound.
type Absorber struct{ Constraint, Variable int }

// Curve is thing k in period t after the head and whole cycles later, as a function of the time since t.
func (s *Schedule) Curve(k, t int) series.Poly {
	if s.Cycle == 0 {
		return nil
	}
	phase := (t - s.Head - 1) % s.Cycle
	if s.Curves == nil {
		return series.Flat(s.Values[(s.Head+phase)*s.Width+k])
	}
	return s.Curves[phase*s.Width+k].Later(t - s.Head - 1 - phase)
}

// ValueAndSize is thing k in period t after the head, and the size of the terms that its curve adds up there.
func (s *Schedule) ValueAndSize(k, t int) (value, size float64) {
	phase := (t - s.Head - 1) % s.Cycle
	if s.Curves == nil {
		value = s.Values[(s.Head+phase)*s.Width+k]
		return value, math.Abs(value)
	}
	curve := s.Curves[phase*s.Width+k]
	for m := range curve {
		term := curve[m : m+1].At(t - s.Head - 1 - phase)
		value, size = value+term, size+math.Abs(term)
	}
	return value, size
}

// Repeats reports whether the schedule's cycle is the same each time, and is meant to be followed.
func (s *Schedule) Repeats() bool {
	return s.Cycle > 0 && !s.Enclosed && !slices.ContainsFunc(s.Curves, func(p series.Poly) bool {
		_, isFlat := p.Constant()
		return !isFlat
	})
}

// NewSchedule returns a schedule of zeros.
func NewSchedule(width, head, cycle int) *Schedule {
	return &Schedule{Width: width, Head: head, Cycle: cycle, Values: make([]float64, width*(head+cycle))}
}

// Resized copies a schedule, without its last things or with more that are 0. That of nil is nil.
func (s *Schedule) Resized(width int) *Schedule {
	if s == nil {
		return nil
	}
	to, kept := *s, min(width, s.Width)
	to.Width, to.Values = width, make([]float64, (s.Head+s.Cycle)*width)
	for t := range s.Head + s.Cycle {
		copy(to.Values[t*width:], s.Values[t*s.Width:][:kept])
	}
	if s.Curves != nil {
		to.Curves = make([]series.Poly, s.Cycle*width)
		for t := range s.Cycle {
			copy(to.Curves[t*width:], s.Curves[t*s.Width:][:kept])
		}
	}
	to.Absorbers = slices.DeleteFunc(slices.Clone(s.Absorbers), func(a Absorber) bool { return a.Variable >= width })
	return &to
}

// Select copies some things of a schedule that has no absorbers. The thing -1 is 0 throughout. That of nil is nil.
func (s *Schedule) Select(things []int) *Schedule {
	if s == nil {
		return nil
	}
	to := *s
	to.Width, to.Values = len(things), selected(s.Values, s.Head+s.Cycle, s.Width, things)
	if s.Curves != nil {
		to.Curves = selected(s.Curves, s.Cycle, s.Width, things)
	}
	return &to
}

func selected[T float64 | series.Poly](table []T, periods, width int, things []int) []T {
	to := make([]T, periods*len(things))
	for t := range periods {
		for k, thing := range things {
			if thing >= 0 {
				to[t*len(things)+k] = table[t*width+thing]
			}
		}
	}
	return to
}

// Period returns the numbers of period t. Up to the end of the first cycle they share the schedule's memory.
func (s *Schedule) Period(t int) []float64 {
	if t > s.Head+s.Cycle && s.Curves != nil {
		values, phase := make([]float64, s.Width), (t-s.Head-1)%s.Cycle
		for k := range values {
			values[k] = s.Curves[phase*s.Width+k].At(t - s.Head - 1 - phase)
		}
		return values
	}
	if t > s.Head+s.Cycle {
		t = s.Head + 1 + (t-s.Head-1)%s.Cycle
	}
	return s.Values[(t-1)*s.Width : t*s.Width]
}

// Covers reports whether the schedule reaches period t.
func (s *Schedule) Covers(t int) bool { return s.Cycle > 0 && !s.Enclosed || t <= s.Head }

// Sum evaluates terms at t on a plan, which is a schedule of the variables. It also returns the
// sum of the terms' magnitudes, against which rounding is judged.
func Sum(terms []Term, t int, plan *Schedule) (sum, size float64) {
	for k := range terms {
		term := &terms[k]
		if coef := term.Coef.At(t); coef != 0 {
			part := coef * plan.Period(term.Period(t))[term.Variable]
			sum += part
			size += max(part, -part)
		}
	}
	return sum, size
}

// At evaluates the expression at t on a plan.
func (e *Linear) At(t int, plan *Schedule) float64 {
	sum, _ := Sum(e.Terms, t, plan)
	return e.Constant.At(t) + sum
}

// Reach is the period to which terms belong at t: the later of t and the last period they read.
func Reach(terms []Term, t int) int {
	last := t
	for k := range terms {
		if period := terms[k].Period(t); period > last && terms[k].Coef.At(t) != 0 {
			last = period
		}
	}
	return last
}

// Prices are the dual side of a plan, for the objective as minimized.
type Prices struct {
	Rows    *Schedule // by constraint, in the current value of the row's own t
	Reduced *Schedule // the reduced cost of each variable, in current value

	// LongRun, if not nil, prices the undiscounted average of each constraint over each phase of a
	// cycle. It has no head, and its phases count from period 1.
	LongRun *Schedule
	// Monotone, if not nil, is like LongRun. It weighs the rows into a total that never rises, and LongRun then
	// proves a limit to that total's fall. LimitPrice prices the limit at the ends of the cycles of Rows, in
	// current value, as a function of the time since the first.
	Monotone   *Schedule
	LimitPrice series.Poly
	// Edge, if not nil, prices the rows of some periods up to the end of a late cycle. It shows that no
	// drift of the variables can upset the averages.
	Edge *Schedule
}
