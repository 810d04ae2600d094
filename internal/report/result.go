// Package report turns what a solver found into what a person or a script reads.
package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"math"
	"strconv"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
)

// Format is the version of the JSON result.
const Format = 1

// A Result is the outcome of a solve, in the form that the JSON result fixes.
type Result struct {
	Format      int      `json:"format"`
	Kind        string   `json:"kind,omitempty"`
	Status      string   `json:"status"`
	Reason      string   `json:"reason,omitempty"`
	Sense       string   `json:"sense,omitempty"`
	Value       Number   `json:"value"`
	Lower       Number   `json:"lower"`
	Upper       Number   `json:"upper"`
	Gap         Number   `json:"gap"`
	Assumptions []string `json:"assumptions"`
	Warnings    []string `json:"warnings"`

	Horizon int     `json:"horizon"`
	Cycle   *Cycle  `json:"cycle,omitempty"`
	Stages  int     `json:"stages"`
	Pivots  int     `json:"pivots"`
	Seconds float64 `json:"seconds"`

	Periods []string `json:"periods"`
	Plan    Lines    `json:"plan"`
	Prices  Lines    `json:"prices,omitzero"`

	BoundPrices Lines `json:"bound_prices,omitzero"`
	Totals      Lines `json:"totals,omitzero"` // each is a single value
	Tied        *Tied `json:"tied,omitempty"`

	*Choices

	Infeasible *Infeasible `json:"infeasible,omitempty"`
	Unbounded  *Unbounded  `json:"unbounded,omitempty"`

	Title string   `json:"-"` // the name of the file that was solved
	Flags []string `json:"-"` // those that shaped the problem

	certify   func() *check.Certificate // nil unless the problem is endless
	outcome   problem.Outcome
	skipped   int // the model's periods before the first of the plan
	history   []problem.Stage
	truncated bool // the problem solved was a plain truncation
	tentative bool // the plan is not known to go on forever
}

// A Cycle says from when, and how often, a plan repeats.
type Cycle struct {
	From   int `json:"from"`
	Length int `json:"length"`

	label string // of From
}

// Infeasible is the evidence that a model has no solution.
type Infeasible struct {
	Period *int     `json:"period"`
	Rows   []string `json:"rows"`
	Bounds []string `json:"bounds"`

	label string // of Period
}

// Unbounded is the evidence that a model has no optimum.
type Unbounded struct {
	Variables []string `json:"variables"`
}

// A Run is what a result says of the solve besides its outcome.
type Run struct {
	Warnings  []string           // from reading the model
	Periods   int                // how many to report
	Skipped   int                // the model's periods before the problem's first
	Label     func(t int) string // of the model's period t
	Truncated bool
	Seconds   float64
	History   []problem.Stage
	Ties      *shadow.Ties // nil if they were not looked for
}

func (run Run) label(t int) string { return run.Label(run.Skipped + t) }

func (run Run) cycle(from, length int) *Cycle {
	return &Cycle{From: run.Skipped + from, Length: length, label: run.label(from)}
}

func (e *Infeasible) place(t int, run Run) { e.Period, e.label = new(run.Skipped+t), run.label(t) }

func newResult(kind string, sense problem.Sense, outcome problem.Outcome, run Run) *Result {
	assumptions := []string{}
	if outcome.Extendable {
		assumptions = append(assumptions, "extendable")
	}
	return &Result{
		Format: Format, Kind: kind, Status: outcome.Status.String(), Reason: outcome.Reason, Sense: sense.String(),
		Value: Number(outcome.Value), Lower: Number(outcome.Lower), Upper: Number(outcome.Upper), Gap: Number(outcome.Gap()),
		Assumptions: assumptions, Warnings: append(listed(run.Warnings), outcome.Warnings...),
		Seconds: run.Seconds, Periods: []string{}, Plan: Lines{},
		outcome: outcome, skipped: run.Skipped, history: run.History, truncated: run.Truncated,
	}
}

// listed copies a list, so that an empty one is written as [] and not as null.
func listed(names []string) []string { return append([]string{}, names...) }

