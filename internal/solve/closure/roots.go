package closure

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/shadowlp/shadowlp/internal/finite/simplex"
)

// A basis that repeats with a tile is a linear recurrence, Σ B_k·x[n-k] = b, over the tiles n: its tight rows
// determine its basic variables. The plan's modes are among the roots g of det(Σ B_k·g^-k), and those of the
// prices among their reciprocals.

// largestRecurrence is the most unknowns, over all its lags, whose roots are worth their time.
const largestRecurrence = 150

// Roots returns the positive roots, per period, of the basis in the middle of the head. It finds none if that
// basis does not repeat, is too large, or has coefficients that change.
func (s *WarmStart) Roots() (roots []float64) {
	tiled := *s
	tiled.findTile()
	blocks := tiled.recurrence()
	if len(blocks) < 2 {
		return nil
	}
	// With z the last tiles' unknowns, the recurrence is g·E·z = F·z. E may be singular, so the
	// eigenvalues are those of (F - σE)⁻¹E, which are 1/(g - σ).
	const shift = -0.7 // σ
	n, _ := blocks[0].Dims()
	size := n * (len(blocks) - 1)
	e, f := mat.NewDense(size, size, nil), mat.NewDense(size, size, nil)
	e.Slice(0, n, 0, n).(*mat.Dense).Copy(blocks[0])
	for k, block := range blocks[1:] {
		f.Slice(0, n, k*n, (k+1)*n).(*mat.Dense).Scale(-1, block)
	}
	for i := n; i < size; i++ {
		e.Set(i, i, 1)
		f.Set(i, i-n, 1)
	}
	var shifted, inverted mat.Dense
	var eigen mat.Eigen
	shifted.Scale(-shift, e)
	shifted.Add(&shifted, f)
	if inverted.Solve(&shifted, e) != nil || !eigen.Factorize(&inverted, mat.EigenNone) {
		return nil
	}
	for _, value := range eigen.Values(nil) {
		if g := 1/value + shift; cmplx.Abs(value) > 1e-6 && real(g) > 1e-6 && math.Abs(imag(g)) < 1e-9*real(g) {
			roots = append(roots, math.Pow(real(g), 1/float64(tiled.tile)))
		}
	}
	slices.Sort(roots)
	return slices.CompactFunc(roots, func(a, b float64) bool { return math.Abs(a-b) < 1e-9*a })
}

// recurrence returns B_0, B_1, … for the tile that ends at the seam, or nil.
func (s *WarmStart) recurrence() (blocks []*mat.Dense) {
	p, m := s.program, s.program.model
	if s.tile == 0 {
		return nil
	}
	first := s.seam - s.tile + 1
	unknowns := map[int]int{} // by column
	var tight [][2]int        // constraint and period
	for period := first; period <= s.seam; period++ {
		for _, v := range m.timed {
			if j := p.Column(v, period); s.cols[j] == simplex.Basic {
				unknowns[j] = len(unknowns)
			}
		}
		for c := range m.Constraints {
			if place := s.rows[s.row(c, period)]; place != simplex.Basic && place != simplex.Unknown {
				tight = append(tight, [2]int{c, period})
			}
		}
	}
	n := len(tight)
	if n == 0 || n != len(unknowns) || n*((m.MaxLag+s.tile-1)/s.tile) > largestRecurrence {
		return nil
	}
	for i, at := range tight {
		row, t := &m.Constraints[at[0]], at[1]-m.lead[at[0]]
		for _, term := range row.Terms {
			if term.Fixed {
				continue
			}
			back := (s.seam - term.Period(t)) / s.tile
			j, isBasic := unknowns[p.Column(term.Variable, term.Period(t)+back*s.tile)]
			if !isBasic {
				continue
			}
			coef := term.Coef.Enclose(t+s.tile*m.MinHead, s.tile)
			if !coef.IsPoint() {
				return nil
			}
			for len(blocks) <= back {
				blocks = append(blocks, mat.NewDense(n, n, nil))
			}
			blocks[back].Set(i, j, blocks[back].At(i, j)+coef.Low)
		}
	}
	return blocks
}
