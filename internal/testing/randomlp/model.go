// Package randomlp draws small endless linear programs for tests. Each comes as text in the model
// language and as plain numbers, from which it is checked with none of the code that reads or
// closes a model.
package randomlp

import (
	"fmt"
	"math"
	"strings"
)

// A Model is a random LP in the variables x0, x1, …
type Model struct {
	Discount float64
	Sign     float64 // 1 to minimize, -1 to maximize

	data      []datum
	variables []variable
	rows      []row
	constant  datum
	costs     []term // of the objective as minimized
}

// A datum is a parameter over t: its name, its definition and its values.
type datum struct {
	name, definition string
	at               func(t int) float64
}

type variable struct {
	once         bool
	lower, upper datum // with no definition, infinite
	start        float64
}

type term struct {
	coef     datum
	variable int
	offset   int
	fixed    bool // it reads period offset, not t+offset
}

func (t term) period(at int) int {
	if t.fixed {
		return t.offset
	}
	return at + t.offset
}

// A row is right - below ≤ Σ terms ≤ right + above, in every period that is a multiple of every.
type row struct {
	terms        []term
	right        datum
	below, above float64
	every        int
}

// Shared reports whether some row reads one period's variable forever.
func (m *Model) Shared() bool {
	for _, r := range m.rows {
		for _, t := range r.terms {
			if t.fixed {
				return true
			}
		}
	}
	return false
}

// Text is the model in the model language.
func (m *Model) Text() string {
	var b strings.Builder
	fmt.Fprintf(&b, "discount %v;\n", m.Discount)
	for _, d := range m.data {
		fmt.Fprintf(&b, "param %s{t} := %s;\n", d.name, d.definition)
	}
	for k, v := range m.variables {
		b.WriteString(v.declaration(k))
	}
	if m.Sign > 0 {
		fmt.Fprintf(&b, "minimize total{t}: %s[t] + %s;\n", m.constant.name, m.sum(m.costs))
	} else {
		fmt.Fprintf(&b, "maximize total{t}: -(%s[t] + %s);\n", m.constant.name, m.sum(m.costs))
	}
	for k, r := range m.rows {
		fmt.Fprintf(&b, "subject to r%d{t: t mod %d = 0}: %s;\n", k, r.every, r.relation(m.sum(r.terms)))
	}
	return b.String()
}

func (v variable) declaration(k int) string {
	index, at, start := "{t}", "[t]", fmt.Sprintf(" start %v", v.start)
	if v.once {
		index, at, start = "", "[1]", ""
	}
	text := fmt.Sprintf("var x%d%s", k, index)
	if v.lower.definition != "" {
		text += " >= " + v.lower.name + at
	}
	if v.upper.definition != "" {
		text += " <= " + v.upper.name + at
	}
	return text + start + ";\n"
}

func (r row) relation(sum string) string {
	right := r.right.name + "[t]"
	switch {
	case math.IsInf(r.below, 0):
		return sum + " <= " + right
	case math.IsInf(r.above, 0):
		return sum + " >= " + right
	case r.below+r.above == 0:
		return sum + " = " + right
	}
	return fmt.Sprintf("%s - %v <= %s <= %s + %v", right, r.below, sum, right, r.above)
}

func (m *Model) sum(terms []term) string {
	parts := make([]string, len(terms))
	for k, t := range terms {
		parts[k] = fmt.Sprintf("%s[t] * x%d", t.coef.name, t.variable)
		switch {
		case m.variables[t.variable].once:
		case t.fixed:
			parts[k] += fmt.Sprintf("[%d]", t.offset)
		default:
			parts[k] += fmt.Sprintf("[t%+d]", t.offset)
		}
	}
	return strings.Join(parts, " + ")
}
