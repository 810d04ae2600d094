package continuation

// A link says that a constraint's last cycle reads a variable, so many periods before its latest.
type link struct {
	constraint *constraint
	variable   *variable
	lag        int
}

func (a *attempt) findLinks() {
	seen := map[link]bool{}
	for _, c := range a.constraints {
		for t, i := range c.at {
			if c.once || t <= c.last-a.Cycle || t+c.lead <= a.periods-2*a.Cycle {
				continue
			}
			for _, e := range a.entriesOf(c, i, t) {
				if l := (link{c, a.variables[e.variable], c.lead - e.offset}); !e.fixed && !seen[l] {
					seen[l], a.links = true, append(a.links, l)
					a.longestLag = max(a.longestLag, l.lag)
				}
			}
		}
	}
}

// findEnds finds where each family's last cycle ends. That is with the file, but for two excuses:
// a column may be missing if the row that would read it is, as with an order that would arrive too
// late, and a row may be missing if a column that it would read is.
func (a *attempt) findEnds() {
	a.findLinks()
	for _, v := range a.variables {
		v.end = a.periods
	}
	for _, c := range a.constraints {
		c.end = max(c.last, a.periods-c.lead)
	}
	shorten := func(f *family, end int) bool {
		end = max(end, f.last)
		isShorter := end < f.end
		f.end = min(f.end, end)
		return isShorter
	}
	for changed := true; changed; {
		changed = false
		for _, l := range a.links {
			c, v := l.constraint, l.variable
			changed = shorten(&v.family, c.end+c.lead-l.lag) || changed
			changed = shorten(&c.family, v.end+l.lag-c.lead) || changed
		}
	}
}
