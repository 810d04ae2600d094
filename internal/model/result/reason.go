package result

import "github.com/shadowlp/shadowlp/internal/base/limit"

// A Reason says why a solve stopped short of its tolerance. Each front end words it for its own users.
type Reason struct {
	Cause   Cause
	Periods int         // as each cause says
	Growth  float64     // the factor by which the data grow in a period
	Memory  limit.Bytes // the limit
	Err     error       // of Interrupted
	And     *Reason     // a second reason, or nil
}

// A Cause is a kind of reason. The zero value is none.
type Cause uint8

// The limits that a solve can reach.
const (
	Interrupted     Cause = iota + 1 // its context ended, or a step would not fit in memory
	HorizonLimit                     // of Periods
	MemoryLimit                      // a longer horizon would pass it
	LongRows                         // the rows reach to period Periods
	BlockLimit                       // a program that is given by blocks has reached its limit at block Periods
	IrregularData                    // they are so until period Periods
	ExtremeData                      // they near the limits of floating point by period Periods
	EffortLimit                      // a run that was given no tolerance and no time limit has made its counted effort
	NearDeadline                     // no more can be proved in time
	TreeLimit                        // a larger proof by branching would pass the limit on memory
	StoredAsStopped                  // the result is that of an earlier solve, which had reached one
)

// What rounding can do to a solve.
const (
	RoundingLimit Cause = iota + StoredAsStopped + 1 // the tolerance is below it
	Breakdown                                        // a longer horizon could not be solved
	Unconfirmed                                      // nor could a finite program, to the accuracy of a proof
	CrossedBounds                                    // so neither can be trusted
)

// What can keep the bounds apart, however long the horizon.
const (
	FastGrowth          Cause = iota + CrossedBounds + 1 // Growth outruns the discount
	JointGrowth                                          // there is no plan, and Growth squared outruns it
	NoRobustPlan                                         // none is feasible for all that interval data can be
	NoPlan                                               // no infinite-horizon plan was found
	NoPrices                                             // no infinite-horizon prices were found
	UnsettledData                                        // what is decided once depends on data that never repeat
	Stalled                                              // for no cause that is known
	OpenTailSums                                         // of the paper's algorithm
	NotExtendable                                        // a program that is given by blocks has no upper bound unless it is
	UnboundedTruncation                                  // and its longest one gives no bound at all
	NoLastingPolicy                                      // none is known to go on forever at a finite cost
	NoGainLimit                                          // nothing bounds what a late period can gain
	ShortForecast                                        // the data up to period Periods do not settle the first decision
	NoMiddlePlan                                         // the middle of the unknown ranges has no plan
	NoWholePlan                                          // no endless plan in whole numbers was found
	NoLastingPoints                                      // no states were found among which a policy can stay under every outcome
)

// Interruption is the reason of a solve that a context or a limit ended with an error.
func Interruption(err error) Reason { return Reason{Cause: Interrupted, Err: err} }

// Exists reports whether there is a reason.
func (r Reason) Exists() bool { return r.Cause != 0 }
