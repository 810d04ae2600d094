// Package check decides what the evidence for a bound proves. Only it can make a [Proof].
//
// A row or a reduced cost is judged by its own terms alone, so no change of units changes a verdict. Only
// their rounding excuses a miss, and an excused miss is still charged at its price. Everything here minimizes.
//
// It shares no code with the methods. It trusts only the problem as it was read: its data, what
// package series derives of how they go on, and a process's bounds on its future.
package check

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// The shares of its own terms by which a sum may miss.
const (
	// Rounding is eight units in the last place.
	Rounding = 0x1p-49
	// Format1 is all that the first release's results meet.
	Format1 = 1e-9
)

// dataRounding is how far a compiled right side, bound or cost may lie from what the model's text means.
const dataRounding = 0x1p-51

var inf = math.Inf(1)

// A Proof is evidence that has been checked: for a bound, or that there is no optimum.
type Proof struct {
	Evidence
	Conflict result.Conflict // what takes part, in a proof of infeasibility
	Moving   []string        // the variables that do, in one of unboundedness

	bound  float64 // before any charges
	value  float64 // what the evidence attains, or NaN
	size   float64 // of its terms
	margin float64 // what the rounding of the data could move the optimum by, going by this side

	isVouched bool // part of the bound is the caller's word

	firsts []float64 // with no discount: the bound after each action of the start

	discount float64
	misses   []miss
	drifts   []drift
}

// Evidence is what a proof was made from. Only some of it is set.
type Evidence struct {
	Plan, Ray *problem.Schedule
	Prices    *problem.Prices
	Growth    *Growth

	Lemmas  []*Lemma // the prices go on to their rows
	RoundUp *RoundUp // that makes the plan whole

	// A process is swept back from these values of the states after a horizon.
	Horizon int
	Values  []float64
	Course  *result.StoredCourse // of one with no discount

	Policy *Policy
	graph  *problem.Stochastic
}

// A miss is an excused one in a row or a reduced cost. The other side's evidence has its price.
type miss struct {
	index, t, step int32   // it comes again every step periods, unless that is 0
	amount         float64 // in current value
	leastPrice     float64 // one that no evidence can lower
	exactLoss      float64 // what it costs without an excuse, which may be +Inf
}

// A drift is the whole allowance of a phase that does not simply repeat, in the time since t.
type drift struct {
	index, t, step int
	amount         series.Poly
}

// Bounds returns what two proofs show together. Either may be nil, and its bound is then infinite.
func Bounds(lower, upper *Proof) (least, most float64) {
	least, most = -inf, inf
	var plan, prices *problem.Schedule
	var margin float64
	if upper != nil {
		plan, margin = upper.Plan, upper.margin
	}
	if lower != nil {
		margin += lower.margin
		least = lower.bound - margin - lower.charge(plan)
		if lower.Prices != nil {
			prices = lower.Prices.Rows
		}
	}
	if upper != nil {
		most = upper.bound + margin + upper.charge(prices)
	}
	return least, most
}

// Plus is the proof for a program whose cost has a further amount, which the caller vouches for.
func (p Proof) Plus(amount float64) *Proof {
	p.bound, p.margin, p.isVouched = p.bound+amount, p.margin+dataRounding*math.Abs(amount), true
	return &p
}

// Size is that of the terms which add up to the bound. The proof may be nil.
func (p *Proof) Size() float64 {
	if p == nil {
		return 0
	}
	return p.size
}

// Value is what an upper bound's plan costs, or NaN if only the bounds tell.
func (p *Proof) Value() float64 { return p.value }

// IsOpenEnded reports whether an upper bound holds only if its plan can be continued.
func (p *Proof) IsOpenEnded() bool { return p.isVouched || p.Plan != nil && p.Plan.ImpliedFrom > 0 }

// charge estimates what it would cost to mend the misses, at the other side's numbers, which may be nil.
func (p *Proof) charge(other *problem.Schedule) (sum float64) {
	last, weight := int32(0), 0.0
	for _, m := range p.misses {
		if m.t != last {
			last, weight = m.t, math.Pow(p.discount, float64(m.t-1))
		}
		price, repeats := p.repeated(other, drift{int(m.index), int(m.t), int(m.step), nil}), p.repeats(int(m.step))
		if loss := min(m.amount*max(price, m.leastPrice*repeats), m.exactLoss*repeats); loss > 0 && weight > 0 {
			sum += weight * loss
		}
	}
	for _, d := range p.drifts {
		if weight := math.Pow(p.discount, float64(d.t-1)); weight > 0 {
			sum += weight * p.repeated(other, d)
		}
	}
	if math.IsNaN(sum) {
		return inf
	}
	return 2 * sum // on the safe side
}

// repeats is Σ α^s over s = 0, step, 2·step, …, or 1 for the step 0.
func (p *Proof) repeats(step int) float64 {
	if step == 0 {
		return 1
	}
	return -1 / math.Expm1(float64(step)*math.Log(p.discount))
}

// repeated is Σ α^s·amount(s)·|other[t+s]| over the same s. An amount of nil is 1.
func (p *Proof) repeated(other *problem.Schedule, d drift) (sum float64) {
	if other == nil {
		return 0
	}
	amount := d.amount
	if amount == nil {
		amount = one
	}
	s := 0
	for ; d.t+s <= other.Head; s += d.step {
		sum += math.Pow(p.discount, float64(s)) * amount.At(s) * math.Abs(other.Period(d.t + s)[d.index])
		if d.step == 0 {
			return sum
		}
	}
	if d.step == 0 || other.Cycle == 0 {
		return sum + amount.At(s)*other.Curve(d.index, d.t+s).Magnitude().At(0)
	}
	cycle := series.CommonMultiple(d.step, other.Cycle, math.MaxInt)
	for end := s + cycle; s < end; s += d.step {
		sum += math.Pow(p.discount, float64(s)) * amount.Later(s).Times(other.Curve(d.index, d.t+s).Magnitude()).Sum(p.discount, cycle)
	}
	return sum
}

var one = series.Flat(1)

// A sum keeps its terms' total in twice the precision, and what it is to be judged against.
type sum struct {
	total    twofold.Number
	size     float64 // of all its terms
	smallest float64 // of them; 0 while there is none
}

// add counts a·x, where x was made from parts of some size.
func (s *sum) add(a, x, size float64) {
	s.total = s.total.AddProduct(a, x)
	s.note(a * size)
}

func (s *sum) note(term float64) {
	term = math.Abs(term)
	s.size += term
	if term > 0 && (term < s.smallest || s.smallest == 0) {
		s.smallest = term
	}
}

func (s *sum) merge(other sum) {
	size := s.size + other.size
	s.note(other.smallest)
	s.total, s.size = s.total.Plus(other.total), size
}

// drowns reports whether a miss could hide a good part of one of the terms. Huge numbers that cancel can
// excuse such a miss, and prices can be 0, so it is charged at no less than the data suggest.
func (s *sum) drowns(miss float64) bool { return miss > 1e-9*s.smallest }

// A total adds up a bound in present value: the single periods, and the phases that repeat forever.
type total struct {
	once, repeating twofold.Number
	size            float64
}
