package check

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/shadowlp/shadowlp/internal/linalg/twofold"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// An LP checks evidence about a linear program. It is safe for concurrent use.
type LP struct {
	*problem.LP
	Truncation int     // if above 0, only so many periods count
	Tolerance  float64 // the share of its terms by which a sum may miss
	Longest    int     // how many periods may be checked one by one, however short the evidence

	reach       int // the longest lag or lead
	lastFixed   int // period that a term reads
	regularFrom int // the period from which all data that have a closed form keep to it
	dataCycle   int // their common cycle, or 0 if that is too long
	repeats     bool
	closedForm  bool
	uses        [][]use  // by variable, in the order of their fixed periods
	lemmas      []*Lemma // its last constraints
}

// A use is a term of a constraint, or of the objective, as its variable sees it.
type use struct {
	*problem.Term
	row    int            // or objective
	factor twofold.Number // α^-Offset, which brings the row's current value to the variable's
}

const objective = -1

// fixedPeriod is 0 for a use that moves with t.
func (u use) fixedPeriod() int {
	if u.Fixed {
		return u.Offset
	}
	return 0
}

// usesAt lists the uses of a variable that have some fixed period. A lemma about a long head has one in each.
func (c *LP) usesAt(v, fixedPeriod int) []use {
	uses := c.uses[v]
	from := func(period int) int {
		return sort.Search(len(uses), func(k int) bool { return uses[k].fixedPeriod() >= period })
	}
	return uses[from(fixedPeriod):from(fixedPeriod+1)]
}

// A short certificate can have the checker go through only so many periods, and write out only so many numbers.
const longest, mostWrittenOut = 4_000_000, 50_000_000

// NewLP prepares to check evidence about a program or, if the horizon is above 0, about its truncation.
func NewLP(lp *problem.LP, horizon int) *LP {
	c := &LP{
		LP: lp, Truncation: horizon, Tolerance: Rounding, Longest: min(longest, mostWrittenOut/max(1, len(lp.Variables), len(lp.Constraints))),
		regularFrom: 1, dataCycle: 1, repeats: true, closedForm: true, uses: make([][]use, len(lp.Variables)),
	}
	for _, v := range lp.Variables {
		c.admit(v.Lower, v.Upper)
	}
	c.admit(lp.Objective.Constant)
	c.admitTerms(objective, lp.Objective.Terms)
	for k, row := range lp.Constraints {
		c.admit(row.Lower, row.Upper)
		c.admitTerms(k, row.Terms)
	}
	for _, uses := range c.uses {
		slices.SortStableFunc(uses, func(a, b use) int { return a.fixedPeriod() - b.fixedPeriod() })
	}
	return c
}

func (c *LP) admitTerms(row int, terms []problem.Term) {
	for k := range terms {
		u := use{Term: &terms[k], row: row}
		if u.Fixed {
			c.lastFixed = max(c.lastFixed, u.Offset)
		} else {
			c.reach, u.factor = max(c.reach, u.Offset, -u.Offset), twofold.Power(c.Discount, -u.Offset)
		}
		c.admit(u.Coef)
		c.uses[u.Variable] = append(c.uses[u.Variable], u)
	}
}

func (c *LP) admit(data ...series.Series) {
	for _, datum := range data {
		from, length, repeats := datum.Repeat()
		if !repeats {
			growth, ok := datum.Growth()
			c.repeats, c.closedForm, from, length = false, c.closedForm && ok, growth.From, max(1, growth.Length)
		}
		c.regularFrom = max(c.regularFrom, from)
		if c.dataCycle > 0 {
			c.dataCycle = series.CommonMultiple(c.dataCycle, length, longest)
		}
	}
}

// fits reports whether the data keep to closed forms with a cycle.
func (c *LP) fits(cycle int) bool { return c.closedForm && c.dataCycle > 0 && cycle%c.dataCycle == 0 }

// A scan goes through an LP with one side's evidence: singly through the periods up to end, and then
// through each phase of a cycle, which stands for all its later periods at once.
type scan struct {
	*LP
	evidence   *problem.Schedule
	end, cycle int
	isFlat     bool    // after end, the data and the evidence simply repeat
	origin     int     // the period in whose money the bound is; no earlier one has any cost
	isCone     bool    // every bound that exists is 0, as for a ray
	ranges     *Ranges // if not nil, they stand in for missing bounds

	values, sizes [][]float64      // by period: the evidence, and the size of the parts that made it
	weights       []twofold.Number // α^k
	proof         *Proof
	total         total

	step   int // 0 for a single period, and the cycle for a phase
	unsure int // how many periods must pass before every sign that was relied on holds
}

// scan runs a check, with ever more single periods until all that it says of the phases holds.
func (c *LP) scan(s *problem.Schedule, check func(*scan) error) (*Proof, error) {
	w := &scan{LP: c, evidence: s, origin: 1, cycle: max(1, s.Cycle, s.ImpliedCycle)}
	w.isFlat = c.repeats && c.fits(w.cycle) && s.Cycle > 0 && s.Curves == nil && len(s.Absorbers) == 0 && c.regularFrom <= s.Head+1
	last := max(s.Head+w.cycle, c.lastFixed)
	if s.ImpliedFrom > 0 {
		w.ranges = RangesOf(c.LP, s.ImpliedFrom, s.ImpliedCycle, false)
		last = max(last, w.ranges.From())
	}
	w.end = w.cut(last + 4*c.reach + 1)
	if c.Truncation > 0 {
		w.end, w.cycle, w.isFlat = c.Truncation, 0, true
	} else if w.isFlat {
		w.end = max(s.Head, c.lastFixed, 1) + c.reach
	}
	longest := max(c.Longest, 8*w.end)
	for ; w.end <= longest; w.end = w.cut(w.end + w.unsure) {
		w.begin()
		if err := check(w); err != nil {
			return nil, err
		}
		if w.unsure == 0 {
			return w.finish()
		}
	}
	return nil, fmt.Errorf("its signs do not settle within %d periods", longest)
}

