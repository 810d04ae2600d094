package simplex

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/finite/scaled"
	"github.com/shadowlp/shadowlp/internal/linalg/lu"
	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// A pivotRow lists the nonzeros of one row of B⁻¹M.
type pivotRow struct {
	index []int32
	value []float64 // in the order of index
}

func (r *pivotRow) at(j int32) float64 {
	if k := slices.Index(r.index, j); k >= 0 {
		return r.value[k]
	}
	return 0
}

// A pricer multiplies a sparse vector into the columns that may enter the basis.
// It holds M by rows, with the entries of those columns at the front of each.
type pricer struct {
	isBuilt  bool
	byColumn *sparse.Matrix
	start    []int32
	end      []int32 // by row: where the front part ends
	index    []int32
	value    []float64
	// Each entry's number in byColumn, and the reverse, so that a long row is never searched.
	origin, whereIs []int32

	sum     []float64 // by variable; zero between calls
	touched []int32
}

func (p *pricer) build(m *scaled.LP, place []Place) {
	entries := len(m.ByRow.Index)
	p.isBuilt, p.byColumn, p.start = true, &m.ByColumn, m.ByRow.Start
	p.end = append(p.end[:0], p.start[:m.Rows]...)
	p.index, p.value = sparse.Zeroed(p.index, entries), sparse.Zeroed(p.value, entries)
	p.origin, p.whereIs = sparse.Zeroed(p.origin, entries), sparse.Zeroed(p.whereIs, entries)
	p.sum, p.touched = sparse.Zeroed(p.sum, m.Variables()), sparse.Zeroed(p.touched, m.Variables()+1)
	back := p.touched // free until the next multiply
	copy(back, p.start[1:])
	for j := range int32(m.Variables()) {
		mayEnter := place[j] != Basic && !m.Fixed(j)
		for e := m.ByColumn.Start[j]; e < m.ByColumn.Start[j+1]; e++ {
			i := m.ByColumn.Index[e]
			at := p.end[i]
			if mayEnter {
				p.end[i]++
			} else {
				back[i]--
				at = back[i]
			}
			p.index[at], p.value[at], p.origin[at], p.whereIs[e] = j, m.ByColumn.Value[e], e, at
		}
	}
}

func (p *pricer) include(j int32) {
	for e := p.byColumn.Start[j]; e < p.byColumn.Start[j+1]; e++ {
		i := p.byColumn.Index[e]
		p.swap(p.whereIs[e], p.end[i])
		p.end[i]++
	}
}

func (p *pricer) exclude(j int32) {
	for e := p.byColumn.Start[j]; e < p.byColumn.Start[j+1]; e++ {
		i := p.byColumn.Index[e]
		p.end[i]--
		p.swap(p.whereIs[e], p.end[i])
	}
}

func (p *pricer) swap(a, b int32) {
	p.index[a], p.index[b] = p.index[b], p.index[a]
	p.value[a], p.value[b] = p.value[b], p.value[a]
	p.origin[a], p.origin[b] = p.origin[b], p.origin[a]
	p.whereIs[p.origin[a]], p.whereIs[p.origin[b]] = a, b
}

// multiply sets row to vᵀM. Its loops write first and count afterwards, which needs no branch.
func (p *pricer) multiply(v *lu.Vector, row *pivotRow) {
	sum, touched, count := p.sum, p.touched, 0
	for _, i := range v.Index {
		x := v.Value[i]
		index := p.index[p.start[i]:p.end[i]]
		value := p.value[p.start[i]:p.end[i]][:len(index)]
		for e, j := range index {
			old := math.Float64bits(sum[j])
			touched[count] = j
			if old == 0 {
				count++
			}
			// The lowest bit is set so that a sum that cancels is not listed again.
			sum[j] = math.Float64frombits(math.Float64bits(math.Float64frombits(old)+x*value[e]) | 1)
		}
	}
	if cap(row.index) < count {
		room := min(2*count, len(sum))
		row.index, row.value = make([]int32, room), make([]float64, room)
	}
	index, value, kept := row.index[:count], row.value[:count], 0
	for _, j := range touched[:count] {
		x := sum[j]
		index[kept], value[kept], sum[j] = j, x, 0
		if math.Abs(x) > roundOff {
			kept++
		}
	}
	row.index, row.value = index[:kept], value[:kept]
}
