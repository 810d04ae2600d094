package compile

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/table"
)

// mostMembers bounds a set, and the entries of one declaration.
const mostMembers = 20_000_000

// A set is an ordered list of distinct members, each a tuple of atoms. It is either listed, or
// the progression first, first+step, …, which takes no memory.
type set struct {
	arity int // 0 while the set is empty
	size  int

	atoms     []float64
	positions map[string]int

	groups sync.Map // for each part by which it has been sliced, what groupedBy returned

	domain *set // of an indexed set, whose members begin with their index; else nil

	first, step float64 // step is 0 in a listed set

	low, high float64  // the least and the greatest atom that is a number, or 0
	headers   []string // of the columns that the set was read from
	origin    table.Origin
}

func progression(first, step float64, size int) *set {
	last := first + step*float64(size-1)
	return &set{arity: 1, size: size, first: first, step: step, low: min(first, last), high: max(first, last)}
}

// member returns the atoms at a position, which the caller must not change.
func (s *set) member(k int) []float64 {
	if s.step != 0 {
		return []float64{s.At(k)}
	}
	return s.atoms[k*s.arity : (k+1)*s.arity : (k+1)*s.arity]
}

// Len is the number of members.
func (s *set) Len() int { return s.size }

// At is the member at a position of a set of single atoms.
func (s *set) At(k int) float64 {
	if s.step != 0 {
		return s.first + float64(k)*s.step
	}
	return s.atoms[k]
}

// find returns a member's position, or -1.
func (s *set) find(member ...float64) int {
	if len(member) != s.arity || s.size == 0 {
		return -1
	}
	if s.step != 0 {
		return positionIn(member[0], s.first, s.step, s.size)
	}
	var room [64]byte
	if k, ok := s.positions[string(appendKey(room[:0], member))]; ok {
		return k
	}
	return -1
}

// positionIn is the position of x in a progression, or -1.
func positionIn(x, first, step float64, size int) int {
	if k := math.Floor((x-first)/step + 0.5); k >= 0 && k < float64(size) && (x == first+k*step || series.Near(x, first+k*step)) {
		return int(k)
	}
	return -1
}

// Locate finds many members at once.
func (s *set) Locate(result []float64, columns [][]float64, missing float64) {
	member := make([]float64, len(columns))
	for k := range result {
		if x := columns[0][k] - s.first; s.step == 1 && x == float64(int32(x)) {
			if result[k] = x; x < 0 || x >= float64(s.size) {
				result[k] = missing
			}
			continue
		}
		for part, column := range columns {
			member[part] = column[k]
		}
		switch position := s.find(member...); {
		case position >= 0:
			result[k] = float64(position)
		case slices.ContainsFunc(member, math.IsNaN):
			result[k] = math.NaN()
		default:
			result[k] = missing
		}
	}
}

// Within bounds the positions of the members between two numbers.
func (s *set) Within(low, high float64) (first, last int) {
	if position := s.find(low); low == high {
		return max(position, 0), position
	}
	if s.step == 0 {
		return 0, s.size - 1
	}
	const slack = 1e-3 // of a step, for members that are only Near an end
	from, to := (low-s.first)/s.step, (high-s.first)/s.step
	size := float64(s.size)
	return int(min(max(math.Ceil(min(from, to)-slack), 0), size)), int(max(min(math.Floor(max(from, to)+slack), size-1), -1))
}

// add appends a member to a listed set, and reports whether it was new.
func (s *set) add(member []float64) bool {
	if s.size == 0 {
		s.arity, s.positions = len(member), map[string]int{}
	}
	if s.find(member...) >= 0 {
		return false
	}
	s.positions[string(appendKey(nil, member))] = s.size
	s.atoms, s.size = append(s.atoms, member...), s.size+1
	for _, atom := range member {
		if !isCode(atom) {
			s.low, s.high = min(s.low, atom), max(s.high, atom)
		}
	}
	return true
}

// appendKey encodes a member so that numbers which differ only by rounding are the same.
func appendKey(key []byte, member []float64) []byte {
	for _, atom := range member {
		if atom != math.Trunc(atom) {
			grid := 1e9
			for size := math.Abs(atom); size >= 1e3 && grid > 1; size /= 10 {
				grid /= 10
			}
			if rounded := math.Round(atom*grid) / grid; series.Near(rounded, atom) {
				atom = rounded
			}
		}
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(atom+0))
	}
	return key
}

// locate is the position of a member that may change with t, or -1 where it is none.
func (s *set) locate(member []value) series.Series {
	atoms := make([]series.Series, len(member))
	for k, v := range member {
		atoms[k] = v.data
		if _, _, repeats := v.data.Repeat(); !repeats && !v.isText {
			// All numbers beyond the set are alike, so one that drifts out of it repeats in the end.
			atoms[k] = series.Max.Of(series.Min.Of(v.data, series.Const(2*math.Abs(s.high)+1)), series.Const(-2*math.Abs(s.low)-1))
		}
	}
	return series.Combine(atoms, func(atoms []float64) float64 { return float64(s.find(atoms...)) })
}
