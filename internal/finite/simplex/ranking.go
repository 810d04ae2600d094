package simplex

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/linalg/sparse"
)

// none marks a missing index.
const none = -1

// fanOut is the number of scores under one node of a ranking.
const fanOut = 16

// A ranking finds the item with the highest score, at a cost that follows the number of scores
// changed since it was last asked. It is a tree of maxima that is brought up to date lazily.
type ranking struct {
	levels []level // from the items up to a single node
}

type level struct {
	score   []uint64 // the bits of numbers ≥ 0, which sort as the numbers do
	isStale []bool   // by group of fanOut: its maximum in the next level is out of date
	stale   []int32
}

// reset gives each of some items the score zero.
func (r *ranking) reset(items int) {
	for k := 0; ; k++ {
		if k == len(r.levels) {
			r.levels = append(r.levels, level{})
		}
		groups, l := items/fanOut+1, &r.levels[k]
		l.score, l.isStale, l.stale = sparse.Zeroed(l.score, groups*fanOut), sparse.Zeroed(l.isStale, groups), sparse.Zeroed(l.stale, groups)[:0]
		if groups == 1 {
			r.levels = r.levels[:k+1]
			return
		}
		items = groups
	}
}

// set gives item i a score ≥ 0.
func (r *ranking) set(i int32, score float64) { r.levels[0].set(i, math.Float64bits(score)) }

func (l *level) set(i int32, score uint64) {
	if l.score[i] == score {
		return
	}
	l.score[i] = score
	if group := int32(uint32(i) / fanOut); !l.isStale[group] {
		l.isStale[group] = true
		l.stale = append(l.stale, group)
	}
}

func (l *level) highest(group int32) (score uint64) {
	for _, s := range (*[fanOut]uint64)(l.score[group*fanOut:]) {
		score = max(score, s)
	}
	return score
}

// best returns the first item with the highest score, or none if all scores are zero.
func (r *ranking) best() int32 {
	top := len(r.levels) - 1
	for k := range top {
		l := &r.levels[k]
		for _, group := range l.stale {
			l.isStale[group] = false
			r.levels[k+1].set(group, l.highest(group))
		}
		l.stale = l.stale[:0]
	}
	score := r.levels[top].highest(0)
	if score == 0 {
		return none
	}
	i := int32(0)
	for k := top; k >= 0; k-- {
		for i *= fanOut; r.levels[k].score[i] != score; {
			i++
		}
	}
	return i
}
