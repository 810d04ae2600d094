// Package mdp solves Markov decision processes and dynamic programs that have no last period, with
// proved bounds on the optimum and on what the first decision can lose.
//
// In each period the process is in a state, an action is chosen, its amount is paid, and the next
// state is drawn. The value of a plan is the expected sum over n = 1, 2, … of Discount^(n-1) times
// period n's amount. States and actions are known by their places, and may differ in every period.
package mdp

// A Process returns its period n ≥ 1 on demand, the same each time. Solve never calls it
// concurrently, and does not change or keep what it returns.
type Process interface {
	Period(n int) (Period, error)
}

// ProcessFunc makes a Process of a function.
type ProcessFunc func(n int) (Period, error)

// Period calls f.
func (f ProcessFunc) Period(n int) (Period, error) { return f(n) }

// A Period lists the actions of each state. A state with none is a dead end, and an action that can
// lead to a dead end is never chosen.
type Period [][]Action

// An Action is one choice in one state.
type Action struct {
	Amount float64   // its expected cost or, if the problem is to maximize, its reward
	Next   []Outcome // their probabilities must sum to 1 within 1e-6
}

// An Outcome is a state of the next period, and the chance of it.
type Outcome struct {
	State       int
	Probability float64
}

// A Problem is a process with all that is needed to value it.
type Problem struct {
	Process  Process
	Tail     Tail
	Discount float64 // above 0 and at most 1; 1 is the plain total, and needs the tail Repeats or Ends
	// Average judges a plan by its amount per period in the long run. It needs the tail Repeats, and no Discount.
	Average  bool
	Start    int // a state of period 1
	Maximize bool
}

// A Tail says how a process goes on forever. The bounds hold if it is true.
type Tail struct {
	kind              tailKind
	periods, cycle    int
	low, high, growth float64
}

type tailKind uint8

const (
	repeats tailKind = iota + 1
	bounded
	unknown
	ends
)

// Repeats says that after head periods, each period is the same as the one cycle periods later.
// Solve asks for no period beyond head+cycle.
func Repeats(head, cycle int) Tail { return Tail{kind: repeats, periods: head, cycle: cycle} }

// Bounded says that every state has an action, and that each amount in period n lies between low
// and high times growth^(n-1). The growth is 1 for bounded amounts, and must be below 1/Discount.
func Bounded(low, high, growth float64) Tail {
	return Tail{kind: bounded, low: low, high: high, growth: growth}
}

// Unknown says that only the first known periods can be had, and no more of the later ones than that
// every state has an action and each amount lies between low and high. The bounds then hold for every
// such future, and the result is Optimal if none of them can change the first decision.
func Unknown(known int, low, high float64) Tail {
	return Tail{kind: unknown, periods: known, low: low, high: high, growth: 1}
}

// Ends says that nothing counts after the given number of periods.
func Ends(periods int) Tail { return Tail{kind: ends, periods: periods} }
