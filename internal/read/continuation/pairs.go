package continuation

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
)

// A pairing takes two subscripts together for the period, as in make(2030,wet): the inner runs through
// its labels within each label of the outer.
type pairing struct {
	outer, inner *index
	example      *array
	at           [2]int // the positions of the outer and the inner in the example
}

// A slot is where a pairing puts a column or a row.
type slot struct {
	stem         stem
	outer, inner int // ranks
	subscripts   int // how many of the two it has; with only the outer, it lies in that one's first period
}

// continueByPairs looks for two subscripts that name the period, given what came of the layouts with one.
// Any two make a sequence, so the rows or the costs must bear it out.
func (f *file) continueByPairs(singles []*layout, single *Result, err error) (*Result, error) {
	if err == nil && f.Cycle == 1 {
		return single, nil
	}
	columns, rows := arraysOf(f.columnNames), arraysOf(f.rowNames)
	var chainErr error
	for _, p := range pairingsOf(columns) {
		if err == nil && f.Cycle%len(p.inner.labels) != 0 {
			continue
		}
		l := f.pairedLayout(p, columns, rows)
		if l == nil || slices.ContainsFunc(singles, func(other *layout) bool { return slices.EqualFunc(l.columns, other.columns, samePeriod) }) {
			continue
		}
		isChain := l.isChain(len(p.inner.labels))
		if err == nil && !isChain {
			continue
		}
		switch result, pairErr := f.continueAs(l); {
		case pairErr == nil && err == nil:
			result.Findings = append(result.Findings, fmt.Sprintf("the period could also be only %s, as earlier releases took it; "+
				"if that is meant, give an SMPS time file with --time", single.layout.source))
			return result, nil
		case pairErr == nil && (isChain || result.isDiscounted):
			return result, nil
		case isChain && chainErr == nil:
			chainErr = pairErr
		}
	}
	if err != nil && chainErr != nil {
		return nil, chainErr
	}
	return single, err
}

// pairingsOf lists the pairs of subscripts that the largest arrays fill.
func pairingsOf(arrays []*array) (pairings []pairing) {
	seen := map[[2]string]bool{}
	for _, a := range arrays[:min(len(arrays), mostGuesses)] {
		var indices []*index
		for _, labels := range a.labels {
			indices = append(indices, newIndex(labels))
		}
		for p, outer := range indices {
			for q, inner := range indices {
				if p == q || outer == nil || inner == nil || (len(outer.labels)-2)*len(inner.labels) > len(a.members) {
					continue
				}
				if key := [2]string{fmt.Sprint(p < q, outer.labels), fmt.Sprint(inner.labels)}; !seen[key] {
					seen[key], pairings = true, append(pairings, pairing{outer, inner, a, [2]int{p, q}})
				}
			}
		}
	}
	return pairings[:min(len(pairings), 3*mostGuesses)]
}

// positionsIn finds the subscripts of an array that best fit the two indices; among equals, those that stand
// as in the example. They are the same if only the outer is there.
func (p pairing) positionsIn(a *array) (outer, inner int, ok bool) {
	best, shift := []int{math.MaxInt}, len(a.labels)-len(p.example.labels)
	for i, labels := range a.labels {
		outerMisfit, fits := p.outer.misfit(labels)
		for k := 0; fits && k < len(a.labels); k++ {
			innerMisfit, innerFits := p.inner.misfit(a.labels[k])
			if k == i {
				innerMisfit, innerFits = len(p.inner.labels), outerMisfit <= 1
			}
			moved := max(i-p.at[0]-shift, p.at[0]+shift-i) + max(k-p.at[1]-shift, p.at[1]+shift-k)
			if score := []int{outerMisfit + innerMisfit, moved}; innerFits && slices.Compare(score, best) < 0 {
				outer, inner, ok, best = i, k, true, score
			}
		}
	}
	return outer, inner, ok
}

// slots places so many columns or rows, which the arrays hold.
func (p pairing) slots(arrays []*array, count int) []slot {
	slots := make([]slot, count)
	for _, a := range arrays {
		i, k, ok := p.positionsIn(a)
		for m := 0; ok && m < len(a.members); m++ {
			s := slot{stem: a.stem(m, i, k), subscripts: 1}
			hasOuter, hasInner := false, true
			s.outer, hasOuter = p.outer.rank(a.subscripts[m][i].label)
			if k != i {
				s.subscripts = 2
				s.inner, hasInner = p.inner.rank(a.subscripts[m][k].label)
			}
			if hasOuter && hasInner {
				slots[a.members[m]] = s
			}
		}
	}
	return slots
}

