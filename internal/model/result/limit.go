package result

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A Limit is one of a variable's two bounds, which the plan presses on. Its values are never below 0:
// they are what raising it by one unit gains if it is the upper bound, and loses if it is the lower.
type Limit struct {
	Line
	IsUpper bool
	Levels  problem.Range // that the bound takes
}

// AddLimit leaves out a limit with no level. The price of a bound that does not exist is rounding error.
func (r *Result) AddLimit(limit Limit) {
	if least, _ := limit.Levels.Ends(); !math.IsNaN(least) {
		r.Limits = append(r.Limits, limit)
	}
}
