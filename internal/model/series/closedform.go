package series

import "math"

const (
	maxPhases = 1 << 17 // the longest cycle that is worked out phase by phase
	maxFrom   = 1 << 50 // the latest period at which a closed form may begin
)

// A closedForm gives a series from some period on, as one poly for each phase of a cycle.
type closedForm struct {
	from   int
	phases []Poly // by t mod the length
}

func (s *closedForm) phase(t int) Poly { return s.phases[t%len(s.phases)] }

// extent says from when, and with what cycle, the series has a closed form.
func (s Series) extent() (from, length int, ok bool) {
	if s.node != nil && s.node.form != nil {
		return s.node.form.from, len(s.node.form.phases), true
	}
	return s.Repeat()
}

// phase is the poly that gives the series in period t and whole cycles later. t lies within its extent.
func (s Series) phase(t int) Poly {
	if s.node != nil && s.node.form != nil {
		return s.node.form.phase(t)
	}
	return constant(s.At(t))
}

// A Growth sums up a closed form: from period From on, the series is a sum of terms c(t)·t^j·g^t whose
// c repeat every Length periods, and the fastest growing term has j = Power and g = Ratio.
type Growth struct {
	From, Length int
	Power        int
	Ratio        float64
}

// Growth reports whether the series has a closed form. One that repeats has Power 0 and Ratio 1.
func (s Series) Growth() (Growth, bool) {
	from, length, ok := s.extent()
	fastest, found := Term{Ratio: 1}, false
	for t := from; t < from+length; t++ {
		if p := s.phase(t); len(p) > 0 && (!found || compareGrowth(p[0], fastest) > 0) {
			fastest, found = p[0], true
		}
	}
	return Growth{from, length, fastest.Power, fastest.Ratio}, ok
}

// A derivation works out the closed form of a result. Each fact that it uses may delay the period from
// which the closed form holds, or lengthen its cycle.
type derivation struct {
	from, length int
	lost         bool // no closed form can be given
}

// derive begins where all the operands have their closed forms.
func derive(operands ...Series) derivation {
	d := derivation{from: 1, length: 1}
	for _, s := range operands {
		d.include(s)
	}
	return d
}

func (d *derivation) include(s Series) {
	from, length, ok := s.extent()
	if !ok {
		d.lost = true
		return
	}
	d.from = max(d.from, from)
	d.lengthen(length)
}

// lengthen makes the cycle a multiple of length.
func (d *derivation) lengthen(length int) {
	length = d.length / gcd(d.length, length) * length
	if length > MaxTable {
		d.lost = true
		return
	}
	d.length = length
}

// eachPhase calls visit with one period of each phase of the cycle as it now stands.
func (d *derivation) eachPhase(visit func(t int)) {
	d.lost = d.lost || d.length > maxPhases
	for t, end := d.from, d.from+d.length; t < end && !d.lost; t++ {
		visit(t)
	}
}

// fits reports whether a series that repeats as derived can be tabulated.
func (d *derivation) fits() bool { return !d.lost && d.from-1+d.length <= MaxTable }

// build is the series with the values of eval, whose poly in the phase of period t is rule(t).
// The rule may delay the closed form but must not lengthen its cycle.
func (d *derivation) build(eval func(t int) float64, rule func(t int) Poly) Series {
	if d.lost || d.length > maxPhases {
		return Opaque(eval, nil)
	}
	phases := make([]Poly, d.length)
	d.eachPhase(func(t int) {
		p := rule(t)
		phases[t%d.length] = p
		d.lost = d.lost || !p.known()
	})
	repeats := true
	d.eachPhase(func(t int) {
		c, ok := phases[t%d.length].Constant()
		repeats = repeats && ok
		if !ok {
			return
		}
		// Algebra and formula round differently. The formula is right about zeros and whole numbers.
		if v := eval(t); Near(v, c) {
			phases[t%d.length] = constant(v)
		}
	})
	if d.lost {
		return Opaque(eval, nil)
	}
	s := of(&node{eval: eval, form: &closedForm{d.from, phases}})
	if repeats && d.fits() {
		return tabulate(d.from, d.length, s.At)
	}
	return s
}

// sign is the sign that p takes in the end. The closed form is delayed until p has it for good.
func (d *derivation) sign(p Poly) float64 {
	switch {
	case !p.known():
		d.lost = true
		return 0
	case len(p) == 0:
		return 0
	}
	lead, from := p[0], float64(d.from)
	var rivals Poly
	for _, m := range p[1:] {
		if (m.Coef > 0) == (lead.Coef > 0) {
			continue
		}
		rivals = append(rivals, m)
		if m.Power > lead.Power { // its share of the lead rises until here, and then falls
			from = max(from, math.Ceil(float64(m.Power-lead.Power)/math.Log(lead.Ratio/m.Ratio)))
		}
	}
	late := int(min(from, maxFrom))
	early := late - 1
	for late < maxFrom && !outweighs(lead, rivals, late) {
		early, late = late, 2*late
	}
	for late-early > 1 {
		if middle := (early + late) / 2; outweighs(lead, rivals, middle) {
			late = middle
		} else {
			early = middle
		}
	}
	d.from, d.lost = late, d.lost || late >= maxFrom
	return math.Copysign(1, lead.Coef)
}

// outweighs reports whether lead is larger in period t than the rivals together, by more than rounding.
func outweighs(lead Term, rivals Poly, t int) bool {
	share := 0.0
	for _, m := range rivals {
		share += math.Exp(math.Log(math.Abs(m.Coef)) - math.Log(math.Abs(lead.Coef)) +
			float64(m.Power-lead.Power)*math.Log(float64(t)) + float64(t)*math.Log(m.Ratio/lead.Ratio))
	}
	return share < 1-1e-10
}

// wrap lengthens the cycle until p changes by a whole multiple of unit over it. A polynomial whose
// coefficients are fractions of unit does so over the common multiple of their denominators.
func (d *derivation) wrap(p Poly, unit float64) {
	for _, m := range p {
		if m.isConstant() {
			continue
		}
		q, ok := denominator(math.Abs(m.Coef / unit))
		if !ok || m.Ratio != 1 {
			d.lost = true
			return
		}
		d.lengthen(q)
	}
}

// denominator finds the least q for which x is, but for rounding, a fraction p/q. Every number lies
// within 1/q² of some fraction, so only those with p·q far below 1/roundoff count.
func denominator(x float64) (int, bool) {
	const maxProduct = 1e9
	if x > 0 && x < 1<<40 && isWhole(x) {
		return 1, true
	}
	p0, q0, p, q := 0.0, 1.0, 1.0, 0.0 // the last two convergents of the continued fraction
	for rest := x; ; {
		whole := math.Floor(rest)
		p0, q0, p, q = p, q, whole*p+p0, whole*q+q0
		if !(p*q <= maxProduct && q <= MaxTable) {
			return 0, false
		}
		if p > 0 && math.Abs(p/q-x) <= roundoff*x {
			return int(q), true
		}
		rest = 1 / (rest - whole)
	}
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// CommonMultiple is the least common multiple of two lengths, or 0 if that is above limit.
func CommonMultiple(a, b, limit int) int {
	a /= gcd(a, b)
	if a > limit/b {
		return 0
	}
	return a * b
}
