package result

import (
	"strings"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Policy gives an action for each state of each reported period.
type Policy struct {
	StateNames, ActionNames []string
	Steps                   []Step
	Cycle                   *Cycle // nil unless the steps are known to repeat
}

// A Step is the policy of one period. Periods that repeat share their slices.
type Step struct {
	*problem.Period
	Choice []int32   // by state: a pair, or DeadEnd
	Value  []float64 // by state, in current value; under an average, the bias
	Gain   []float64 // by state, under an average
}

// DeadEnd is the choice in a state from which no plan goes on.
const DeadEnd = -1

// DeadEnds counts them in all the steps.
func (p Policy) DeadEnds() (count int) {
	for _, step := range p.Steps {
		for _, pair := range step.Choice {
			if pair == DeadEnd {
				count++
			}
		}
	}
	return count
}

// A Decision is the action to take at the start.
type Decision struct {
	Candidate
	Proved     bool        // its regret is within the tolerance
	Ties       []Candidate // their regrets are not worked out
	Candidates []Candidate // all that are not ruled out

	// ForecastHorizon is a number of periods after which no data can change the decision, or 0.
	ForecastHorizon int
}

// A Candidate is an action, and the most that it can lose against the best one.
type Candidate struct {
	Pair   int // of period 1
	Action Record
	Regret float64
}

// A Record is some named values, such as a state or an action.
type Record []Field

// A Field is a value with a name.
type Field struct {
	Name  string
	Value problem.Atom
}

// Named gives each value its name.
func Named(names []string, values []problem.Atom) Record {
	record := make(Record, len(names))
	for k, name := range names {
		record[k] = Field{name, values[k]}
	}
	return record
}

func (r Record) String() string {
	parts := make([]string, len(r))
	for k, field := range r {
		parts[k] = field.Name + " = " + field.Value.String()
	}
	return strings.Join(parts, " and ")
}
