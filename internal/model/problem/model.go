// Package problem holds the types that readers build and solvers take.
package problem

import (
	"slices"
	"strconv"
)

// A Problem is an [*LP], a [*Stochastic], a [*Process] or a [*Finite].
type Problem interface {
	Kind() Kind
	Goal() Sense
}

// A Kind of problem is named as results store it.
type Kind string

// The kinds.
const (
	KindLP         Kind = "lp"
	KindProcess    Kind = "mdp"
	KindFinite     Kind = "finite"
	KindStochastic Kind = "stochastic"
)

// Kind implements [Problem].
func (*LP) Kind() Kind { return KindLP }

// Kind implements [Problem].
func (*Process) Kind() Kind { return KindProcess }

// Kind implements [Problem].
func (*Finite) Kind() Kind { return KindFinite }

// Goal implements [Problem].
func (lp *LP) Goal() Sense { return lp.Sense }

// Goal implements [Problem].
func (p *Process) Goal() Sense { return p.Sense }

// Goal implements [Problem].
func (lp *Finite) Goal() Sense { return lp.Sense }

// A Model is a problem as it was read.
type Model struct {
	Problem
	Data     []Datum            // the parameters over t
	Labels   func(t int) string // nil if no file labels the periods
	Skipped  int                // the model's periods before the problem's first
	Past     []PastValue        // that a saved plan carries
	Warnings []string           // building the periods of a process may add more
	Files    []string           // the data files and saved plans that it was read from, each once
}

// Discount is the weight of a period against the one before, or 0 if the problem has no periods.
func (m *Model) Discount() float64 {
	switch p := m.Problem.(type) {
	case *LP:
		return p.Discount
	case *Stochastic:
		return p.Discount
	case *Process:
		return p.Discount
	}
	return 0
}

// HasUnknownFuture reports whether the model is a process whose data end in a range of futures.
func (m *Model) HasUnknownFuture() bool {
	p, ok := m.Problem.(*Process)
	return ok && p.Forecast != nil
}

// HasWhole reports whether any variable takes only whole numbers.
func (m *Model) HasWhole() bool {
	switch p := m.Problem.(type) {
	case *LP:
		return p.HasWhole()
	case *Finite:
		return slices.Contains(p.Whole, true)
	}
	return false
}

// CutDoubt says why the model's bounds rest on the cut of a distribution, or is "" if they do not.
func (m *Model) CutDoubt() string {
	if p, ok := m.Problem.(*Process); ok && p.CutDoubt != nil {
		return p.CutDoubt()
	}
	if p, ok := m.Problem.(*Stochastic); ok {
		return p.CutDoubt
	}
	return ""
}

// Label names the problem's period t as the model's data do.
func (m *Model) Label(t int) string {
	if m.Labels == nil {
		return strconv.Itoa(m.Skipped + t)
	}
	return m.Labels(m.Skipped + t)
}

// A Member names one variable, constraint or expression of a family, such as make[chair].
type Member struct {
	Name       string // in full
	Family     string
	Subscripts []string
	IsHidden   bool // the reader has added it, and no report shows it
}

// Single is the only member of a family without subscripts.
func Single(name string) Member { return Member{Name: name, Family: name} }

// A PastValue is that of a variable before the problem's first period, under its header in a saved plan.
type PastValue struct {
	Header string
	Value  Atom
}

// A Datum says how a parameter over t goes on.
type Datum struct {
	Name      string
	Behaviour string // completes a sentence that begins with the name
}

// An Exhibit is a set or a parameter as the model came to have it, spelled for people.
type Exhibit struct {
	Name    string
	IsSet   bool
	Origin  string   // a sentence that says where it came from
	Members []string // a set's members, or the names of a parameter's entries

	Values    [][]string // of a parameter, by entry and then by period; "" where there is none
	Periods   int        // how many are shown; 0 without t
	Known     int        // how many of them a list or a file gives
	Labels    []string   // of the periods shown, if they have any
	Behaviour string     // as in a Datum
}