// cut is the first end of a cycle from a period on.
func (w *scan) cut(t int) int {
	head := w.evidence.Head
	return head + (t-head+w.cycle-1)/w.cycle*w.cycle
}

// begin writes out the evidence and the discount weights, as far as single periods read them.
func (w *scan) begin() {
	s, periods := w.evidence, w.end+w.cycle+2*w.reach*(1+len(w.evidence.Absorbers))
	w.proof, w.total, w.unsure = &Proof{discount: w.Discount}, total{}, 0
	w.values, w.sizes, w.weights = make([][]float64, periods+1), make([][]float64, periods+1), make([]twofold.Number, periods+1)
	zeros := make([]float64, s.Width)
	w.weights[0] = twofold.Of(1)
	for t := 1; t <= periods; t++ {
		w.weights[t] = w.weights[t-1].Times(twofold.Of(w.Discount))
		switch {
		case t > s.Head && s.Cycle == 0:
			w.values[t], w.sizes[t] = zeros, zeros
		case t <= s.Head || w.isFlat:
			w.values[t], w.sizes[t] = s.Period(t), s.Period(t)
		default:
			w.values[t], w.sizes[t] = make([]float64, s.Width), make([]float64, s.Width)
			for k := range s.Width {
				w.values[t][k], w.sizes[t][k] = s.ValueAndSize(k, t)
				if math.Abs(w.values[t][k]) <= w.allowance(t)*w.sizes[t][k] {
					w.values[t][k] = 0 // its parts cancel
				}
			}
		}
	}
}

func (w *scan) finish() (*Proof, error) {
	bound := w.total.once
	if w.cycle > 0 && w.isFlat {
		bound = bound.Plus(w.total.repeating.Over(w.weights[w.cycle].Scaled(-1).Add(1)))
	}
	w.proof.bound, w.proof.margin = bound.Float(), w.proof.margin+dataRounding*w.total.size
	w.proof.size = w.total.size
	if !(math.Abs(w.proof.bound)+w.proof.margin < inf) {
		return nil, errDiverges
	}
	return w.proof, nil
}

var errDiverges = errors.New("its sum has no finite value")

// each visits the periods and phases that are plain numbers, and then the phases that are not.
func (w *scan) each(numbers, curves func(t int) error) error {
	for t := 1; t <= w.end+w.cycle; t++ {
		visit := numbers
		w.step = 0
		if t > w.end {
			w.step = w.cycle
			if !w.isFlat {
				visit = curves
			}
		}
		if err := visit(t); err != nil {
			return err
		}
	}
	return nil
}

// isLate reports whether a sum at t may read curves or closed forms.
func (w *scan) isLate(t int) bool { return !w.isFlat && t+w.reach > w.evidence.Head }

// Reach is the longest lag or lead.
func (c *LP) Reach() int { return c.reach }

// LateAllowance is the share of its terms by which a sum at t may miss, if it reads curves. A rate that is right
// to its last place is less so when raised to the power t, and closed forms round otherwise than formulas.
func (c *LP) LateAllowance(t int) float64 { return c.Tolerance + Rounding*float64(t+c.reach)/4 }

// allowance is the share of its terms by which a sum at t may miss.
func (w *scan) allowance(t int) float64 {
	if w.isLate(t) {
		return w.LateAllowance(t)
	}
	return w.Tolerance
}

// count adds to the bound an amount in the current value of t, and of its repeats.
func (w *scan) count(amount twofold.Number, size float64, t int) {
	weight := w.weights[max(0, t-w.origin)]
	amount, size = amount.Times(weight), size*weight.Float()
	if w.isLate(t) {
		w.proof.margin += size * (w.allowance(t) - w.Tolerance)
	}
	if w.step == 0 {
		w.total.once, w.total.size = w.total.once.Plus(amount), w.total.size+size
	} else {
		w.total.repeating, w.total.size = w.total.repeating.Plus(amount), w.total.size+size*w.proof.repeats(w.step)
	}
}

// countCurve is count for a function of the time since t.
func (w *scan) countCurve(amount series.Poly, t int) {
	w.total.once = w.total.once.Add(w.worth(amount, t))
	w.noteCurve(w.worth(amount.Magnitude(), t), t)
}

// noteCurve allows for the rounding of a curve's sum, whose terms have some size in present value.
func (w *scan) noteCurve(size float64, t int) {
	w.total.size, w.proof.margin = w.total.size+size, w.proof.margin+size*(w.allowance(t)-w.Tolerance)
}

// excuse records a miss at t.
func (w *scan) excuse(m miss, index, t int) {
	m.index, m.t, m.step = int32(index), int32(t), int32(w.step)
	w.proof.misses = append(w.proof.misses, m)
}

// excuseCurve records all that rounding allows a phase, since its own miss is known no better.
func (w *scan) excuseCurve(size series.Poly, index, t int) {
	if len(size) > 0 {
		w.proof.drifts = append(w.proof.drifts, drift{index, t, w.step, size.Scaled(w.allowance(t) - w.Tolerance + Rounding)})
	}
}

// bound is a bound of a variable or a row at t.
func (w *scan) bound(data series.Series, t int) float64 {
	x := data.At(t)
	if w.isCone && math.Abs(x) < inf {
		return 0
	}
	return x
}

func (w *scan) place(name string, t int) string {
	if w.step > 0 {
		return fmt.Sprintf("%s in the periods %d, %d, …", name, t, t+w.step)
	}
	return fmt.Sprintf("%s in period %d", name, t)
}
