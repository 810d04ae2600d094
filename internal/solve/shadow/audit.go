package shadow

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/check"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A program's solution is right to a tolerance. That is enough where the numbers stay alike in size,
// but an error in a mode that grows, or beside a huge price, can come to outweigh everything else.
// Such bounds count only as far as the checker of certificates confirms them.

const (
	// widestPrices is the ratio of a program's largest price to its largest cost from which it is audited.
	widestPrices = 1e8
	// auditedSize is how much more than its own program an audit may look at, period by period.
	auditedSize = 200_000
)

func (r *run) needsAudit(s solved) bool {
	return s.program.IsModal() || !r.model.Repeats || largest(s.Prices) > widestPrices*largest(s.program.Cols.Cost)
}

func largest(values []float64) (size float64) {
	for _, value := range values {
		size = max(size, math.Abs(value))
	}
	return size
}

func (r *run) auditor(s solved) check.Auditor {
	return check.Auditor{LP: r.model.LP, Longest: 8*(s.program.Head+s.program.Cycle) + auditedSize/max(1, r.model.PeriodSize())}
}

// auditedLower is as much of a lower bound as the prices of a solved program prove.
func (r *run) auditedLower(s solved, prices *problem.Prices, lower float64) float64 {
	if math.IsInf(lower, 0) || !r.needsAudit(s) {
		return lower
	}
	return r.auditor(s).Lower(prices, lower)
}

// auditedUpper is as much of an upper bound as the plan of a solved program proves.
func (r *run) auditedUpper(s solved, plan *problem.Schedule, upper float64) float64 {
	if math.IsInf(upper, 0) || !r.needsAudit(s) {
		return upper
	}
	return r.auditor(s).Upper(plan, upper)
}
