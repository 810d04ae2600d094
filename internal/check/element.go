package check

// The evidence about a stochastic program is a set of elements at its nodes. Each is derived from elements at the next
// nodes, in a way that holds whatever their values are. So the values solve linear equations, loops and all.

// A Side is that of a bound on the cost-to-go V of a node.
type Side uint8

// The two sides.
const (
	Cuts   Side = iota // V(x) ≥ Value + Vector·x for every state; a cone is a feasibility cut, 0 ≥ Value + Vector·x
	Points             // V(Vector) ≤ Value; a cone is a ray, V(x + Vector) ≤ V(x) + Value
)

// An Element is a cut or a point. Only its value and its derivation may change.
type Element struct {
	Side   Side
	IsCone bool
	Node   int
	Vector []float64
	Value  float64 // nothing rests on it until a [System] has checked it

	derivation *Derivation
}

// Derivation is nil until one is adopted.
func (e *Element) Derivation() *Derivation { return e.derivation }

// A Use is an element with its weight in a step.
type Use struct {
	*Element
	Weight float64
}

// A Derivation has been checked to give an element the value constant + Σ weight·(the value of a ref).
type Derivation struct {
	of      *Element
	isLift  bool
	steps   []byte
	refs    []*Element
	weights []float64

	constant float64
	size     float64 // of its terms
	charge   float64 // for its excused misses
}

// Of is the element that it derives.
func (d *Derivation) Of() *Element { return d.of }

// IsLift reports whether it mixes elements of the same node.
func (d *Derivation) IsLift() bool { return d.isLift }

// Refs lists the elements that it uses, and Weights what each adds to its value. The caller must change neither.
func (d *Derivation) Refs() []*Element { return d.refs }

// Weights goes with Refs.
func (d *Derivation) Weights() []float64 { return d.weights }

// Value is what it gives, as the values of its refs stand.
func (d *Derivation) Value() float64 {
	value := d.constant
	for k, ref := range d.refs {
		value += d.weights[k] * ref.Value
	}
	return value
}

// Margin is how far rounding may have moved its constant.
func (d *Derivation) Margin() float64 { return Rounding*d.size + d.charge }

// Adopt makes it its element's own, in place of any other.
func (d *Derivation) Adopt() { d.of.derivation, d.of.Value = d, d.Value() }
