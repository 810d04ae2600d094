package simplex

import (
	"context"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/activity"
	"github.com/shadowlp/shadowlp/internal/finite/scaled"
)

// A crossover turns an optimal point into an optimal vertex (Megiddo, 1991). It starts from a basis of
// the variables that lie inside their bounds. Then it pushes the reduced cost of each basic variable to
// zero, and each nonbasic variable to a bound, with a pivot wherever another gets in the way.
//
// Until then, a nonbasic variable inside its bounds has the place AtZero. The values stay the point's own: to solve
// for them would have the first basis magnify the point's small residual, and the pushes would follow that error.
type crossover struct {
	*state
	places []Place // where each variable lies in the point, whether basic or not
}

// Crossover leaves alone what is within pushSlack of its goal, and makes no pivot below leastPush.
const (
	pushSlack = 1e-9
	leastPush = 1e-6
)

// Crossover replaces the basis by one at a point that is nearly optimal, in the units of [Solver.Scaled].
// Solve then has few pivots left to make. An error is the context's.
func (s *Solver) Crossover(ctx context.Context, near *scaled.Point) error {
	if s.phase == idle {
		s.fit()
		s.reset()
	}
	s.endPhase()
	s.status, s.polishing, s.isWarm, s.dual.isFit = Stopped, false, true, false
	s.prices.isHot, s.prices.isExact = false, false
	c, m := crossover{state: &s.state, places: make([]Place, len(near.X))}, s.model
	s.restore()
	activity.Of(ctx).Tell(activity.CrossingOver, s.pivots)
	var inside []int32
	for j, x := range near.X {
		reduced, l := near.Reduced[j], s.point.bounds[j]
		switch price := reduced / m.Unit[j]; {
		case l.lower == l.upper, x-l.lower < price:
			c.places[j], x = AtLower, l.lower
		case l.upper-x < -price:
			c.places[j], x = AtUpper, l.upper
		default:
			c.places[j], reduced, inside = AtZero, 0, append(inside, int32(j))
		}
		s.point.x[j], s.prices.reduced[j].value = x, reduced
	}
	copy(s.basis.place, c.places)
	if err := s.basis.start(ctx, inside); err != nil {
		return err
	}
	copy(s.basis.place, c.places)
	for _, j := range s.basis.head {
		s.basis.place[j] = Basic
	}
	result := c.pushAll(ctx, len(s.basis.head), c.pushPrice)
	if result == reached {
		result = c.pushAll(ctx, m.Variables(), c.pushValue)
	}
	s.basis.followHead()
	if result == Stopped {
		return ctx.Err()
	}
	s.phase = opening
	return nil
}

// pushAll gives up as doubtful if the basis turns out singular.
func (c *crossover) pushAll(ctx context.Context, count int, push func(int32) outcome) outcome {
	for k := int32(0); int(k) < count; {
		result := push(k)
		if result == doubtful && c.basis.factors.Updates() == 0 {
			result = reached // the simplex method will see to it
		}
		if result != doubtful {
			k++
		}
		if result == reached || result == going && !c.basis.isWorn() {
			continue
		}
		activity.Of(ctx).Tell(activity.CrossingOver, c.pivots)
		if mended, err := c.basis.refactor(ctx); err != nil || ctx.Err() != nil {
			return Stopped
		} else if mended {
			return doubtful
		}
	}
	return reached
}

// pushPrice moves the duals until the variable at a position has no reduced cost, or must leave.
func (c *crossover) pushPrice(position int32) outcome {
	b, reduced := c.basis, c.prices.reduced
	leaving := b.head[position]
	goal := reduced[leaving].value
	if math.Abs(goal) <= pushSlack*c.model.Unit[leaving] {
		reduced[leaving].value = 0
		return reached
	}
	b.btran(position)
	b.price()
	at, share := c.blockingPrice(goal)
	if at != none {
		b.findPivot(position, b.row.index[at])
		if !b.agrees(position, b.row.value[at]) {
			return doubtful
		}
	}
	for k, j := range b.row.index {
		reduced[j].value -= share * goal * b.row.value[k]
	}
	reduced[leaving].value -= share * goal
	if at != none {
		entering := b.row.index[at]
		reduced[entering].value = 0
		c.exchange(position, entering, c.places[leaving])
	}
	return going
}

// blockingPrice returns the entry of the row whose reduced cost reaches zero first, or none, and the
// share of the goal at which it does. Among near ties it takes the largest.
func (c *crossover) blockingPrice(goal float64) (at int32, share float64) {
	row := &c.basis.row
	room := func(k int) (room, rate float64) {
		j, rate := row.index[k], goal*row.value[k]
		if inward := c.basis.place[j].inward(); math.Abs(row.value[k]) >= leastPush && rate*inward >= 0 {
			return max(0, c.prices.reduced[j].value*inward), math.Abs(rate)
		}
		return 0, 0
	}
	reach := 1.0
	for k, j := range row.index {
		if room, rate := room(k); room+pushSlack*c.model.Unit[j] < reach*rate {
			reach = (room + pushSlack*c.model.Unit[j]) / rate
		}
	}
	at, share = none, 1
	for k, largest := 0, 0.0; k < len(row.index) && reach < 1; k++ {
		if room, rate := room(k); rate > largest && room <= reach*rate {
			at, share, largest = int32(k), room/rate, rate
		}
	}
	return at, share
}

// pushValue moves a nonbasic variable to its nearer bound, or as far as it can go before it must enter.
func (c *crossover) pushValue(entering int32) outcome {
	b, pt := c.basis, c.point
	if b.place[entering] != AtZero {
		return reached
	}
	x, l := pt.x[entering], pt.bounds[entering]
	to := boundPlace(Unknown, l.lower-x, l.upper-x)
	goal := l.at(to) - x
	b.ftran(entering)
	position, share := c.blockingValue(goal)
	if position != none && !b.agrees(position, b.factors.PivotByRow(position, b.inverseRow)) {
		return doubtful
	}
	pt.move(b.column, share*goal)
	pt.x[entering] += share * goal
	if position == none {
		b.place[entering] = to
		return going
	}
	to = AtUpper
	if goal*b.column.Value[position] > 0 {
		to = AtLower
	}
	c.exchange(position, entering, to)
	return going
}

// blockingValue is like blockingPrice, for the basic variables along the column.
func (c *crossover) blockingValue(goal float64) (position int32, share float64) {
	column, reach := c.basis.column, 1.0
	for _, k := range column.Index {
		if room, _ := c.room(k, goal); math.Abs(column.Value[k]) >= leastPush {
			reach = min(reach, (max(room, 0)+pushSlack)/math.Abs(goal*column.Value[k]))
		}
	}
	position, share = none, 1
	largest := leastPush
	for _, k := range column.Index {
		entry := math.Abs(column.Value[k])
		if room, _ := c.room(k, goal); reach < 1 && entry >= largest && room <= reach*math.Abs(goal)*entry {
			position, share, largest = k, max(room, 0)/math.Abs(goal)/entry, entry
		}
	}
	return position, share
}
