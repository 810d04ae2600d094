package dynamics

import (
	"math"
	"math/bits"
)

// A frontier lists the cases between two substages, each as the values that later substages need.
type frontier struct {
	width, count int
	values       []float64
	slots        []int32 // a hash table of 1 + each case, for those that are merged
	tuples       *tuples // after a trunk, in place of the values
	small        []int32 // the same by value, for a case that is one small whole number
}

func (f *frontier) at(c int) []float64 { return f.values[c*f.width : (c+1)*f.width] }

func (f *frontier) equal(other *frontier) bool {
	return f.count == other.count && sameValues(f.values, other.values) && (f.tuples == nil || f.tuples.equal(other.tuples))
}

// add appends a case, and returns its number.
func (f *frontier) add(values []float64) int32 {
	f.values, f.count = append(f.values, values...), f.count+1
	return int32(f.count - 1)
}

// merge returns the number of the case with these values, which it adds if there is none. Otherwise it changes nothing.
func (f *frontier) merge(values []float64) int32 {
	if len(values) != 1 {
		return f.hashed(values)
	}
	x := int(values[0])
	if float64(x) != values[0] || uint(x) >= large {
		return f.hashed(values)
	}
	if x >= len(f.small) {
		f.small = append(f.small, make([]int32, 2*x+1-len(f.small))...)
	}
	if f.small[x] == 0 {
		f.small[x] = 1 + f.hashed(values)
	}
	return f.small[x] - 1
}

// known is the number of a case that is one small number and has been merged before, or else -1.
func (f *frontier) known(x float64) int32 {
	if k := int(x); float64(k) == x && uint(k) < uint(len(f.small)) {
		return f.small[k] - 1
	}
	return -1
}

// large is the first whole number that is not small.
const large = 1 << 14

func (f *frontier) hashed(values []float64) int32 {
	if f.slots == nil {
		f.slots = make([]int32, 64)
	}
	slot := f.slot(values)
	if *slot != 0 {
		return *slot - 1
	}
	if *slot = 1 + f.add(values); 2*f.count > len(f.slots) {
		f.slots = make([]int32, 4*len(f.slots))
		for c := range f.count {
			*f.slot(f.at(c)) = int32(c + 1)
		}
	}
	return int32(f.count - 1)
}

// slot is where a case is in the table, or where it would go.
func (f *frontier) slot(values []float64) *int32 {
	var hash uint64
	for _, x := range values {
		high, low := bits.Mul64(hash^math.Float64bits(x+0), 0x9e3779b97f4a7c15)
		hash = high ^ low>>32
	}
	for mask := uint64(len(f.slots) - 1); ; hash++ {
		if slot := &f.slots[hash&mask]; *slot == 0 || sameValues(f.at(int(*slot-1)), values) {
			return slot
		}
	}
}

func sameValues(a, b []float64) bool {
	for k, x := range a {
		if x != b[k] && math.Float64bits(x) != math.Float64bits(b[k]) {
			return false
		}
	}
	return true
}
