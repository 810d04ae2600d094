package result

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Status says how a solve ended.
type Status uint8

// The ends of a solve.
const (
	Stopped Status = iota // before the tolerance was proved
	Optimal
	Infeasible
	Unbounded
)

func (s Status) String() string {
	return [...]string{"stopped", "optimal", "infeasible", "unbounded"}[s]
}

// An Outcome is what is known of an optimum.
type Outcome struct {
	Status       Status
	Lower, Upper float64 // they enclose the optimum, and are infinite if unknown
	Value        float64 // between them, or NaN
	Reason       Reason  // why the solve stopped
	Warnings     []string
	Extendable   bool // the upper bound, as minimized, rests on the user's word that every truncation's plan can go on
	Cut          bool // the bounds are for distributions without their rarest outcomes, which could matter
}

// Unsolved is the outcome of which nothing is known.
func Unsolved() Outcome {
	return Outcome{Lower: math.Inf(-1), Upper: math.Inf(1), Value: math.NaN()}
}

// Gap is the distance between the bounds, relative to the value where that is above 1.
func (o *Outcome) Gap() float64 {
	if math.IsInf(o.Lower, 0) || math.IsInf(o.Upper, 0) {
		return math.Inf(1)
	}
	return (o.Upper - o.Lower) / max(1, math.Abs(o.Value))
}

// The assumptions, as results store them.
const (
	AssumesExtendable = "extendable"
	AssumesCut        = "cut"
)

// Assumptions names what the bounds rest on.
func (o *Outcome) Assumptions() []string {
	names := []string{}
	if o.Extendable {
		names = append(names, AssumesExtendable)
	}
	if o.Cut {
		names = append(names, AssumesCut)
	}
	return names
}

// Stop ends the solve short of its tolerance.
func (o *Outcome) Stop(reason Reason) { o.Status, o.Reason = Stopped, reason }

// End gives the outcome a status under which there is no optimum.
func (o *Outcome) End(status Status) {
	*o = Outcome{Status: status, Lower: math.Inf(-1), Upper: math.Inf(1), Value: math.NaN(), Warnings: o.Warnings}
}

// In restates the outcome of an objective as minimized for the sense in which it was written.
func (o Outcome) In(sense problem.Sense) Outcome {
	if sense == problem.Maximize {
		o.Lower, o.Upper, o.Value = -o.Upper, -o.Lower, -o.Value
	}
	return o
}
