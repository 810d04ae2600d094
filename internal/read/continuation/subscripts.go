package continuation

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/shadowlp/shadowlp/internal/base/charset"
)

// A subscript is a word or a number in a name, such as wet, 2030 or Q3. It spans its quotes, if it has any.
type subscript struct {
	label    string
	from, to int
}

// subscriptsIn finds those after a name's first bracket or, if it has none, after its first word.
func subscriptsIn(name string) (subscripts []subscript) {
	afterLetters := func(at int) int { return len(name) - len(strings.TrimLeftFunc(name[at:], unicode.IsLetter)) }
	at := strings.IndexAny(name, "([")
	if at < 0 {
		at = afterLetters(0)
	}
	for at < len(name) {
		to := afterLetters(at)
		to += charset.Digits(name[to:])
		if to == at {
			at++
			continue
		}
		s := subscript{name[at:to], at, to}
		if strings.HasSuffix(name[:at], "'") && strings.HasPrefix(name[to:], "'") {
			s.from, s.to = at-1, to+1
		}
		subscripts, at = append(subscripts, s), s.to
	}
	return subscripts
}

// An array holds the columns, or the rows, whose names open alike and have equally many subscripts.
type array struct {
	members    []int // indices in the program
	names      []string
	subscripts [][]subscript
	labels     [][]string // for each position, in the order of the file
}

// arraysOf lists the largest first.
func arraysOf(names []string) (arrays []*array) {
	type shape struct {
		opening string
		width   int
	}
	byShape := map[shape]*array{}
	for k, name := range names {
		subscripts := subscriptsIn(name)
		if len(subscripts) == 0 {
			continue
		}
		s := shape{name[:subscripts[0].from], len(subscripts)}
		if byShape[s] == nil {
			byShape[s] = &array{labels: make([][]string, s.width)}
			arrays = append(arrays, byShape[s])
		}
		a := byShape[s]
		a.members, a.names, a.subscripts = append(a.members, k), append(a.names, name), append(a.subscripts, subscripts)
	}
	for _, a := range arrays {
		for position := range a.labels {
			seen := map[string]bool{}
			for _, subscripts := range a.subscripts {
				if label := subscripts[position].label; !seen[label] {
					seen[label], a.labels[position] = true, append(a.labels[position], label)
				}
			}
		}
	}
	slices.SortStableFunc(arrays, func(a, b *array) int { return len(b.members) - len(a.members) })
	return arrays
}

// stem is a member's name without the subscripts at two positions, which may be the same.
func (a *array) stem(member, p, q int) stem {
	name, first, second := a.names[member], a.subscripts[member][min(p, q)], a.subscripts[member][max(p, q)]
	between := name[first.to:max(first.to, second.from)]
	return stem{name[:first.from], strings.TrimRight(between, separators) + name[second.to:]}
}

// An index is the labels that one subscript runs over: evenly spaced numbers, or words.
type index struct {
	labels      []string
	ranks       map[string]int // nil for numbers
	prefix      string         // of each number, as in Q1
	first, step int
}

func splitLabel(label string) (prefix string, n int, isNumber bool) {
	prefix = strings.TrimRight(label, digits)
	n, err := strconv.Atoi(label[len(prefix):])
	return prefix, n, err == nil
}

// newIndex is nil for a single label, and for numbers that are not evenly spaced.
func newIndex(labels []string) *index {
	if len(labels) < 2 {
		return nil
	}
	x := &index{labels: slices.Clone(labels)}
	x.prefix, _, _ = splitLabel(labels[0])
	number := func(label string) int { _, n, _ := splitLabel(label); return n }
	if slices.ContainsFunc(labels, func(label string) bool { prefix, _, ok := splitLabel(label); return !ok || prefix != x.prefix }) {
		x.ranks = map[string]int{}
		for rank, label := range labels {
			x.ranks[label] = rank
		}
		return x
	}
	slices.SortFunc(x.labels, func(a, b string) int { return cmp.Compare(number(a), number(b)) })
	x.first, x.step = number(x.labels[0]), number(x.labels[1])-number(x.labels[0])
	for rank, label := range x.labels {
		if x.step == 0 || number(label) != x.first+rank*x.step {
			return nil
		}
	}
	return x
}

func (x *index) isWords() bool { return x.ranks != nil }

// rank places a label, from 0. A number may also lie just outside, as that of a start value does.
func (x *index) rank(label string) (int, bool) {
	if x.isWords() {
		rank, ok := x.ranks[label]
		return rank, ok
	}
	prefix, n, ok := splitLabel(label)
	rank := (n - x.first) / x.step
	return rank, ok && prefix == x.prefix && (n-x.first)%x.step == 0 && rank >= -1 && rank <= len(x.labels)
}

// misfit counts the labels by which a position differs from the index. It reports whether most of them are the index's.
func (x *index) misfit(labels []string) (int, bool) {
	inside, near := 0, 0
	for _, label := range labels {
		if rank, ok := x.rank(label); ok && rank >= 0 && rank < len(x.labels) {
			inside++
		} else if ok {
			near++
		}
	}
	return len(labels) + len(x.labels) - 2*inside, 2*(inside+near) > len(labels)
}
