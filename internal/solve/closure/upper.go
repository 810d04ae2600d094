package closure

// Upper is the model with a plan that repeats after the head: x[t+P] = x[t]. Each solution is an
// endless plan at its exact cost, so the optimum is an upper bound. Infeasibility proves nothing.
func (m *Model) Upper(s Layout) (*Program, error) {
	b, cycle := m.newClosure(s), s.Cycle
	if !m.SimplyRepeats(s) {
		b.addModes(m.tailOf(s, restriction, s.PlanRungs), s)
		return b.finish()
	}
	b.addAverageCosts()
	b.lateRows(cycle, func(c, t, period int) {
		// Copies that reach back into the head differ from the later ones, which wrap around.
		for ; b.readsHead(c, t); t, period = t+cycle, period+cycle {
			b.addRow(c, t, seam, period)
		}
		b.addRow(c, t, repeating, period)
	})
	return b.finish()
}

// readsHead reports whether the row at t reads a period of the head that later copies do not.
func (b *builder) readsHead(c, t int) bool {
	terms := b.model.Constraints[c].Terms
	for k := range terms {
		if term := &terms[k]; !term.Fixed && term.Period(t) <= b.Head && term.Coef.At(t) != 0 {
			return true
		}
	}
	return false
}
