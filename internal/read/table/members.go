package table

import (
	"encoding/binary"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

const noMember = -1

// A slot is one subscript of a parameter: an index, or one place in the tuples of an index.
type slot struct {
	title   string   // for messages
	headers []string // the stems of the headers that announce it
	size    int      // how many different cells the members have here
	exact   map[string]int
	folded  map[string]int // noMember where two cells differ only in case
	numbers map[float64]int
}

// add gives a member's cell a number, which is the same for equal cells.
func (s *slot) add(c Cell) int {
	if c.IsNumber {
		v := nominal(c.Number)
		if _, ok := s.numbers[v]; !ok {
			s.numbers[v] = s.size
			s.size++
		}
		return s.numbers[v]
	}
	if _, ok := s.exact[c.Text]; !ok {
		name := charset.Fold(c.Text)
		_, clash := s.folded[name]
		s.exact[c.Text], s.folded[name] = s.size, s.size
		if clash {
			s.folded[name] = noMember
		}
		s.size++
	}
	return s.exact[c.Text]
}

// match gives the number of the cell that a field spells, or noMember.
func (s *slot) match(f field) int {
	if n, ok := s.exact[f.text]; ok {
		return n
	}
	if n, ok := s.folded[charset.Fold(f.text)]; ok {
		return n
	}
	if isNumeric(f) {
		v, _ := anyNumber(f.text)
		if n, ok := s.numbers[nominal(v)]; ok {
			return n
		}
	}
	return noMember
}

func (s *slot) has(f field) bool { return s.match(f) != noMember }

// subscripts finds the members that the fields of an entry name.
type subscripts struct {
	slots   []*slot
	arities []int
	members []map[string]int // for each index, the position of a member by the key of its cells' numbers
}

func newSubscripts(indices []Index) *subscripts {
	s := &subscripts{}
	for _, index := range indices {
		arity := max(len(index.Columns), 1)
		if len(index.Members) > 0 {
			arity = len(index.Members[0])
		}
		for place := range arity {
			s.slots = append(s.slots, newSlot(index, place, arity))
		}
		slots, positions, numbers := s.slots[len(s.slots)-arity:], map[string]int{}, make([]int, arity)
		for position, member := range index.Members {
			for place, c := range member {
				numbers[place] = slots[place].add(c)
			}
			positions[key(numbers)] = position
		}
		s.arities, s.members = append(s.arities, arity), append(s.members, positions)
	}
	return s
}

func newSlot(index Index, place, arity int) *slot {
	s := &slot{title: index.Name, exact: map[string]int{}, folded: map[string]int{}, numbers: map[float64]int{}}
	if index.Name == "" {
		s.title = "the index"
	} else if arity == 1 {
		s.headers = append(s.headers, stem(index.Name))
	}
	if place < len(index.Columns) && index.Columns[place] != "" {
		s.headers = append(s.headers, stem(index.Columns[place]))
	}
	return s
}

// key packs numbers into a string for a map.
func key(numbers []int) string {
	b := make([]byte, 0, 32)
	for _, n := range numbers {
		b = binary.AppendVarint(b, int64(n))
	}
	return string(b)
}

// positions turns a number for each slot into a position in each index, if all are members.
func (s *subscripts) positions(numbers []int) ([]int, bool) {
	positions := make([]int, len(s.arities))
	for i, arity := range s.arities {
		position, ok := s.members[i][key(numbers[:arity])]
		if !ok {
			return nil, false
		}
		positions[i], numbers = position, numbers[arity:]
	}
	return positions, true
}
