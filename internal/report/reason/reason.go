// Package reason says why a solve stopped and what would help, in the terms of a front end.
package reason

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// Terms are what a front end calls its options.
type Terms struct{ Tolerance, MaxHorizon, MaxMemory, Extendable, TimeLimit string }

// The terms of the command, and of the Go packages.
var (
	Command = Terms{"--tol", "--max-horizon", "--max-memory", "--extendable", "--time-limit"}
	Library = Terms{"Tolerance", "MaxHorizon", "MaxMemory", "Extendable", "the deadline"}
)

const vouch = "vouch with {extendable} that every truncation's plan can go on"

var texts = map[result.Cause]string{
	result.HorizonLimit:    "the horizon has reached its limit of {periods} periods; raise {max-horizon}",
	result.MemoryLimit:     "a longer horizon would not fit in memory, whose limit is {memory}; raise {max-memory}, or try a looser {tol}",
	result.LongRows:        "the rows reach to period {periods}",
	result.BlockLimit:      "the limit is reached at block {periods}; raise MaxBlocks or MaxSize, or give a tighter Tail",
	result.IrregularData:   "the data are irregular until period {periods}; raise {max-horizon}",
	result.ExtremeData:     "the data near the limits of floating point by period {periods}",
	result.EffortLimit:     "it has worked for about a minute; to go on for longer, give {tol} or {time-limit}",
	result.NearDeadline:    "the time limit is up; raise {time-limit}",
	result.TreeLimit:       "a longer proof by branching would not fit in memory, whose limit is {memory}; raise {max-memory}, or try a looser {tol}",
	result.StoredAsStopped: "the solve that made this policy fell short of its tolerance",

	result.RoundingLimit: "the tolerance is below what rounding allows for this model; try a looser {tol}",
	result.Breakdown:     "rounding errors defeated several horizons in a row; try units that bring the coefficients closer together",
	result.Unconfirmed:   "rounding errors keep the solution from being confirmed; try units that bring the coefficients closer together",
	result.CrossedBounds: "the bounds crossed, so none is given; either {extendable} is not true of this model, or rounding errors defeated it",

	result.FastGrowth: "some data grow by a factor of {growth} a period, which outruns the discount; cap them with min(…)",
	result.JointGrowth: "no endless plan was found; if costs and quantities both grow, by up to a factor of {growth} a period, " +
		"together they may outrun the discount",
	result.NoRobustPlan:        "no plan was found that is safe for all the data can be; give each equation a variable with room to spare, or " + vouch,
	result.NoPlan:              "no endless plan was found, so some variable may have to grow faster than the discount fades; check the model, or " + vouch,
	result.NoPrices:            "no endless prices were found, so the model may be unbounded along a plan that grows; give the variables bounds",
	result.UnsettledData:       "the bounds have stopped closing, as what is decided once depends on data that never settle; try a looser {tol}",
	result.Stalled:             "the bounds have stopped closing, so the best plan may grow forever; give the variables bounds, or try a looser {tol}",
	result.OpenTailSums:        "the tail sums do not close; give every variable with a cost its bounds, or use the default method",
	result.NotExtendable:       "there is no upper bound unless the problem is {extendable}",
	result.UnboundedTruncation: "the longest truncation is unbounded; give the columns bounds",
	result.NoLastingPolicy: "no plan could be shown to go on forever at a finite cost; give each state an action that is always allowed, " +
		"and costs that grow more slowly than the discount fades",
	result.NoGainLimit:     "no limit to what a late period can gain could be derived; cap the growth of the data with min(…)",
	result.ShortForecast:   "the data up to period {periods} do not settle the first decision; a longer forecast or a narrower range may",
	result.NoMiddlePlan:    "in the middle of the unknown ranges there is no plan; narrow them",
	result.NoWholePlan:     "no endless plan in whole numbers was found, and perhaps none repeats; give each row a variable with a penalty, or more room",
	result.NoLastingPoints: "no policy could be shown to go on forever under every outcome; give the variables bounds, and each row a variable with a penalty",
}

// Text words a reason. It is "" if there is none.
func (terms Terms) Text(r result.Reason) string {
	if r.Cause == result.Interrupted {
		return terms.Interruption(r.Err)
	}
	text := strings.NewReplacer(
		"{periods}", strconv.Itoa(r.Periods), "{growth}", fmt.Sprintf("%.6g", r.Growth), "{memory}", r.Memory.String(),
		"{tol}", terms.Tolerance, "{max-horizon}", terms.MaxHorizon, "{max-memory}", terms.MaxMemory, "{extendable}", terms.Extendable,
		"{time-limit}", terms.TimeLimit,
	).Replace(texts[r.Cause])
	if r.And != nil {
		text += ", and " + terms.Text(*r.And)
	}
	return text
}

// Interruption words the error with which a context or a limit ended some work.
func (terms Terms) Interruption(err error) string {
	if _, isMemory := errors.AsType[limit.OutOfMemory](err); isMemory {
		return err.Error() + "; raise " + terms.MaxMemory
	}
	return err.Error()
}
