package result

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Certificate is the evidence for a result's bounds, with the objective as minimized.
type Certificate struct {
	Flags []string `json:"flags"` // those that shaped the problem

	Variables   []string        `json:"variables,omitempty"`
	Constraints []string        `json:"constraints,omitempty"`
	Plan        *StoredSchedule `json:"plan,omitempty"`
	Prices      *StoredSchedule `json:"prices,omitempty"`
	LongRun     *StoredSchedule `json:"long_run,omitempty"`

	// A process is swept back from period Horizon+1. If it repeats from there, these bound the value
	// of each state in that period.
	Horizon int         `json:"horizon,omitempty"`
	Lower   StateValues `json:"lower,omitempty"`
	Upper   StateValues `json:"upper,omitempty"`
}

// A StoredSchedule is a problem.Schedule as it is stored.
type StoredSchedule struct {
	Head         int           `json:"head"`
	Cycle        int           `json:"cycle"`
	Values       []float64     `json:"values"`
	Curves       []series.Poly `json:"curves,omitempty"`
	Absorbers    [][2]int      `json:"absorbers,omitempty"` // constraint and variable
	ImpliedFrom  int           `json:"implied_from,omitempty"`
	ImpliedCycle int           `json:"implied_cycle,omitempty"`
}

// CertifyLP is the certificate that a plan and prices make. Either may be nil.
func CertifyLP(lp *problem.LP, plan *problem.Schedule, prices *problem.Prices) *Certificate {
	c := &Certificate{Plan: stored(plan)}
	c.Variables, c.Constraints = lp.Names()
	if prices != nil {
		c.Prices, c.LongRun = stored(prices.Rows), stored(prices.LongRun)
	}
	return c
}

// StateValues are stored with null for a dead end, whose value is +Inf.
type StateValues []float64

// MarshalJSON implements json.Marshaler.
func (values StateValues) MarshalJSON() ([]byte, error) {
	living := make([]*float64, len(values))
	for s, value := range values {
		if !math.IsInf(value, 0) {
			living[s] = &values[s]
		}
	}
	return json.Marshal(living)
}

// UnmarshalJSON implements json.Unmarshaler.
func (values *StateValues) UnmarshalJSON(text []byte) error {
	var living []*float64
	err := json.Unmarshal(text, &living)
	for _, value := range living {
		*values = append(*values, *cmp.Or(value, new(math.Inf(1))))
	}
	return err
}

func stored(s *problem.Schedule) *StoredSchedule {
	if s == nil || slices.ContainsFunc(s.Values, func(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) }) ||
		slices.ContainsFunc(s.Curves, func(p series.Poly) bool { return !p.IsFinite() }) {
		return nil // what has overflowed is no evidence
	}
	kept := &StoredSchedule{Head: s.Head, Cycle: s.Cycle, Values: s.Values[:(s.Head+s.Cycle)*s.Width], Curves: s.Curves, ImpliedFrom: s.ImpliedFrom, ImpliedCycle: s.ImpliedCycle}
	for _, a := range s.Absorbers {
		kept.Absorbers = append(kept.Absorbers, [2]int{a.Constraint, a.Variable})
	}
	return kept
}
