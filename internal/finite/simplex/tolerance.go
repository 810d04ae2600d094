package simplex

// Every threshold applies to the scaled model.
const (
	// roundOff is what arithmetic on numbers near 1 leaves in place of zero.
	roundOff = 1e-14
	// leastPivot is the smallest tableau entry that a ratio test heeds; dividing by less magnifies
	// error. Only when nothing else is left, and no proof holds, does it go down to lastResortPivot.
	leastPivot      = 1e-9
	lastResortPivot = 1e-13
	// safePivot is the smallest pivot that is taken without first trying the other candidates.
	safePivot = 1e-7
	// hugeChange is the largest change of a value whose rounding errors are far within the coarse tolerance.
	hugeChange = 1e5
	// proofMargin is the share of its terms by which a sum in a proof must differ from zero.
	proofMargin = 1e-10
	// perturbation is the size of the random changes that break the ties of a degenerate problem.
	perturbation = 5e-7
)

// tolerances set how far a value may pass its bound, or a reduced cost zero: by absolute (in the
// variable's cost unit, for a reduced cost) plus relative times the size of its terms.
type tolerances struct{ absolute, relative float64 }

// coarse is for the bulk of the pivots, where a loose tolerance lets the ratio tests choose large pivots.
func coarse() tolerances { return tolerances{1e-8, 2e-11} }

// fine is for the answer. It eases as rounds of polishing go by, for the sake of problems whose
// conditioning does not allow it.
func fine(round int) tolerances {
	p := tolerances{1e-14, 2e-11}
	for ; round >= 4 && p.absolute < 1e-7; round -= 2 {
		p.absolute *= 10
	}
	return p
}

// A randomSource gives the same uniform numbers in every run.
type randomSource uint64

// next returns a number in [1, 2).
func (r *randomSource) next() float64 {
	*r = *r*6364136223846793005 + 1442695040888963407
	return 1 + float64(*r>>40)/(1<<24)
}
