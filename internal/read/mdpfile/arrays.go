package mdpfile

import (
	"cmp"
	"math"
	"reflect"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/transition"
)

const layoutsHint = "save R as (S,A) with Q as (S,A,S) or P as (A,S,S); or R, Q, s_indices and a_indices with a row for each pair"

func (r *reader) readArrays() {
	arrays := r.load("R", "Q", "P", "s_indices", "a_indices", "Q_data", "Q_indices", "Q_indptr")
	r.chooseSense(problem.Maximize)
	rewards, transitions := arrays["R"], cmp.Or(arrays["Q"], arrays["P"])
	var built *building
	switch {
	case rewards == nil || len(rewards.values) == 0:
		r.fail(layoutsHint, "there are no rewards in an array R")
	case arrays["Q"] != nil && arrays["P"] != nil:
		r.fail("keep one of them", "there are transitions in both Q and P")
	case arrays["s_indices"] != nil || arrays["a_indices"] != nil:
		built = r.byPair(arrays, transitions)
	case transitions == nil:
		r.fail(layoutsHint, "there are no transitions in an array Q or P")
	default:
		built = r.byAxes(rewards, transitions)
	}
	r.warnOfRounding(built.Rounded)
	r.periods = []*problem.Period{built.period}
}

// A building is a period that is being made from arrays.
type building struct {
	*reader
	transition.Builder
	actions transition.Numbered
	period  *problem.Period
}

func (r *reader) newBuilding() *building {
	return &building{reader: r, Builder: transition.Builder{Normalize: r.Normalize}}
}

// forbids reports whether a reward marks its action as not allowed.
func (b *building) forbids(reward float64) bool {
	return math.IsInf(reward, -1) || math.IsInf(b.sense.Sign()*reward, 1)
}

func (b *building) endPair(state, action int, reward float64) {
	if err := b.EndPair(b.sense.Sign() * reward); err != nil {
		b.fail(probabilityHint+", and a reward of -inf rules an action out", "action %d in state %d %v", action, state, err)
	}
	b.actions = append(b.actions, int32(action))
}

// byAxes reads full arrays in whichever order of axes fits them.
func (r *reader) byAxes(rewards, transitions *array) *building {
	var fitting []*building
	var failure error
	for _, axes := range []string{"sas", "ass"} {
		if r.Axes != "" && r.Axes != axes || len(transitions.shape) != 3 {
			continue
		}
		states, actions := transitions.shape[2], transitions.shape[1]
		row := func(s, a int) int { return s*actions + a }
		if axes == "ass" {
			actions, row = transitions.shape[0], func(s, a int) int { return a*states + s }
		}
		fits := axes == "sas" && transitions.is(states, actions, states) || axes == "ass" && transitions.is(actions, states, states)
		if !fits || !rewards.is(states, actions) && !rewards.is(states) && !rewards.is(transitions.shape...) {
			continue
		}
		b := r.newBuilding()
		if err := diag.Try(func() { b.addFull(rewards, transitions, states, actions, row) }); err != nil {
			failure = cmp.Or(failure, err)
		} else {
			fitting = append(fitting, b)
		}
	}
	switch {
	case len(fitting) == 0:
		diag.Raise(failure)
		r.fail(layoutsHint, "rewards of shape %v do not fit transitions of shape %v", rewards.shape, transitions.shape)
	case len(fitting) > 1 && !reflect.DeepEqual(fitting[0].period, fitting[1].period):
		r.fail("add --axes sas for QuantEcon's order, or --axes ass for pymdptoolbox's",
			"the transitions could run over (state, action, next) or over (action, state, next)")
	}
	return fitting[0]
}

func (b *building) addFull(rewards, transitions *array, states, actions int, row func(s, a int) int) {
	for s := range states {
		for a := range actions {
			at := row(s, a) * states
			probs, reward := transitions.values[at:at+states], 0.0
			switch len(rewards.shape) {
			case 1:
				reward = rewards.values[s]
			case 2:
				reward = rewards.values[s*actions+a]
			default:
				reward = mean(rewards.values[at:at+states], probs)
			}
			if b.forbids(reward) {
				continue
			}
			for next, prob := range probs {
				b.Outcome(int32(next), prob)
			}
			b.endPair(s, a, reward)
		}
		b.EndState()
	}
	b.period = b.Period(b.actions)
}

