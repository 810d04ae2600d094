package result

import (
	"cmp"
	"encoding/json"
	"math"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Certificate is the evidence for a result's bounds, with the objective as minimized.
type Certificate struct {
	Flags []string `json:"flags"` // those that shaped the problem
	// Truncation is the horizon, if only so many periods count. Tolerance is the gap that was asked for.
	Truncation int     `json:"truncation,omitempty"`
	Tolerance  float64 `json:"tolerance,omitempty"`

	Variables   []string        `json:"variables,omitempty"`
	Constraints []string        `json:"constraints,omitempty"`
	Plan        *StoredSchedule `json:"plan,omitempty"`
	Prices      *StoredSchedule `json:"prices,omitempty"`
	LongRun     *StoredSchedule `json:"long_run,omitempty"`
	Monotone    *StoredSchedule `json:"monotone,omitempty"`
	Edge        *StoredSchedule `json:"edge,omitempty"`
	LimitPrice  series.Poly     `json:"limit_price,omitempty"`

	// An infeasible program has its conflict as its prices. An unbounded one has a plan and a ray, or a growing ray.
	Ray    *StoredSchedule `json:"ray,omitempty"`
	Growth *StoredGrowth   `json:"growth,omitempty"`

	// With whole numbers, the prices go on to the rows of the lemmas at the places in Priced; without prices, the last lemma is a
	// conflict. FixedPrices are those that are reported, of the program with the whole numbers fixed.
	Lemmas      []StoredLemma `json:"lemmas,omitempty"`
	Priced      []int         `json:"priced,omitempty"`
	RoundUp     *RoundUp      `json:"round_up,omitempty"`
	FixedPrices *Certificate  `json:"fixed,omitempty"`

	// A process is swept back from period Horizon+1. If it repeats from there, these bound the value
	// of each state in that period.
	Horizon int         `json:"horizon,omitempty"`
	Lower   StateValues `json:"lower,omitempty"`
	Upper   StateValues `json:"upper,omitempty"`

	// With no discount, or one that is nearly 1, it has these in their place.
	AnyPlan   *StoredCourse `json:"any_plan,omitempty"`
	Following *StoredCourse `json:"following,omitempty"`

	// A stochastic program has its cuts and its points, which are also its policy.
	Cuts   *StoredPolicy `json:"cuts,omitempty"`
	Points *StoredPolicy `json:"points,omitempty"`
}

// A StoredCourse bounds from below the cost of every plan or, with its sign turned, that of a policy. The states and the pairs are
// counted through the head and one cycle. Each state's number is the sum of two little-endian doubles, or 0 if there are none.
type StoredCourse struct {
	Choice   []int32 `json:"choice,omitempty"` // the policy's pair in each state, or -1
	Relative []byte  `json:"relative,omitempty"`
	Resting  []byte  `json:"resting,omitempty"`
	Value    []byte  `json:"value,omitempty"`
}

// A StoredLemma is a derivation of an inequality. Its cells are pairs of a variable and a period. So are its premises, of a
// constraint and its t, where -1 is the first lemma, -2 the second, and so on. Places count from 0.
//
// Each cut is its terms, and a case. A case is a byte: 1 if prices follow, plus 2 if those are a conflict, plus 4 if a split of
// a column follows, or 8 if one of a sum. A split is that column or sum, its number, and its two cases. A list is its length, and
// for each entry the step from the last index and the value. Lengths and indices are signed varints, and values little-endian doubles.
type StoredLemma struct {
	Cells    []int32 `json:"cells"`
	Premises []int32 `json:"premises"`
	Every    int     `json:"every,omitempty"`
	Cuts     []byte  `json:"cuts"`
}

// A RoundUp raises some variables to the next whole number in each period after a head, and moves others in response.
type RoundUp struct {
	Head      int        `json:"head"`
	Responses []Response `json:"responses"`
}

// A Response adds to a variable some multiple of the amount, from 0 to below 1, by which one was rounded up some periods before.
type Response struct {
	Variable int     `json:"variable"`
	To       int     `json:"to"`
	Lag      int     `json:"lag"`
	Amount   float64 `json:"amount"`
}

// A StoredPolicy is the elements of one side. They are referred to by their places, from 0.
type StoredPolicy struct {
	Nodes    []string        `json:"nodes"`
	Elements []StoredElement `json:"elements"`
	Start    int             `json:"start"`
	Spur     *int            `json:"spur,omitempty"`
	Growing  []StoredGrowing `json:"growing,omitempty"`
}

// A StoredElement is a cut or a point at one of the policy's nodes.
type StoredElement struct {
	Node   int       `json:"node"`
	Cone   bool      `json:"cone,omitempty"`
	Vector []float64 `json:"vector"`
	Value  float64   `json:"value"`
	StoredSteps
}

// StoredSteps are a derivation. A step is its outcome's place and two lists of pairs, each ended by a 0. A pair is a
// count and a number. The first list has the prices, or the plan, where they differ from the step before or from 0,
// each with the distance from the last that did. The second has the weights, each with its place among Refs, from 1.
// Places and counts are varints, and numbers little-endian doubles.
type StoredSteps struct {
	Lift  bool    `json:"lift,omitempty"`
	Refs  []int32 `json:"refs"`
	Steps []byte  `json:"steps"`
}

// A StoredGrowing is a second derivation of a ray.
type StoredGrowing struct {
	Of int `json:"of"`
	StoredSteps
}

// A StoredGrowth is a ray that grows by 1/α a period after a head, with the plans that enter it and leave it.
type StoredGrowth struct {
	Head  int             `json:"head"`
	Cycle int             `json:"cycle"`
	Entry *StoredSchedule `json:"entry"`
	Exit  *StoredSchedule `json:"exit"`
}

// A StoredSchedule is a problem.Schedule as it is stored.
type StoredSchedule struct {
	Head         int             `json:"head"`
	Cycle        int             `json:"cycle"`
	Values       []float64       `json:"values"`
	Curves       []series.Poly   `json:"curves,omitempty"`
	Absorbers    [][2]int        `json:"absorbers,omitempty"` // constraint and variable
	Widths       *StoredSchedule `json:"widths,omitempty"`
	ImpliedFrom  int             `json:"implied_from,omitempty"`
	ImpliedCycle int             `json:"implied_cycle,omitempty"`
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

// A Verdict is what has been confirmed of a stored result.
type Verdict struct {
	Outcome
	Flags      []string // those that shaped the model
	Truncation int
	Average    bool
	Tolerance  float64  // to which the result is optimal, if it says so and records it
	Loose      bool     // it meets only the tolerance of the first release
	Unchecked  []string // the claims that have not been checked
}