// Outcome is the status, value and bounds that the result states.
func (r *Result) Outcome() problem.Outcome { return r.outcome }

// WriteJSON writes the result as one JSON object.
func (r *Result) WriteJSON(w io.Writer) error { return r.writeJSON(w, nil) }

// WriteCertified is like WriteJSON, and adds the certificate of an endless problem.
func (r *Result) WriteCertified(w io.Writer) error {
	if r.certify == nil {
		return r.WriteJSON(w)
	}
	certificate := r.certify()
	certificate.Flags = r.Flags
	return r.writeJSON(w, certificate)
}

func (r *Result) writeJSON(w io.Writer, certificate *check.Certificate) error {
	text, err := json.Marshal(struct {
		*Result
		Certificate *check.Certificate `json:"certificate,omitempty"`
	}{r, certificate})
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(w, 1<<16)
	out.Write(text[:len(text)-1])
	if r.Choices != nil {
		out.WriteString(`,"policy":`)
		r.Policy.writeJSON(out)
	}
	out.WriteString("}\n")
	return out.Flush()
}

// A Number is written as null where it is not finite.
type Number float64

func (n Number) known() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) { return n.appendJSON(nil), nil }

func (n Number) appendJSON(text []byte) []byte {
	switch x := float64(n); {
	case !n.known():
		return append(text, "null"...)
	case x == math.Trunc(x) && math.Abs(x) < 1e15:
		return strconv.AppendInt(text, int64(x), 10) // never -0
	case math.Abs(x) < 1e-6 || math.Abs(x) >= 1e21:
		return strconv.AppendFloat(text, x, 'e', -1, 64)
	default:
		return strconv.AppendFloat(text, x, 'f', -1, 64)
	}
}

// An Atom is written as a number or as a string.
type Atom problem.Atom

// MarshalJSON implements json.Marshaler.
func (a Atom) MarshalJSON() ([]byte, error) { return a.appendJSON(nil), nil }

func (a Atom) appendJSON(text []byte) []byte {
	if !a.IsText {
		return Number(a.Number).appendJSON(text)
	}
	quoted, _ := json.Marshal(a.Text) // a string always can be
	return append(text, quoted...)
}

// A Line is a named value for each reported period or, if Once, a single value.
type Line struct {
	Name   string
	Once   bool
	Values []Number
	Texts  []string // if not nil, those that are not empty stand in place of the values
	Spread []Number // the standard deviation of each value, if any is random
	Tied   []bool   // if not nil, marks each value of which another may be as good

	digits int // in a table, if not as many as usual
}

func (line Line) atoms() []Atom {
	atoms := make([]Atom, len(line.Values))
	for k, value := range line.Values {
		atoms[k] = Atom{Number: float64(value), Text: line.Texts[k], IsText: line.Texts[k] != ""}
	}
	return atoms
}

// Lines are written as a JSON object that keeps their order.
type Lines []Line

// MarshalJSON implements json.Marshaler.
func (lines Lines) MarshalJSON() ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	text.WriteByte('{')
	for k, line := range lines {
		if k > 0 {
			text.WriteByte(',')
		}
		err := encoder.Encode(line.Name)
		if err != nil {
			return nil, err
		}
		text.WriteByte(':')
		switch {
		case line.Once:
			err = encoder.Encode(line.Values[0])
		case line.Texts != nil:
			err = encoder.Encode(line.atoms())
		default:
			err = encoder.Encode(line.Values)
		}
		if err != nil {
			return nil, err
		}
	}
	text.WriteByte('}')
	return text.Bytes(), nil
}

// Numbers returns the lines by name, with NaN in place of a text.
func (lines Lines) Numbers() map[string][]float64 {
	numbers := make(map[string][]float64, len(lines))
	for _, line := range lines {
		values := make([]float64, len(line.Values))
		for k, value := range line.Values {
			if values[k] = float64(value); line.Texts != nil && line.Texts[k] != "" {
				values[k] = math.NaN()
			}
		}
		numbers[line.Name] = values
	}
	return numbers
}
