package check

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// An Auditor weakens a bound on an LP, as minimized, until its certificate would be accepted.
type Auditor struct {
	LP      *problem.LP
	Longest int // the most periods to check one by one
}

// Lower returns the stated lower bound if the prices prove it, and otherwise the one they do prove.
func (a Auditor) Lower(prices *problem.Prices, stated float64) float64 {
	proved, err := lowerBound(result.CertifyLP(a.LP, nil, prices), a.LP, min(a.Longest, longest))
	return weakened(-1, stated, proved, err)
}

// Upper is like Lower for a plan. One without a cycle is taken to be extendable.
func (a Auditor) Upper(plan *problem.Schedule, stated float64) float64 {
	proved, err := upperBound(result.CertifyLP(a.LP, plan, nil), a.LP, true, min(a.Longest, longest))
	return weakened(1, stated, proved, err)
}

func weakened(sign, stated, proved float64, err error) float64 {
	switch {
	case err != nil || math.IsNaN(proved) || math.IsInf(proved, 0):
		return sign * inf
	case follows(sign, stated, proved):
		return stated
	}
	return proved
}
