package bellman

import (
	"math"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// A Loss is what one period of a policy is expected to lose against the best, in current value.
type Loss struct {
	Amount float64 // +Inf if it can lead to a dead end
	Scale  float64 // the size of the values between which it is a difference
}

// Losses follows another policy from the start, for as long as the best one's values are known and it
// can go on. The loss of a period is its cost and the value it leaves, less the value it found.
// Under an average it is what the period loses of the gain or, if that is nothing, of the bias.
// The other policy's periods may allow fewer actions, but must have the same states.
func Losses(process *problem.Process, best, other []result.Step) (losses []Loss) {
	expected := func(values, chances []float64) (mean, size float64) {
		for s, chance := range chances {
			if chance > 0 && values != nil {
				mean, size = mean+chance*process.Sense.Sign()*values[s], size+chance*math.Abs(values[s])
			}
		}
		return mean, size
	}
	chances := make([]float64, process.Start+1)
	chances[process.Start] = 1
	for t := range min(len(other), len(best)-1) {
		found, size := expected(best[t].Value, chances)
		gain, _ := expected(best[t].Gain, chances)
		var cost float64
		chances, cost = carryAtCost(other[t].Period, other[t].Choice, chances)
		left, _ := expected(best[t+1].Value, chances)
		loss := Loss{cost - gain + process.Discount*left - found, size}
		if later, size := expected(best[t+1].Gain, chances); later-gain > 1e-9*scaleOf(size) && !isDead(left) {
			loss = Loss{later - gain, size}
		}
		losses = append(losses, loss)
		if isDead(left) {
			break
		}
	}
	return losses
}
