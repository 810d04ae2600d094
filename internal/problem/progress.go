package problem

// Options steer a solve.
type Options struct {
	Tolerance  float64 // the relative gap at which to stop
	Periods    int     // how many periods must be optimal in their own money
	Horizon    int     // if above 0, solve the truncation of this length instead
	MaxHorizon int
	Threads    int  // results do not depend on it
	Extendable bool // the user vouches that every truncation's plan can be continued forever
	Paper      bool // use the paper's Algorithm 3.8 as written

	OnStage func(Stage) // if set, is told of each stage as it ends
	OnPivot func(Pivot) // if set, is told of each pivot of the paper's algorithm
}

// A Stage reports progress. Its bounds are the best so far, in the model's own sense.
type Stage struct {
	Number, Horizon, Cycle int
	Pivots                 int
	Lower, Upper, Gap      float64
	Truncation             float64 // the optimum of the stage's plain truncation, or NaN
	Note                   string  // anything unusual
}

// A Pivot is one step of the paper's algorithm.
type Pivot struct {
	Stage             int
	Phase             int // 1 or 2
	Entering, Leaving string
	Objective         float64 // in Phase I, the infeasibility that is left
}
