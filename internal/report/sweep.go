package report

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/report/reason"
)

// A Sweep is the results of one model under many settings.
type Sweep struct {
	Format       int        `json:"format"`
	Sense        string     `json:"sense,omitempty"`
	Names        []string   `json:"names"`           // of what was set, the last varying fastest
	Combinations int        `json:"combinations"`    // more than the rows in a shard, or in a run that was stopped
	Shard        string     `json:"shard,omitempty"` // as in "2/8"
	Rows         []SweepRow `json:"rows"`

	Title      string          `json:"-"` // the name of the file that was solved
	Conditions SweepConditions `json:"-"`
}

// SweepConditions are what all rows were solved under, and what their values mean.
type SweepConditions struct {
	Average  bool         `json:"average,omitempty"`
	Flags    []string     `json:"flags,omitempty"` // those that shaped the problem, without what is swept
	Rules    []string     `json:"rules,omitempty"`
	Horizon  int          `json:"horizon,omitempty"` // above 0 if each row is a truncation
	Kind     problem.Kind `json:"kind,omitempty"`
	Forecast bool         `json:"forecast,omitempty"` // the bounds hold for every future, and the value is for the middle one
}

// StatusError is the status of a combination that the model refuses.
const StatusError = "error"

// A SweepRow is the result of one combination.
type SweepRow struct {
	Number   int    `json:"row"` // among all combinations, from 1
	Scenario string `json:"scenario,omitempty"`
	Set      Record `json:"set"` // without what its scenario leaves as the model has it

	Status string `json:"status"`           // a result's, or StatusError
	Reason string `json:"reason,omitempty"` // why it is not optimal
	Value  Number `json:"value"`
	Lower  Number `json:"lower"`
	Upper  Number `json:"upper"`
	First  Record `json:"first"` // a plan's first period and what it decides once, or a process's first action

	Discount    float64  `json:"discount,omitempty"` // 0 if there is none, or an earlier release solved the row
	Assumptions []string `json:"assumptions,omitempty"`
	Warnings    []string `json:"warnings,omitempty"`
}

// SweepRow is the part of a result that a sweep keeps.
func (r Result) SweepRow() SweepRow {
	row := SweepRow{
		Status: r.Status.String(), Reason: reason.Command.Text(r.Reason), Value: Number(r.Value), Lower: Number(r.Lower), Upper: Number(r.Upper),
		First: r.firstDecisions(), Discount: r.Discount, Assumptions: r.Assumptions(), Warnings: r.Warnings,
	}
	switch {
	case r.Conflict.Period.Number > 0:
		row.Reason = "no plan gets through " + r.Conflict.Period.String()
	case r.Status == result.Unbounded:
		row.Reason = "the objective improves without limit by moving " + some(r.Ray)
	}
	return row
}

func (r Result) firstDecisions() (first Record) {
	if r.Decision != nil {
		return Record(r.Decision.Action)
	}
	for _, line := range r.Plan {
		if len(line.Values) > 0 {
			first = append(first, result.Field{Name: line.Name, Value: line.At(0)})
		}
	}
	return first
}

// FailedRow is the row of a combination that ended in an error.
func FailedRow(err error) SweepRow {
	row := unknownRow()
	row.Status, row.Reason = StatusError, err.Error()
	if mistake, ok := errors.AsType[*diag.Error](err); ok {
		row.Reason = (&diag.Error{Pos: mistake.Pos, Msg: mistake.Msg}).Error()
	}
	return row
}

func unknownRow() SweepRow {
	return SweepRow{Value: Number(math.NaN()), Lower: Number(math.Inf(-1)), Upper: Number(math.Inf(1))}
}

// UnmarshalJSON implements json.Unmarshaler. A number that is null stays unknown.
func (row *SweepRow) UnmarshalJSON(text []byte) error {
	type plain SweepRow
	*row = unknownRow()
	return json.Unmarshal(text, (*plain)(row))
}

// Note is what a table says of a row beside its numbers.
func (row *SweepRow) Note() string {
	if len(row.Assumptions) == 0 {
		return row.Reason
	}
	return strings.TrimPrefix(row.Reason+"; assumes "+strings.Join(row.Assumptions, ", "), "; ")
}

// HasScenarios reports whether the rows have names.
func (s *Sweep) HasScenarios() bool {
	return slices.ContainsFunc(s.Rows, func(row SweepRow) bool { return row.Scenario != "" })
}

// Decisions lists the names of the first decisions. A row need not have them all.
func (s *Sweep) Decisions() []string {
	fields := lo.FlatMap(s.Rows, func(row SweepRow, _ int) []result.Field { return row.First })
	return lo.Uniq(lo.Map(fields, func(field result.Field, _ int) string { return field.Name }))
}

// Warnings lists those of all rows, each once.
func (s *Sweep) Warnings() []string {
	return lo.Uniq(lo.FlatMap(s.Rows, func(row SweepRow, _ int) []string { return row.Warnings }))
}

// WriteJSON writes the sweep as one JSON object.
func (s *Sweep) WriteJSON(w io.Writer) error {
	whole := *s
	whole.Format, whole.Names, whole.Rows = result.Format, listed(s.Names), append([]SweepRow{}, s.Rows...)
	return json.NewEncoder(w).Encode(whole)
}

func textAtom(text string) Atom { return Atom{Text: text, IsText: true} }