// pairedLayout is nil if the pairing leaves a period empty.
func (f *file) pairedLayout(p pairing, columns, rows []*array) *layout {
	slots := p.slots(columns, f.Cols.Len())
	if p.outer.isWords() || p.inner.isWords() {
		p.outer, p.inner = f.inOrderOfTime(p, slots)
		slots = p.slots(columns, f.Cols.Len())
	}
	n, first := len(p.inner.labels), math.MaxInt
	for _, s := range slots {
		if s.subscripts == 2 {
			first = min(first, s.outer*n+s.inner)
		}
	}
	l := f.newLayout()
	put := func(places []place, k int, s slot) {
		if t := s.outer*n + s.inner - first + 1; s.subscripts > 0 && t > 0 {
			places[k] = place{s.stem, t}
		}
	}
	for _, j := range p.example.members {
		put(l.columns, j, slots[j])
	}
	reaches := l.reaches()
	for _, a := range columns {
		for _, j := range a.members {
			put(l.columns, j, slots[j])
		}
		// Subscripts such as those of size(3) may only happen to fit. Its columns are then read long before their time.
		if slices.ContainsFunc(a.members, func(j int) bool {
			reader, _ := l.readers(j, reaches)
			return reader > 0 && 2*(l.columns[j].period-reader) >= n*len(p.outer.labels)
		}) {
			for _, j := range a.members {
				l.columns[j] = place{}
			}
		}
	}
	for _, c := range l.columns {
		l.periods = max(l.periods, c.period)
	}
	if l.periods == 0 || slices.ContainsFunc(l.byPeriod()[1:], func(columns []int) bool { return len(columns) == 0 }) {
		return nil
	}
	reaches = l.reaches()
	for i, s := range p.slots(rows, f.Rows.Len()) {
		if t := s.outer*n + s.inner - first + 1; t <= l.periods && max(t-reaches[i], reaches[i]-t) <= n {
			put(l.rows, i, s)
		}
	}
	l.labels = func(skipped int) *calendar.Calendar { return p.calendar(first+skipped, l.periods) }
	l.source = p.describe()
	l.dropStarts(max(-first, 0))
	return l
}

// calendar labels so many periods, the first of which lies so far after the example's first.
func (p pairing) calendar(first, periods int) *calendar.Calendar {
	n := len(p.inner.labels)
	early := (n - 1 - min(first, 0)) / n // outer periods before the example's
	outer := &calendar.Calendar{First: int64(p.outer.first - early*p.outer.step), Step: int64(p.outer.step)}
	if p.outer.isWords() {
		outer.Names = slices.Concat(slices.Repeat([]string{"start"}, early), p.outer.labels)
	}
	return calendar.Nested(outer, p.inner.labels, int64(first+early*n), periods)
}

func (p pairing) describe() string {
	last := len(p.example.members) - 1
	subscripts := p.example.subscripts[last]
	text := fmt.Sprintf("the %s within the %s in %q", subscripts[p.at[1]].label, subscripts[p.at[0]].label, p.example.names[last])
	if p.inner.isWords() {
		text += " (in the order " + strings.Join(p.inner.labels[:min(len(p.inner.labels), 12)], ", ") + ")"
	}
	return text
}

// A carry is a way in which a row reads a variable at its longest lag.
type carry struct {
	stem stem
	lag  int
	sign int // of that coefficient times the variable's own in the row's latest period
}

// isChain reports whether every period has one same carry, across the ends of the outer periods as
// within them. A subscript that is no time, such as a product or an age, would not allow that.
func (l *layout) isChain(inner int) bool {
	periodsWith, latestCoefs := map[carry]map[int]bool{}, map[stem]float64{}
	for i, latest := range l.reaches() {
		earliest := latest
		clear(latestCoefs)
		for j, value := range l.entries(i) {
			if p := l.columns[j]; p.period == latest {
				latestCoefs[p.stem] = value
			} else if p.period > 0 {
				earliest = min(earliest, p.period)
			}
		}
		for j, value := range l.entries(i) {
			if p := l.columns[j]; p.period == earliest && (latest-earliest)%inner != 0 {
				c := carry{p.stem, latest - earliest, cmp.Compare(value*latestCoefs[p.stem], 0)}
				if periodsWith[c] == nil {
					periodsWith[c] = map[int]bool{}
				}
				periodsWith[c][latest] = true
			}
		}
	}
	for c, periods := range periodsWith {
		if len(periods) == l.periods-c.lag && len(periods) >= inner {
			return true
		}
	}
	return false
}
