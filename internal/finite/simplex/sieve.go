package simplex

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

const (
	suspectBelow = 1e-7  // larger unknowns are never taken for noise
	noiseShare   = 1e-13 // a term this far below the others of its equation does not matter
)

// A sieve tells rounding noise from numbers that are merely small, which no threshold can do when
// costs are discounted or stock decays. A small unknown is real if it matters in some equation
// beside terms known to be real. All others become zero, which disturbs no equation by more than
// noiseShare of its terms.
type sieve struct {
	held     []float64 // by unknown: the value of a suspect, while it is zero in z
	states   []equationState
	suspects []int32
	proved   []int32 // suspects found to be real, whose equations are still to be looked at
}

type equationState uint8

const (
	unseen     equationState = iota
	unanchored               // it had no real term when it was seen
	judged
)

func (v *sieve) sift(s *system, z []float64) {
	v.suspects = v.suspects[:0]
	for _, u := range s.unknowns {
		if x := math.Abs(z[u]); x != 0 && x < suspectBelow {
			v.suspects = append(v.suspects, u)
		}
	}
	if len(v.suspects) == 0 {
		return
	}
	v.held = sparse.Zeroed(v.held, len(z))
	v.states = sparse.Zeroed(v.states, s.equations.Len())
	for _, u := range v.suspects {
		v.held[u], z[u] = z[u], 0
	}
	for _, u := range v.suspects {
		v.judgeEquations(s, z, u, unseen)
	}
	for next := 0; next < len(v.proved); next++ {
		v.judgeEquations(s, z, v.proved[next], unanchored)
	}
	v.proved = v.proved[:0]
}

// judgeEquations restores the suspects that matter in those equations of u that are in a state.
func (v *sieve) judgeEquations(s *system, z []float64, u int32, state equationState) {
	equations, _ := s.occurrences.Vector(int(u))
	for _, equation := range equations {
		if v.states[equation] != state || !s.counts(equation) {
			continue
		}
		index, a := s.equations.Vector(int(equation))
		_, size := residualAndSize(s.constantOf(equation), index, a, z)
		if size == 0 {
			v.states[equation] = unanchored
			continue
		}
		v.states[equation] = judged
		for e, i := range index {
			if math.Abs(a[e]*v.held[i]) > noiseShare*size {
				z[i], v.held[i] = v.held[i], 0
				v.proved = append(v.proved, i)
			}
		}
	}
}
