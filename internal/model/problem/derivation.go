package problem

// A Vector lists the entries that are not 0, each once.
type Vector struct {
	Index []int32
	Value []float64
}

// Add appends an entry.
func (v *Vector) Add(index int32, value float64) {
	v.Index, v.Value = append(v.Index, index), append(v.Value, value)
}

// Dot is the product with a dense vector.
func (v *Vector) Dot(x []float64) (sum float64) {
	for e, j := range v.Index {
		sum += v.Value[e] * x[j]
	}
	return sum
}

// A Cut is a sum of a finite program's columns, with a proof of how low it can be where the marked ones are whole.
// The objective is such a sum too.
type Cut struct {
	Terms Vector
	Proof *Case
}

// A Case is the part of a program that is left by the splits on the way to it. It is bounded by its own prices,
// by the last that were given on the way, or by both of its parts. Nil is a case with neither prices nor parts.
type Case struct {
	Prices *CasePrices

	// Below has a column at most the whole number At, and Above has it greater. If there is a Sum of
	// whole multiples of whole columns, that takes the column's place.
	IsSplit      bool
	Column       int32
	Sum          *Vector
	At           float64
	Below, Above *Case
}

// CasePrices price rows: above 0 at their lower limits. The index -1 is the first split of a sum on the way, -2 the next, and so on.
type CasePrices struct {
	Vector
	IsConflict bool // they show that the case is empty
}
