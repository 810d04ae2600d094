// Package saved reads a result that a solve has stored as JSON.
package saved

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A Result is all that a stored result claims.
type Result struct {
	Format                   int
	Kind                     problem.Kind
	Status, Reason, Sense    string
	Value, Lower, Upper, Gap *float64
	Bias                     *float64
	Assumptions              []string

	Periods              []string
	ValueBy              map[int]int `json:"value_by"`
	Cycle                *struct{ From, Length int }
	Plan, Prices, Totals map[string]Values
	BoundPrices          map[string]Values `json:"bound_prices"`
	Tied                 json.RawMessage

	Decision *Decision
	Policy   struct {
		Columns []string
		Rows    []Values
	}
	DeadEnds int `json:"dead_ends"`

	Simulation struct{ Policy string }

	Infeasible *struct {
		Period       *int
		Rows, Bounds []string
	}
	Unbounded   *struct{ Variables []string }
	Certificate *result.Certificate
}

// A Decision is the first of a process.
type Decision struct {
	Candidate
	Ties            []Action
	Proved          bool
	ForecastHorizon int `json:"forecast_horizon"`
	Candidates      []Candidate
}

// A Candidate is an action with its regret, which is nil if unknown.
type Candidate struct {
	Action Action
	Regret *float64
}

// An Action has a value for each of its names.
type Action map[string]Values

// Values are a list of numbers and texts, or a single one. Null is NaN.
type Values []problem.Atom

// UnmarshalJSON implements json.Unmarshaler.
func (values *Values) UnmarshalJSON(text []byte) error {
	items := []json.RawMessage{text}
	if bytes.HasPrefix(text, []byte("[")) {
		items = nil
		if err := json.Unmarshal(text, &items); err != nil {
			return err
		}
	}
	*values = make(Values, len(items))
	for k, item := range items {
		atom := &(*values)[k]
		var err error
		if atom.IsText = item[0] == '"'; atom.IsText {
			err = json.Unmarshal(item, &atom.Text)
		} else {
			atom.Number = math.NaN()
			err = json.Unmarshal(item, &atom.Number)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// SaveAgain is the hint for a file that cannot be verified.
const SaveAgain = "save one with: shadowlp solve FILE --out result.json"

const mostBytes = 2 << 30

// Read reads a result that has a certificate.
func Read(path string) (*Result, error) {
	text, err := charset.ReadFile(path, mostBytes, "solve again with fewer --periods, or with a lower --max-horizon")
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		return nil, diag.Usage(err.Error(), SaveAgain)
	} else if err != nil {
		return nil, err
	}
	var r Result
	switch err := json.Unmarshal([]byte(charset.Unicode(text)), &r); {
	case r.Format > result.Format:
		return nil, diag.Usage(fmt.Sprintf("%s has format %d, which is newer than this program", path, r.Format), "update shadowlp")
	case err != nil:
		return nil, diag.Usage(fmt.Sprintf("%s is not a whole JSON result: %v", path, err), SaveAgain)
	case r.Lower == nil && r.Upper == nil && !r.hasNoOptimum():
		return nil, diag.Usage(path+" states no bound", "there is nothing to verify; let the solve run for longer")
	case r.Certificate == nil:
		return nil, diag.Usage(path+" has no certificate", SaveAgain)
	case r.Lower == nil && r.Upper == nil && r.IsOfFirstRelease() && r.Kind == problem.KindLP && r.Certificate.Prices == nil && r.Certificate.Plan == nil:
		return nil, diag.Usage(path+" was saved without the evidence that the model is "+r.Status, SaveAgain)
	}
	return &r, nil
}

// ReadPolicy reads the certificate of a stochastic program's result, which is its policy.
func ReadPolicy(path string) (*result.Certificate, error) {
	r, err := Read(path)
	if err != nil {
		return nil, err
	}
	if r.Kind != problem.KindStochastic {
		return nil, diag.Usage(path+" has no policy, as it is not the result of a linear program with chance", SaveAgain)
	}
	return r.Certificate, nil
}

func (r *Result) hasNoOptimum() bool {
	return r.Status == result.Infeasible.String() || r.Status == result.Unbounded.String()
}

// IsOfFirstRelease reports whether the result comes from before certificates recorded their tolerance.
func (r *Result) IsOfFirstRelease() bool { return r.Certificate.Tolerance == 0 }

// Bounds are the value and the bounds that the result states.
func (r *Result) Bounds() result.Outcome {
	or := func(x *float64, missing float64) float64 { return *cmp.Or(x, &missing) }
	return result.Outcome{
		Value: or(r.Value, math.NaN()), Lower: or(r.Lower, math.Inf(-1)), Upper: or(r.Upper, math.Inf(1)),
		Extendable: slices.Contains(r.Assumptions, "extendable"), Cut: slices.Contains(r.Assumptions, "cut"),
	}
}
