package result

import "github.com/shadowlp/shadowlp/internal/model/problem"

// Percents are those of the quantiles of a simulated line.
var Percents = [...]int{5, 50, 95}

// Chance is what a stochastic program's result says of its policy. None of it is proved.
type Chance struct {
	Variables []problem.Decision
	Draws     []problem.Member

	Policy    string    // ByCuts or ByPoints
	GetsStuck bool      // on some simulated path it has no decision
	Estimate  *Estimate // of its expected objective, or nil

	Paths     int // that the plan and the prices are means over; 0 if there is no plan
	Seed      uint64
	IsStored  bool    // the policy and its bounds are those of a stored result
	IsHistory bool    // the one path is from a file
	Spent     float64 // the mean discounted objective of the reported periods
}

// The policies of a stochastic program, as results store them. The upper bound, as minimized, holds for that of the points.
const (
	ByCuts   = "cuts"
	ByPoints = "points"
)

// An Estimate is a mean over simulated paths, with its standard error.
type Estimate struct {
	Value, Error float64
	Paths        int
}

// Pools say how far the solve of a stochastic program has come: its live elements, and its solves of stage programs so far.
type Pools struct{ Cuts, Points, Solves int }

// Quantile has in place of each line's means its values at Percents[q].
func (lines Lines) Quantile(q int) (at Lines) {
	for _, line := range lines {
		at = append(at, Line{Member: line.Member, Once: line.Once, Values: line.Quantiles[q]})
	}
	return at
}
