package table

import (
	"maps"
	"slices"
	"strconv"
)

// A match says how well a column's labels suit a slot.
type match struct{ fit, coverage float64 }

func (m match) beats(other match) bool {
	return m.fit > other.fit || (m.fit == other.fit && m.coverage > other.coverage)
}

func (r *reader) matchOf(s *slot, c *Column) match {
	members := float64(len(filter(c.labels(), s.has)))
	if members == 0 {
		return match{}
	}
	others := float64(len(filter(c.labels(), func(f field) bool { return !s.has(f) && !isTotal(f) })))
	m := match{fit: members / (members + others), coverage: members / float64(s.size)}
	_, isPeriod := periodWord(c.header.text)
	switch announces := func(s *slot) bool { return slices.Contains(s.headers, stem(c.header.text)) }; {
	case announces(s):
		m.fit = 2
	case (isPeriod && r.Timed) || slices.ContainsFunc(r.slots, announces):
		m.fit /= 4
	}
	return m
}

// assignKeys gives each slot that is not spread a column, the best matches first, and returns the
// columns that are left.
func (r *reader) assignKeys(l *layout, free []*Column) ([]*Column, error) {
	l.keys = make([]*Column, len(r.slots))
	matches := make([]map[*Column]match, len(r.slots))
	var open []int
	for k, s := range r.slots {
		if k != l.spread {
			open, matches[k] = append(open, k), map[*Column]match{}
			for _, c := range free {
				matches[k][c] = r.matchOf(s, c)
			}
		}
	}
	for len(open) > 0 {
		var best match
		var chosen *Column
		at := 0
		for i, k := range open {
			for _, c := range free {
				if matches[k][c].beats(best) {
					best, chosen, at = matches[k][c], c, i
				}
			}
		}
		if chosen == nil {
			return nil, r.noColumnFor(r.slots[open[0]])
		}
		l.keys[open[at]], free = chosen, without(free, chosen)
		open = slices.Delete(open, at, at+1)
	}
	l.orderKeys(matches)
	return free, nil
}

// orderKeys puts columns that fit either of two slots in the order of the slots, and sums up the fit.
func (l *layout) orderKeys(matches []map[*Column]match) {
	for i := range l.keys {
		for j := i + 1; j < len(l.keys) && l.keys[i] != nil; j++ {
			a, b := l.keys[i], l.keys[j]
			if b != nil && b.index < a.index && matches[i][b].fit*matches[j][a].fit >= matches[i][a].fit*matches[j][b].fit {
				l.keys[i], l.keys[j] = b, a
			}
		}
		if c := l.keys[i]; c != nil {
			l.fit *= matches[i][c].fit
			l.coverage *= matches[i][c].coverage
		}
	}
}

func (r *reader) noColumnFor(s *slot) error {
	hint := "give the members a column, or a column each"
	if len(s.exact) > 0 {
		hint += "; they are spelled like " + strconv.Quote(slices.Min(slices.Collect(maps.Keys(s.exact))))
	}
	return r.errorAt(r.body[0].lead(), hint, "none of the columns %s holds the members of %s that %s needs", titles(r.columns), s.title, r.Name)
}
