package simplex

import (
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/scaled"
	"github.com/shadowlp/shadowlp/internal/linalg/lu"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Solver holds a problem and all that its solves work with. It is deterministic. Two solvers may
// share a problem, but one must not be used concurrently.
type Solver struct {
	state
	lp     problem.Finite
	ownsLP bool // its arrays are copies, which may be changed
	dual   dual
	primal primal

	phase    phase
	status   Status
	isWarm   bool    // the basis is thought to be near the optimum
	slack    float64 // see Tolerate
	restarts int
	cleanup  cleanup
}

// New scales a problem, once and for all, so its numbers should be like those that later changes bring.
// The solver never writes to the problem, and nor may the caller while the solver is in use.
func New(lp *problem.Finite) *Solver {
	m := scaled.New(lp)
	b := &basis{
		model: m, place: make([]Place, m.Variables()),
		factors: lu.New(&m.ByColumn, 0), inverseRow: new(lu.Vector), column: new(lu.Vector),
	}
	r := &refiner{basis: b}
	s := &Solver{lp: *lp, state: state{
		model: m, basis: b,
		point: &point{basis: b, refiner: r}, prices: &prices{basis: b, refiner: r}, proof: &proof{basis: b, refiner: r},
	}}
	s.dual = dual{state: &s.state, flips: new(lu.Vector), edge: new(lu.Vector)}
	s.primal.state = &s.state
	return s
}

// fit sizes the parts for the model. It waits for the first basis, since the barrier may need the memory before.
func (s *Solver) fit() {
	s.dual.isFit, s.prices.isExact = false, false
	s.basis.fit()
	s.point.refiner.fit()
	s.point.fit()
	s.prices.fit()
}

// Scaled is the problem as the solver sees it. It is for reading only.
func (s *Solver) Scaled() *scaled.LP { return s.model }

// UseTextbookPrimal makes each solve the primal method on the problem as given: Phase I to a vertex
// unless the basis is one, then from vertex to adjacent vertex with an objective that never worsens.
// It tells onPivot, if that is not nil, of each step.
func (s *Solver) UseTextbookPrimal(onPivot func(Pivot)) {
	s.endPhase()
	s.primal.textbook, s.primal.onPivot = true, onPivot
}

// Tolerate lets an optimum pass its bounds by so much, in the scaled model. To remove a tiny violation
// exactly can take a tiny pivot, as at the end of a long decay, and that can ruin the basis.
func (s *Solver) Tolerate(violation float64) { s.slack = violation }

// Basis returns a copy of the current basis, which is fit for a warm start whatever the status.
func (s *Solver) Basis() Basis {
	place, cols := slices.Clone(s.basis.place), s.model.Cols
	return Basis{Cols: place[:cols:cols], Rows: place[cols:]}
}

// SetBasis gives the next solve a warm start. That may have Unknown or missing places, too many or too few
// basic variables, dependent columns, and places at bounds that do not exist; the solver mends all that.
func (s *Solver) SetBasis(start Basis) {
	s.endPhase()
	place := s.basis.place
	clear(place)
	copy(place[:s.model.Cols], start.Cols)
	copy(place[s.model.Cols:], start.Rows)
	s.isWarm, s.basis.isFactored = true, false
}

// Work is what a solver has done since it was made.
type Work struct {
	Pivots   int
	Effort   float64 // about the nanoseconds that it took, but counted, so the same in every run
	Restarts int     // times that it gave up its basis, defeated by rounding
}

// Work returns the totals so far.
func (s *Solver) Work() Work { return Work{s.pivots, s.effort(), s.restarts} }

// Infeasibilities counts the primal and dual infeasibilities of a solve that has reached a limit.
func (s *Solver) Infeasibilities() (count int) {
	for j, place := range s.basis.place {
		if j := int32(j); place == Basic && s.point.infeasibility(j) != 0 || place != Basic && s.prices.gain(j) != 0 && !s.model.Fixed(j) {
			count++
		}
	}
	return count
}