func mean(values, weights []float64) float64 {
	var sum, total float64
	for k, weight := range weights {
		if weight != 0 {
			sum, total = sum+weight*values[k], total+weight
		}
	}
	return sum / total
}

// rows are the transitions of each pair: a dense matrix, or one in compressed rows.
type rows struct {
	states             int
	probs, index, ends []float64 // the last two are nil if it is dense
}

// counts reports whether an array holds only whole numbers from 0 and below a limit.
func counts(a *array, limit int) bool {
	return !slices.ContainsFunc(a.values, func(x float64) bool { return !(x >= 0 && x < float64(limit)) || x != math.Trunc(x) })
}

func (r *reader) rowsOf(arrays map[string]*array, transitions *array, pairs int) rows {
	probs, index, ends := arrays["Q_data"], arrays["Q_indices"], arrays["Q_indptr"]
	switch {
	case transitions != nil && (len(transitions.shape) != 2 || transitions.shape[0] != pairs):
		r.fail(layoutsHint, "transitions of shape %v do not fit %d pairs", transitions.shape, pairs)
	case transitions != nil:
		return rows{states: transitions.shape[1], probs: transitions.values}
	case probs == nil || index == nil || ends == nil:
		r.fail("save a sparse Q as Q_data, Q_indices and Q_indptr, from its CSR form", "there are no transitions in an array Q")
	case !ends.is(pairs+1) || !index.is(len(probs.values)) || !counts(ends, len(probs.values)+1) || !slices.IsSorted(ends.values) || !counts(index, math.MaxInt32):
		r.fail("convert Q with tocsr() before saving its parts", "Q_data, Q_indices and Q_indptr are not a CSR matrix with %d rows", pairs)
	}
	last := slices.Max(arrays["s_indices"].values)
	for _, next := range index.values {
		last = max(last, next)
	}
	return rows{int(last) + 1, probs.values, index.values, ends.values}
}

func (q rows) addTo(b *building, pair int) {
	if q.ends == nil {
		for next, prob := range q.probs[pair*q.states : (pair+1)*q.states] {
			b.Outcome(int32(next), prob)
		}
		return
	}
	for e := int(q.ends[pair]); e < int(q.ends[pair+1]); e++ {
		b.Outcome(int32(q.index[e]), q.probs[e])
	}
}

// byPair reads arrays with a row for each pair of a state and an action.
func (r *reader) byPair(arrays map[string]*array, transitions *array) *building {
	rewards, states, actions := arrays["R"], arrays["s_indices"], arrays["a_indices"]
	pairs := len(rewards.values)
	if states == nil || actions == nil || !rewards.is(pairs) || !states.is(pairs) || !actions.is(pairs) || !counts(states, math.MaxInt32) || !counts(actions, math.MaxInt32) {
		r.fail(layoutsHint, "R, s_indices and a_indices must be lists of one length, and the indices must count from 0")
	}
	q := r.rowsOf(arrays, transitions, pairs)
	order := make([]int, pairs)
	for pair := range order {
		order[pair] = pair
	}
	slices.SortFunc(order, func(x, y int) int {
		return cmp.Or(cmp.Compare(states.values[x], states.values[y]), cmp.Compare(actions.values[x], actions.values[y]))
	})
	b := r.newBuilding()
	b.Grow(pairs, len(q.index))
	for s := range q.states {
		if len(order) == 0 || int(states.values[order[0]]) != s {
			r.fail("if the process ends there, add a pair that stays there with no reward", "state %d has no pairs of its own", s)
		}
		for last := -1; len(order) > 0 && int(states.values[order[0]]) == s; order = order[1:] {
			pair, action := order[0], int(actions.values[order[0]])
			if action == last {
				r.fail("keep one of them", "action %d in state %d is given twice", action, s)
			}
			last = action
			if b.forbids(rewards.values[pair]) {
				continue
			}
			q.addTo(b, pair)
			b.endPair(s, action, rewards.values[pair])
		}
		b.EndState()
	}
	if len(order) > 0 {
		r.fail("give Q a column for each state", "s_indices has a state %v, but Q has only %d columns", states.values[order[0]], q.states)
	}
	b.period = b.Period(b.actions)
	return b
}
