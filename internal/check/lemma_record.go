package check

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// The bits of a stored case.
const (
	hasPrices = 1 << iota
	isConflict
	splitsColumn
	splitsSum
)

// storedLemmas lists some lemmas, each after all that it rests on, and gives their places.
func storedLemmas(lemmas []*Lemma) (list []result.StoredLemma, places []int) {
	placeOf := map[*Lemma]int{}
	var store func(l *Lemma) int
	store = func(l *Lemma) int {
		if place, isStored := placeOf[l]; isStored {
			return place
		}
		s := result.StoredLemma{Every: l.every, Cells: []int32{}, Premises: []int32{}}
		for _, cell := range l.claim.Cells {
			s.Cells = append(s.Cells, cell.Variable, cell.Period)
		}
		for _, p := range l.claim.Premises {
			if p.Lemma != nil {
				p.Constraint = int32(-1 - store(p.Lemma))
			}
			s.Premises = append(s.Premises, p.Constraint, p.T)
		}
		for k := range l.claim.Cuts {
			s.Cuts = appendCase(appendVector(s.Cuts, &l.claim.Cuts[k].Terms), l.claim.Cuts[k].Proof)
		}
		placeOf[l], list = len(list), append(list, s)
		return placeOf[l]
	}
	for _, l := range lemmas {
		places = append(places, store(l))
	}
	return list, places
}

func appendNumber(b []byte, x float64) []byte {
	return binary.LittleEndian.AppendUint64(b, math.Float64bits(x))
}

func appendVector(b []byte, v *problem.Vector) []byte {
	b = binary.AppendVarint(b, int64(len(v.Index)))
	last := int32(0)
	for e, k := range v.Index {
		b, last = appendNumber(binary.AppendVarint(b, int64(k-last)), v.Value[e]), k
	}
	return b
}

func appendCase(b []byte, c *problem.Case) []byte {
	at := len(b)
	if b = append(b, 0); c == nil {
		return b
	}
	if c.Prices != nil {
		b[at] |= lo.Ternary[byte](c.Prices.IsConflict, hasPrices|isConflict, hasPrices)
		b = appendVector(b, &c.Prices.Vector)
	}
	switch {
	case !c.IsSplit:
		return b
	case c.Sum != nil:
		b[at] |= splitsSum
		b = appendVector(b, c.Sum)
	default:
		b[at] |= splitsColumn
		b = binary.AppendVarint(b, int64(c.Column))
	}
	return appendCase(appendCase(appendNumber(b, c.At), c.Below), c.Above)
}

// OpenLemmas checks those of a certificate, and returns the ones that its proof rests on directly.
func (c *LP) OpenLemmas(stored *result.Certificate) (priced []*Lemma, err error) {
	var all []*Lemma
	for _, s := range stored.Lemmas {
		claim, isSound := claimOf(s, all)
		if !isSound {
			return nil, errLoose
		}
		l, err := c.Prove(claim)
		if err != nil {
			return nil, err
		}
		all = append(all, l)
	}
	for _, place := range stored.Priced {
		if place < 0 || place >= len(all) {
			return nil, errLoose
		}
		// Its row is written out up to its first period and for a cycle more, which the prices that use it must have too.
		if l, rows := all[place], stored.Prices; rows != nil && !l.IsRefutation() && max(l.first, l.every) > len(rows.Values)/(len(c.Constraints)+len(stored.Priced)) {
			return nil, errLoose
		}
		priced = append(priced, all[place])
	}
	return priced, nil
}

func claimOf(s result.StoredLemma, earlier []*Lemma) (claim Claim, isSound bool) {
	if claim.Every = s.Every; len(s.Cells)%2 != 0 || len(s.Premises)%2 != 0 {
		return claim, false
	}
	for pair := range slices.Chunk(s.Cells, 2) {
		claim.Cells = append(claim.Cells, Cell{pair[0], pair[1]})
	}
	for pair := range slices.Chunk(s.Premises, 2) {
		p := Premise{Constraint: pair[0], T: pair[1]}
		if place := int(-1 - pair[0]); place >= 0 && place < len(earlier) {
			p.Lemma = earlier[place]
		}
		claim.Premises = append(claim.Premises, p)
	}
	r := &cutReader{rest: s.Cuts}
	for len(r.rest) > 0 {
		claim.Cuts = append(claim.Cuts, problem.Cut{Terms: r.vector(), Proof: r.part(0)})
	}
	return claim, !r.isBroken
}

// A cutReader gives zeros once its bytes have failed.
type cutReader struct {
	rest     []byte
	isBroken bool
}

// take returns the next n bytes, of which there must be some.
func (r *cutReader) take(n int) (b []byte) {
	if n < 1 || n > len(r.rest) {
		r.rest, r.isBroken = nil, true
		return make([]byte, 8)
	}
	b, r.rest = r.rest[:n], r.rest[n:]
	return b
}

func (r *cutReader) count() int32 {
	n, size := binary.Varint(r.rest)
	r.take(size)
	return int32(n)
}

func (r *cutReader) number() float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(r.take(8)))
}

func (r *cutReader) vector() (v problem.Vector) {
	for left, last := r.count(), int32(0); left > 0 && !r.isBroken; left-- {
		last += r.count()
		v.Add(last, r.number())
	}
	return v
}

func (r *cutReader) part(depth int) *problem.Case {
	bits := r.take(lo.Ternary(depth > deepest, 0, 1))[0]
	if bits == 0 {
		return nil
	}
	c := &problem.Case{IsSplit: bits&(splitsColumn|splitsSum) != 0}
	if bits&hasPrices != 0 {
		c.Prices = &problem.CasePrices{Vector: r.vector(), IsConflict: bits&isConflict != 0}
	}
	switch {
	case !c.IsSplit:
		return c
	case bits&splitsSum != 0:
		c.Sum = new(r.vector())
	default:
		c.Column = r.count()
	}
	c.At = r.number()
	c.Below = r.part(depth + 1)
	c.Above = r.part(depth + 1)
	return c
}
